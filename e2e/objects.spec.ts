import { expect } from '@playwright/test';
import {
  button,
  choose,
  chooseKind,
  downloaded,
  expectFeatures,
  exported,
  open,
  selection,
  settled,
  slider,
  tab,
  test,
} from './helpers/page.ts';
import { file, noise, nrrd, sample } from './helpers/volumes.ts';

// Images open in the slices, which cost far less to draw than the 3D view.

const rows = (page) => page.getByRole('table', { name: 'Features' }).locator('tbody tr');
const sizes = (page) => rows(page).locator('td:nth-of-type(2)');
const floor = (page) => page.getByRole('slider', { name: 'Floor' });

async function type(page, name, text) {
  await page.getByRole('textbox', { name, exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

/** Two cones that touch and a lower one apart, on a ground of 0. */
const cones = (x, y) =>
  Math.max(
    0,
    ...[
      [14, 100],
      [26, 90],
      [50, 60],
    ].map(([at, height]) => height * (1 - Math.hypot(x - at, y - 15) / 10)),
  );
const CONES = nrrd('cones.nrrd', [64, 30, 1], cones);
const countAbove = (value) => new Float32Array(sample([64, 30, 1], cones).buffer).filter((each) => each > value).length;
const total = async (page) =>
  (await sizes(page).allTextContents()).reduce((sum, text) => sum + Number(text.replace(',', '')), 0);

test('whole objects hold every sample above a floor that is dragged, keyed or typed', { tag: '@quick' }, async ({
  page,
}) => {
  await open(page, CONES);
  await chooseKind(page, 'contour');
  await page.getByRole('radio', { name: 'Whole objects' }).click();
  await button(page, 'Bright objects (peaks)').click();
  await expect(page.getByText('With no floor, the objects fill the background too.')).toBeVisible();
  await expectFeatures(page, 3);
  await expect.poll(() => total(page)).toBe(64 * 30);

  const { x, y } = await floor(page).boundingBox();
  await page.mouse.move(x + 20, y + 8);
  await page.mouse.down();
  await page.mouse.move(x + 20, y - 40, { steps: 2 });
  await page.mouse.up();
  const dragged = Number(await floor(page).getAttribute('aria-valuenow'));
  expect(dragged).toBeGreaterThan(5);
  await expect.poll(() => total(page)).toBe(countAbove(dragged));

  await floor(page).press('PageUp');
  await expect.poll(() => total(page)).toBe(countAbove(dragged + 10));
  await expect(floor(page)).toBeFocused();
  await page.keyboard.press('Enter');
  await page.keyboard.type('20\n');
  await expect.poll(() => total(page)).toBe(countAbove(20));

  await rows(page).nth(1).click();
  const { buffer } = await exported(page, 'Selection mask as .raw');
  await expect(sizes(page).nth(1)).toHaveText(String(buffer.filter(Boolean).length));

  await page.getByRole('radio', { name: 'Cores' }).check();
  await expect.poll(() => total(page)).toBeLessThan(countAbove(20));
  const cores = await total(page);
  for (const [name, text, message] of [
    ['Floor value', '500', /floor/],
    ['Smooth', '-1', /smooth.*from 0 up/],
  ]) {
    await type(page, name, text);
    await expect(page.getByRole('alert')).toHaveText(message);
    await expect(floor(page)).toHaveAttribute('aria-valuenow', '20');
    expect(await total(page)).toBe(cores);
  }
});

test('names and settings reach the saved table, the project and the command', async ({ page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await open(page, CONES);
  await button(page, 'Prepare').click();
  await type(page, 'Floor value', '20');
  await settled(page);
  await page.getByRole('checkbox', { name: 'Distance to background' }).check();
  await settled(page);
  await page.getByRole('radio', { name: 'Whole objects' }).check();
  await type(page, 'Threshold', '1');
  await expectFeatures(page, 3);
  await rows(page).nth(2).click();
  await expect(selection(page)).toContainText('Feature 3, as a whole object');
  await type(page, 'Name of feature 3', 'small, "odd"');
  await button(page, 'Persistence').click();
  await button(page, 'Sort ascending').click();
  await expect(rows(page).getByRole('rowheader')).toHaveText(['3small, "odd"', '2', '1']);

  const saved = await downloaded(page, () => button(page, 'Save table as shown').click());
  const [header, ...lines] = saved.buffer.toString().trim().split('\n');
  expect(header).toMatch(/^feature,parent,persistence,.*,name$/);
  expect(lines[0]).toMatch(/^3,.*,"small, ""odd"""$/);
  const size = header.split(',').indexOf('size');
  await expect(sizes(page)).toHaveText(lines.map((line) => line.split(',')[size]));

  await button(page, 'Export').click();
  await button(page, 'Copy as command').click();
  await expect(page.getByText('Copied.')).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    'treeline tree cones.nrrd --project cones.treeline.json --mask cones-mask.nrrd --features cones-features.csv',
  );
  await page.keyboard.press('Escape');

  await open(page, CONES, await exported(page, 'Project as .treeline.json'));
  await expect(page.getByRole('radio', { name: 'Whole objects' })).toBeChecked();
  await expect(rows(page).getByRole('rowheader')).toHaveText(['1', '2', '3small, "odd"']);
});

test('the page opens on the spots, not on hot pixels, and says what it left out', async ({ page }) => {
  const spots = (x, y) => 50 * Math.exp(-(((x % 12) - 6) ** 2 + ((y % 12) - 6) ** 2) / 8) + 3 * noise(x, y, 0);
  const isHot = (x, y) => x % 12 === 0 && y === 0;
  await open(
    page,
    nrrd('spots.nrrd', [96, 96, 1], (x, y) => (isHot(x, y) ? 900 : spots(x, y))),
  );
  await page.getByRole('radio', { name: /split tree/ }).check();
  await expect(page.getByTestId('suggestion')).toContainText('specks under 10 samples');
  await expectFeatures(page, 64);
  await slider(page).press('End');
  await expectFeatures(page, 1);
  await button(page, 'Choose for me').click();
  await expectFeatures(page, 64);
});

test('a raw file is read with a header, a byte order and a spacing', async ({ page }) => {
  const samples = Buffer.from(sample([64, 30, 1], cones)).swap32();
  await page.goto('./');
  await choose(page, file('cones.raw', 'HEAD', samples));
  await page.getByLabel('Size').fill('64x30x1');
  await page.getByLabel('Type').selectOption('float32');
  await page.getByLabel('Header bytes').fill('4');
  await page.getByLabel('Big-endian').check();
  await expect(page.getByRole('img', { name: 'The middle slice' })).toBeVisible();
  await button(page, 'Open with this size').click();
  await tab(page, 'Data');
  const facts = page.getByRole('tabpanel', { name: 'Data' });
  await expect(facts).toContainText('0 to 100');
  await page.getByLabel('Spacing').fill('2,3,1');
  await button(page, 'Read again').click();
  await expect(facts).toContainText('2 × 3 × 1');
});
