import { mkdir, truncate, writeFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { encode } from 'fast-png';
import {
  arcs,
  button,
  choose,
  expectFeatures,
  fileName,
  open,
  openPeaks,
  selection,
  setThreshold,
  settled,
  skipPicture,
  tab,
  test,
  topArc,
} from './helpers/page.ts';
import { pixels } from './helpers/pixels.ts';
import { blobs, file, noise, nrrd, sample } from './helpers/volumes.ts';

const field = (page) => page.getByRole('region', { name: 'Field' });
const fact = (page, name) => page.locator(`dt:text-is("${name}") + dd`);

test('a bad file gets a message and leaves the work on screen', { tag: '@quick' }, async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, blobs(), 4);
  await topArc(page, 2).click();
  const bad = [
    file('notes.txt', 'Not a volume.'),
    file('cut.nrrd', blobs().buffer.subarray(0, 5000)),
    file('<img src=x>.nrrd', '<!doctype html><html></html>'),
    file('broken.treeline.json', '{"format": "treeline-project", "version": 1}'),
    nrrd('void.nrrd', [4, 4, 4], () => Number.NaN),
  ];
  for (const given of bad) {
    await choose(page, given);
    await expect(page.getByRole('alert')).toContainText(`${given.name}: `);
    await settled(page);
    await expect(fileName(page)).toHaveText('blobs.nrrd');
    await expect(selection(page)).toContainText('Feature 2,');
  }
  await button(page, 'Dismiss').click();
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expectFeatures(page, 4);
});

test('a folder of slices opens as one volume, chosen or dropped', async ({ page }, info) => {
  await skipPicture(page);
  const folder = info.outputPath('stack');
  await mkdir(folder, { recursive: true });
  for (let z = 1; z <= 12; z++) {
    const data = Uint8Array.from({ length: 48 }, (_, i) => 255 * noise(i, 0, z));
    await writeFile(`${folder}/slice${z}.png`, encode({ width: 8, height: 6, channels: 1, data }));
  }
  const chooser = page.waitForEvent('filechooser');
  await page.goto('./');
  await button(page, 'Choose a folder').click();
  await (await chooser).setFiles(folder);
  await expect(field(page)).toContainText('8 × 6 × 12');

  await page.goto('./');
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
    if (type === 'dragOver') await expect(page.getByText('Drop to open')).toBeVisible();
  }
  await expect(field(page)).toContainText('8 × 6 × 12');
});

test('a raw file is asked about, with a preview of its middle slice', async ({ page }) => {
  await skipPicture(page);
  await page.goto('./');
  await choose(
    page,
    file(
      'scan.raw',
      sample([20, 10, 6], (x) => x),
    ),
  );
  await expect(page.getByRole('alert')).toContainText('does not state the size and type');
  await page.getByLabel('Size').fill('20x10x5');
  await page.getByLabel('Type').selectOption('float32');
  await expect(page.getByText('That makes 4,000 bytes, and the file has 4,800')).toBeVisible();
  await page.getByLabel('Size').fill('20x10x6');
  const preview = page.getByRole('img', { name: 'The middle slice' });
  await expect(preview).toHaveAttribute('width', '20');
  const greys = (await pixels(preview)).map(([grey]) => grey);
  expect(new Set(greys).size).toBeGreaterThanOrEqual(20);
  await button(page, 'Open with this size').click();
  await expect(page.getByText('Read as 20 × 10 × 6 float32')).toBeVisible();

  await button(page, 'Change').click();
  await page.getByLabel('Size', { exact: true }).fill('10x20x6');
  await button(page, 'Open with this size').click();
  await expect(field(page)).toContainText('10 × 20 × 6');
});

