import { expect } from '@playwright/test';
import {
  arcs,
  button,
  chooseKind,
  dragSlider,
  drop,
  expectFeatures,
  fileName,
  open,
  selectedArcs,
  selection,
  setThreshold,
  settled,
  skipPicture,
  tab,
  test,
  topArc,
} from './helpers/page.ts';
import { changedShare, colourfulShare, hueShare, pixels } from './helpers/pixels.ts';
import { drawn, SMALL_WINDOW } from './helpers/views.ts';
import { blobs, noise, nrrd } from './helpers/volumes.ts';

test('drop a volume, click an arc and drag the slider', { tag: '@quick' }, async ({ page }) => {
  const view = async () => (await drawn(page)).pixels;
  await page.setViewportSize(SMALL_WINDOW.viewport);
  await page.goto('./');
  await drop(page, blobs(32, 2));
  await expect(fileName(page)).toHaveText('blobs.nrrd');
  await settled(page);
  await setThreshold(page, 'value', 10);
  await expectFeatures(page, 4);
  await expect(arcs(page)).toHaveCount(7);
  const colours = await Promise.all([1, 2, 3, 4].map((feature) => topArc(page, feature).getAttribute('fill')));
  expect(new Set(colours).size).toBe(4);
  const inSight = async () => {
    const image = await view();
    return colours.map((colour) => hueShare(image, colour) > 0.001);
  };
  await expect.poll(inSight).toEqual([true, true, true, true]);

  const opened = await view();
  await topArc(page, 2).click();
  await expect(selectedArcs(page)).toHaveCount(1);
  await expect(selection(page)).toContainText(/Feature 2,.* to peak 8[01]/);
  await expect.poll(async () => changedShare(opened, await view())).toBeGreaterThan(0.005);
  const lit = await view();
  expect(Math.max(...colours.map((colour) => hueShare(lit, colour)))).toBe(hueShare(lit, colours[1]));

  await button(page, 'Clear').click();
  await dragSlider(page, 1);
  await expect(arcs(page)).toHaveCount(1);
  await expect.poll(inSight).toEqual([true, false, false, false]);
  await page.mouse.up();
  await dragSlider(page, 0);
  await expect.poll(() => arcs(page).count()).toBeGreaterThan(1000);
  await drawn(page);
  await expect.poll(inSight).toEqual([true, true, true, true]);
  for (const [i, colour] of colours.entries()) await expect(topArc(page, i + 1)).toHaveAttribute('fill', colour);
});

test('several workers grow the arcs, and the method and threads can be changed', async ({ page }) => {
  await skipPicture(page);
  await open(page, nrrd('noise.nrrd', [80, 80, 80], noise));
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  const count = await page.getByTestId('feature-count').textContent();
  await tab(page, 'How it was computed');
  const summary = page.getByTestId('run-summary');
  const workers = page.getByRole('list', { name: 'Workers' }).getByRole('listitem');
  await page.getByLabel('Threads').selectOption('4');
  await expect(summary).toContainText('reduced method on 4 threads');
  await expect(workers).toHaveCount(4);
  expect(await workers.filter({ hasText: /[1-9][\d,]* arc tasks/ }).count()).toBeGreaterThan(1);
  expect(await page.getByRole('list', { name: 'Phases' }).getByRole('listitem').count()).toBeGreaterThan(4);

  await page.getByLabel('Method').selectOption('direct');
  await expect(summary).toContainText('direct method on 4 threads');
  await expect(page.getByRole('img', { name: 'Arc tasks remaining over time' })).toBeVisible();
  await page.getByLabel('Threads').selectOption('1');
  await expect(summary).toContainText('on 1 thread,');
  await expect(workers).toHaveCount(1);
  await expect(page.getByTestId('feature-count')).toHaveText(count);
});

test('switch between peaks, pits and both', async ({ page }) => {
  await skipPicture(page);
  const bump = (x, y, z, cx, cy) => Math.exp(-((x - cx) ** 2 + (y - cy) ** 2 + (z - 8) ** 2) / 8);
  const peaks = (x, y, z) => 9 * bump(x, y, z, 5, 5) + 8 * bump(x, y, z, 15, 5) + 7 * bump(x, y, z, 25, 5);
  const pits = (x, y, z) => 9 * bump(x, y, z, 8, 18) + 8 * bump(x, y, z, 22, 18);
  await open(
    page,
    nrrd('both.nrrd', [30, 24, 16], (x, y, z) => peaks(x, y, z) - pits(x, y, z)),
  );
  for (const [kind, features] of [
    ['split', 3],
    ['join', 2],
    ['contour', 4],
  ] as const) {
    await chooseKind(page, kind);
    await setThreshold(page, 'value', 2);
    await expectFeatures(page, features);
  }
});

test('the first screen says what this is, and each sample opens with a readable tree', async ({ page }) => {
  for (const [sample, view] of [
    ['Foot', '3D'],
    ['Terrain', 'Slices'],
    ['Noisy field', '3D'],
  ]) {
    await page.goto('./');
    await expect(page.getByText('Your files stay on this machine')).toBeVisible();
    await page.getByRole('button', { name: sample }).click();
    await expect(page.getByRole('tab', { name: view, exact: true })).toHaveAttribute('aria-selected', 'true');
    expect(await arcs(page).count()).toBeGreaterThan(4);
    expect(await arcs(page).count(), sample).toBeLessThan(200);
    const stage = page.getByRole('tabpanel', { name: view });
    await expect.poll(async () => colourfulShare(await pixels(stage))).toBeGreaterThan(0.005);
  }
});
