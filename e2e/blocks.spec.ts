// A field that is too large for the page's memory, which the address makes small here.
import { expect } from '@playwright/test';
import {
  arcs,
  button,
  choose,
  expectFeatures,
  exported,
  selection,
  setThreshold,
  settled,
  skipPicture,
  test,
  topArc,
} from './helpers/page.ts';
import { colourfulShare } from './helpers/pixels.ts';
import { drawn, SMALL_WINDOW } from './helpers/views.ts';
import { blobs } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

test('offers to go block by block, and gives the table of the whole field', async ({ page, context }) => {
  const scan = blobs(72, 2);
  await page.goto('./?memory=64M&threads=1');
  await choose(page, scan);
  await expect(page.getByRole('alert')).toContainText('block by block');
  await button(page, 'Peaks, block by block').click();
  await expect(arcs(page).first()).toBeAttached();
  await settled(page);
  await expect(page.getByText(/every sample/)).toBeVisible();
  await setThreshold(page, 'value', 10);
  await expectFeatures(page, 4);
  await topArc(page, 2).click();
  await expect(selection(page)).toContainText('Feature 2');
  expect(colourfulShare((await drawn(page)).pixels)).toBeGreaterThan(0.005);
  const table = await exported(page, 'Branches as .csv');
  await button(page, 'Export').click();
  await expect(page.getByText(/treeline tree blobs.nrrd.*--mask/)).toBeVisible();

  const other = await context.newPage();
  await skipPicture(other);
  await other.goto('./?kind=split&persistence=10');
  await choose(other, scan);
  await expectFeatures(other, 4);
  expect(table.buffer.toString()).toBe((await exported(other, 'Branches as .csv')).buffer.toString());
});