test('choose another array, frame or data set', async ({ page }) => {
  await skipPicture(page);
  const array = (name, values) => `SCALARS ${name} float\nLOOKUP_TABLE default\n${values}\n`;
  const head = '# vtk DataFile Version 3.0\nflow\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\nPOINT_DATA 4\n';
  await open(page, file('flow.vtk', head, array('pressure', '1 2 3 4'), array('heat', '10 20 30 40')));
  await tab(page, 'Data');
  await expect(fact(page, 'Values')).toHaveText('1 to 4');
  await page.getByRole('combobox', { name: 'Array' }).selectOption('heat');
  await expect(fact(page, 'Values')).toHaveText('10 to 40');

  const shape = "{'descr': '<f4', 'fortran_order': False, 'shape': (3, 2, 2, 2), }".padEnd(117);
  const lead = Uint8Array.of(0x93, ...Buffer.from('NUMPY'), 1, 0, 118, 0);
  await choose(
    page,
    file(
      'series.npy',
      lead,
      `${shape}\n`,
      sample([8, 3, 1], (i, frame) => 100 * frame + i),
    ),
  );
  await expect(fact(page, 'Values')).toHaveText('0 to 7');
  await setThreshold(page, 'value', 2.5);
  await tab(page, 'Slices');
  await button(page, 'Next').click();
  await expect(fact(page, 'Values')).toHaveText('100 to 107');
  await expect(page.getByRole('textbox', { name: 'Threshold' })).toHaveValue('2.5');
  await expect(page.getByRole('tabpanel', { name: 'Slices' })).toBeVisible();
  await expect(button(page, 'Next')).toBeFocused();

  await choose(page, blobs(8, 1, 'first.nrrd'), blobs(10, 1, 'second.nrrd'));
  await expect(page.getByRole('alert')).toContainText('2 data sets');
  await button(page, 'second.nrrd').click();
  await expect(field(page)).toContainText('10 × 10 × 10');
  await page.getByRole('combobox', { name: 'Series' }).selectOption({ label: 'first.nrrd' });
  await expect(field(page)).toContainText('8 × 8 × 8');
});

test('a likely fill value gets an offer to treat it as missing', async ({ page }) => {
  await open(
    page,
    nrrd('sea.nrrd', [12, 10, 1], (x, y) => (x === 5 ? 1e35 : noise(x, y, 0))),
  );
  await expect(page.getByText('1e35 looks like a fill value')).toBeVisible();
  await button(page, 'Treat as missing').click();
  await expect(page.getByText('10 samples are missing')).toBeVisible();
  await tab(page, 'Data');
  await expect(fact(page, 'Values')).toHaveText(/ to 0\.9\d*$/);
});

test('crop and downsample, which a field that cannot fit is offered', async ({ page }, info) => {
  await skipPicture(page);
  await open(page, blobs());
  await tab(page, 'Data');
  await page.getByLabel('Crop').fill('0:16,0:32,8:');
  await page.getByLabel('Downsample').fill('2');
  await button(page, 'Read again').click();
  await expect(field(page)).toContainText('8 × 16 × 12');

  await page.goto('./');
  // A sparse file, which takes no room.
  const huge = info.outputPath('huge_1024x1024x1024_uint8.raw');
  await writeFile(huge, '');
  await truncate(huge, 2 ** 30);
  await choose(page, huge);
  await expect(page.getByRole('alert')).toContainText(/1024x1024x1024.*too large/);
  await expect(page.getByLabel('Downsample')).toHaveValue('2');
  await page.getByLabel('Crop').fill('0:64,0:64,0:8');
  await button(page, 'Open smaller').click();
  await expect(field(page)).toContainText('32 × 32 × 4');
});

test('a mesh with a loop is offered the trees that are right on it', async ({ page }) => {
  const ring = Array.from({ length: 8 }, (_, i) => i);
  const points = [1, 2].flatMap((r) =>
    ring.map((i) => `${r * Math.cos((i * Math.PI) / 4)} ${i % 3} ${r * Math.sin((i * Math.PI) / 4)}`),
  );
  const faces = ring.map((i) => `4 ${i} ${(i + 1) % 8} ${8 + ((i + 1) % 8)} ${8 + i}`);
  await page.goto('./');
  await choose(page, file('ring.off', ['OFF', '16 8 0', ...points, ...faces, ''].join('\n')));
  await expect(page.getByRole('alert')).toContainText('simply connected');
  await button(page, 'Peaks (split tree)').click();
  await expect(field(page)).toContainText('16 points · 16 triangles');
  await arcs(page).first().click();
  await expect(selection(page)).toContainText('Feature 1,');
});

test('odd fields open: one sample, a constant, and values that differ in the ninth decimal', async ({ page }) => {
  await page.goto('./');
  await choose(
    page,
    nrrd('one.nrrd', [1, 1, 1], () => 3),
  );
  await expect(page.getByText('This field has no arcs')).toBeVisible();
  await choose(
    page,
    nrrd('flat.nrrd', [6, 6, 6], () => 3),
  );
  await expect(arcs(page)).toHaveCount(1);
  await arcs(page).click();
  await expect(selection(page)).toContainText('216 samples');
  const values = Float64Array.of(0, 8, 2, 6, 1).map((step) => 1.5e6 + step * 1e-9);
  await choose(page, file('close_5x1x1_float64.raw', new Uint8Array(values.buffer)));
  await expect(arcs(page)).toHaveCount(3);
  await topArc(page, 1).click();
  await expect(selection(page)).toContainText('1500000.000000008');
  await expect(page.getByRole('alert')).toHaveCount(0);
});
