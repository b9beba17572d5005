import { expect } from '@playwright/test';
import { button, choose, expectFeatures, exported, selection, settled, skipPicture, test } from './helpers/page.ts';
import { changedShare, pixels } from './helpers/pixels.ts';
import { nrrd } from './helpers/volumes.ts';

const DIMS = [96, 32, 1];
/** Discs with radii of 12, 9 and 6, and a speck. */
const discs = (x, y) => 10 + 90 * [12, 9, 6, 2].some((radius, i) => Math.hypot(x - 16 - 24 * i, y - 16) < radius);
const slice = (page) => page.locator('[data-slice="z"]');
const cells = (page) => page.getByRole('table', { name: 'Features' }).locator('tbody td:last-child');

async function picture(page) {
  await expect(slice(page)).toHaveAttribute('data-phase', 'drawn');
  return pixels(slice(page));
}

async function countDiscs(page) {
  await skipPicture(page);
  await page.goto('./?kind=split');
  await choose(page, nrrd('discs.nrrd', DIMS, discs));
  await button(page, 'Count cells').click();
  await expectFeatures(page, 3);
}

test('cells are counted, and chosen by a range that is dragged, keyed or typed', { tag: '@quick' }, async ({
  page,
}) => {
  await countDiscs(page);
  await expect(page.getByTestId('feature-count')).toContainText('1 left out');
  await expect(button(page, 'Floor by Li')).toHaveAttribute('aria-pressed', 'true');
  await expect(page.getByLabel('Floor value')).toHaveValue(/^\d\d/);
  await expect(page.getByLabel('Min. size')).toHaveValue('50');
  expect(await page.locator('.scroller').evaluate((table) => table.scrollWidth - table.clientWidth)).toBe(0);

  const before = await picture(page);
  await button(page, 'Samples').click();
  const { x, y, width } = await page.getByRole('group', { name: 'Histogram of Samples' }).boundingBox();
  await page.mouse.move(x + 0.4 * width, y + 30);
  await page.mouse.down();
  await page.mouse.move(x + 0.8 * width, y + 30, { steps: 2 });
  await page.mouse.up();
  await expectFeatures(page, 1);
  await expect.poll(async () => changedShare(before, await picture(page))).toBeGreaterThan(0.02);
  await page.getByRole('slider', { name: 'Upper end' }).press('End');
  await expectFeatures(page, 2);
  await page.getByLabel('Samples from').fill('400');
  await page.keyboard.press('Enter');
  await expectFeatures(page, 1);
  await page.keyboard.press('Escape');
  await button(page, 'Samples ≥ 400').click();
  await expectFeatures(page, 4);
});

test('another file is measured, plotted, and shown under the outlines', async ({ page }) => {
  await countDiscs(page);
  await button(page, 'Columns').click();
  const measure = async (given) => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, /to measure/).click()]);
    await chooser.setFiles(given);
  };
  await measure(nrrd('small.nrrd', [8, 8, 1], discs));
  await expect(page.getByRole('alert')).toContainText('8x8x1');
  await expectFeatures(page, 3);

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], 'red.nrrd'));
      return transfer;
    },
    [...nrrd('', DIMS, (x) => x).buffer],
  );
  await page.getByText('Drop a file of the same shape').dispatchEvent('drop', { dataTransfer });
  await expect(cells(page)).toHaveText(['16', '40', '64']);
  await page.getByRole('checkbox', { name: 'Roundness' }).check();
  await page.keyboard.press('Escape');
  expect((await exported(page, 'Features as .csv')).buffer.toString()).toMatch(/,roundness,red_mean,/);

  const before = await picture(page);
  await page.getByLabel('Under the regions').selectOption('red.nrrd');
  await expect(page.getByRole('status', { name: 'Sample' })).toContainText('red.nrrd 48');
  await expect.poll(async () => changedShare(before, await picture(page))).toBeGreaterThan(0.1);

  await button(page, 'red mean').click();
  await button(page, 'Plot').click();
  await page.getByRole('application', { name: /red mean against Samples/ }).press('ArrowRight');
  await expect(selection(page)).toContainText('Feature 3');
});

test('an address measures a file beside its link', async ({ page }) => {
  await skipPicture(page);
  const served = { 'discs.nrrd': discs, 'red.nrrd': (x) => x };
  for (const [name, formula] of Object.entries(served))
    await page.context().route(`**/data/${name}`, (route) => route.fulfill({ body: nrrd('', DIMS, formula).buffer }));
  await page.goto(
    './?url=data/discs.nrrd&kind=split&floor=50&persistence=1&regions=islands&measure=red.nrrd&where=red_mean>50',
  );
  await settled(page);
  await expectFeatures(page, 2);
});
