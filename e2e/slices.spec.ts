import { expect } from '@playwright/test';
import { button, exported, openPeaks, skipPicture, tab, test, topArc } from './helpers/page.ts';
import { clickOn, drawn, Picture, SMALL_WINDOW } from './helpers/views.ts';
import { nrrd } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

const cone = (...offset) => Math.max(0, 6 - Math.hypot(...offset)) / 6;
const pane = (page, axis) => page.locator(`[data-slice="${axis}"]`);
const slice = (page, axis) => drawn(page, pane(page, axis));
const readout = (page) => page.getByRole('status', { name: 'Sample' });

/** The first peak is in the middle slice along z, and the second is not. */
const peaks = nrrd(
  'peaks.nrrd',
  [50, 48, 28],
  (x, y, z) => 100 * cone(x - 8, y - 6, z - 14) + 60 * cone(x - 24, y - 16, z - 6),
  'spacings: 2 2 2',
);

test('selecting an arc moves the three slices to its peak, and a click on a region selects it', {
  tag: '@quick',
}, async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, peaks, 2);
  await tab(page, 'Slices');
  const middle = await slice(page, 'z');
  expect(middle.feature(2).count).toBe(0);

  await topArc(page, 2).click();
  await expect(readout(page)).toContainText('index 24, 16, 6 · position 48, 32, 12 · value 60');
  await expect(readout(page)).toContainText(`arc ${await topArc(page, 2).getAttribute('data-arc')}`);
  for (const axis of 'xyz') expect((await slice(page, axis)).feature(2).count).toBeGreaterThan(500);

  await page.getByRole('slider', { name: 'Slice along z' }).fill('14');
  const { x, y } = middle.feature(1);
  await pane(page, 'z').hover({ position: { x, y } });
  await expect(readout(page)).toContainText('index 8, 6, 14 · position 16, 12, 28 · value 100');
  await clickOn(pane(page, 'z'), { x, y });
  await expect(topArc(page, 1)).toHaveAttribute('aria-selected', 'true');
});

test('window and level set the greys, keys move the crosshair, and the slices can be saved', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, peaks, 2);
  await tab(page, 'Slices');
  await slice(page, 'x');
  const saved = new Picture((await exported(page, 'Slices as .png')).buffer);
  expect(saved.feature(1).count).toBeGreaterThan(2000);

  await page.getByRole('slider', { name: 'Regions' }).fill('0');
  await page.getByRole('slider', { name: 'Window' }).fill('1');
  await page.getByRole('slider', { name: 'Level' }).fill('0.5');
  const wide = await slice(page, 'z');
  expect(wide.feature(1).count).toBeLessThan(0.1 * saved.feature(1).count);
  await page.getByRole('slider', { name: 'Window' }).fill('0.1');
  await page.getByRole('slider', { name: 'Level' }).fill('0.2');
  await expect(page.getByText('15 to 25')).toBeVisible();
  expect((await slice(page, 'z')).white().count).toBeGreaterThan(4 * wide.white().count);

  for (const key of 'Shift+ArrowLeft Shift+ArrowLeft ArrowRight Shift+ArrowDown Shift+ArrowDown PageUp Enter'.split(
    ' ',
  ))
    await pane(page, 'z').press(key);
  await expect(readout(page)).toContainText('index 6, 4, 15');
  await expect(topArc(page, 1)).toHaveAttribute('aria-selected', 'true');
});

test('an image opens as a slice that zooms, and is a relief in 3D', async ({ page }) => {
  const image = nrrd('image.nrrd', [40, 30, 1], (x, y) => 100 * cone(x - 10, y - 20) + 60 * cone(x - 28, y - 8));
  await openPeaks(page, image, 2);
  await expect(page.locator('[data-slice]')).toHaveCount(1);
  const whole = await slice(page, 'z');
  const [first, second] = [whole.feature(1), whole.feature(2)];
  expect([first.x < second.x, first.y < second.y]).toEqual([true, true]);
  await pane(page, 'z').hover({ position: { x: second.x, y: second.y } });
  await page.mouse.wheel(0, -200);
  await expect.poll(async () => (await slice(page, 'z')).feature(2).width).toBeGreaterThan(1.3 * second.width);

  await tab(page, '3D');
  await button(page, 'Look along y').click();
  const low = (await drawn(page)).feature(2);
  await page.getByRole('slider', { name: 'Relief' }).fill('0.8');
  expect((await drawn(page)).feature(2).height).toBeGreaterThan(1.6 * low.height);
});
