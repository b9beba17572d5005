import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import {
  arcs,
  button,
  choose,
  downloaded,
  expectFeatures,
  exported,
  fileName,
  open,
  openPeaks,
  selection,
  skipPicture,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { changedShare, colourfulShare, pixels, pixelsOf } from './helpers/pixels.ts';
import { drawn } from './helpers/views.ts';
import { blobs, file, nrrd } from './helpers/volumes.ts';

const int32s = ({ buffer }) => new Int32Array(Uint8Array.from(buffer).buffer);

test('exports hold what is on screen', async ({ page }) => {
  await openPeaks(page, blobs(), 4);
  await topArc(page, 2).click();
  const arc = Number(await topArc(page, 2).getAttribute('data-arc'));
  const table = await exported(page, 'Arcs as .csv');
  expect(table.name).toBe('blobs-arcs.csv');
  const [head, ...rows] = table.buffer.toString().trim().split(/\r?\n/);
  expect(head).toMatch(/^arc,down,up,downValue,upValue,size,/);
  expect(rows).toHaveLength(await arcs(page).count());
  const size = Number(rows[arc].split(',')[5]);
  await expect(selection(page)).toContainText(`${size.toLocaleString('en')} samples`);

  const labels = int32s(await exported(page, 'Labels as .raw'));
  expect(labels.filter((label) => label === arc)).toHaveLength(size);
  expect(int32s(await exported(page, 'Selection mask as .raw'))).toEqual(labels.map((label) => Number(label === arc)));
  expect(new Set(int32s(await exported(page, 'Feature mask as .raw')))).toEqual(new Set([0, 1, 2, 3, 4]));

  const picture = pixelsOf((await exported(page, '3D view as .png')).buffer);
  expect(colourfulShare(picture)).toBeGreaterThan(0.002);
  const colour = await topArc(page, 2).getAttribute('fill');
  const svg = (await exported(page, 'Tree as .svg')).buffer.toString();
  expect(svg).toContain(colour);
  expect(svg).not.toContain('var(');
  await page.goto('about:blank');
  await page.setContent(`<img src="data:image/svg+xml,${encodeURIComponent(svg)}">`);
  expect(colourfulShare(await pixels(page.getByRole('img')))).toBeGreaterThan(0.002);
});

test('every format in the Export menu gives a file', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, blobs(12), 2);
  await button(page, 'Export').click();
  const entries = page.getByRole('button', { name: /^(Labels|Nodes|Branches) as / });
  await expect(entries).toHaveCount(10);
  const names = await entries.evaluateAll((all) => all.map((entry) => entry.ariaLabel));
  const choice = page.getByRole('combobox', { name: 'Format of volumes' });
  const formats = await choice
    .locator('option')
    .evaluateAll((all: HTMLOptionElement[]) => all.map(({ value }) => value));
  expect(formats).toHaveLength(12);
  await page.keyboard.press('Escape');
  for (const name of new Set([...names, ...formats.map((format) => `Labels as ${format}`)])) {
    await button(page, 'Export').click();
    if (name.startsWith('Labels')) await choice.selectOption(name.split(' ').at(-1));
    const saved = await downloaded(page, () => button(page, name).click());
    expect(saved.name.endsWith(name.split(' ').at(-1))).toBe(true);
    expect(saved.buffer.length).toBeGreaterThan(40);
    // Browsers drop downloads beyond ten a second.
    await page.waitForTimeout(100);
  }
});

test('a project brings back the kind, threshold, selection, contours and camera', async ({ page }) => {
  await openPeaks(page, blobs(), 3);
  await topArc(page, 3).dblclick();
  await topArc(page, 2).click();
  const { x, y } = await volumeView(page).boundingBox();
  await page.mouse.move(x + 200, y + 200);
  await page.mouse.down();
  await page.mouse.move(x + 380, y + 260, { steps: 2 });
  await page.mouse.up();
  const project = await exported(page, 'Project as .treeline.json');
  expect(project.buffer.length).toBeLessThan(1000);
  const before = (await drawn(page)).pixels;

  await page.goto('./');
  await choose(page, project);
  await expect(page.getByRole('status')).toContainText('saved for blobs.nrrd');
  await choose(page, blobs(32, 1, 'renamed.nrrd'));
  await expect(fileName(page)).toHaveText('renamed.nrrd');
  await expect(page.getByRole('radio', { name: /split tree/ })).toBeChecked();
  await expectFeatures(page, 3);
  await expect(selection(page)).toContainText('Feature 2,');
  await expect(page.getByRole('slider', { name: 'Contour 1' })).toBeVisible();
  await expect.poll(async () => changedShare(before, (await drawn(page)).pixels)).toBeLessThan(0.005);
});

test('a project saved by version 1 still opens', { tag: '@quick' }, async ({ page }) => {
  const cone = (x, y, z, at, height) => height - 9 * (Math.abs(x - at) + Math.abs(y - 4) + Math.abs(z - 4));
  const cones = (x, y, z) => Math.max(0, ...[90, 70, 50, 30].map((height, i) => cone(x, y, z, 4 + 10 * i, height)));
  const stored = readFileSync(new URL('version-1.treeline.json', import.meta.url));
  await open(page, nrrd('cones.nrrd', [40, 9, 9], cones), file('cones.treeline.json', stored));
  await expectFeatures(page, 3);
  await expect(selection(page)).toContainText(/Feature 2,.* to peak 50/);
  await expect(page.getByRole('slider', { name: 'Contour 1' })).toHaveAttribute('aria-valuenow', '33');
  await expect(button(page, 'Show all')).toBeVisible();
  const again = JSON.parse((await exported(page, 'Project as .treeline.json')).buffer.toString());
  const { camera, data } = JSON.parse(stored.toString());
  expect(again).toMatchObject({
    data,
    selected: [{ feature: 1624, ends: [1620, 1624] }],
    hidden: [{ feature: 1614, ends: [1610, 1614] }],
    contours: [{ feature: 1624, value: 33 }],
  });
  expect(again.settings).toEqual({ kind: 'split', keep: '3' });
  for (const c of [0, 1, 2]) expect(again.camera.position[c]).toBeCloseTo(camera.position[c]);
});
