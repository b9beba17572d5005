import { expect } from '@playwright/test';
import {
  button,
  exported,
  open,
  openPeaks,
  selection,
  setThreshold,
  skipPicture,
  slider,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { changedShare, pixels } from './helpers/pixels.ts';
import { drawn } from './helpers/views.ts';
import { blobs, noise, nrrd } from './helpers/volumes.ts';

const rows = (page) => page.getByRole('table', { name: 'Features' }).locator('tbody tr');

test('the table measures each feature in world units, sorts, and selects', async ({ page }) => {
  await skipPicture(page);
  // A 3 × 3 × 3 block of 10 with 37 in its middle, and a higher single sample. The last sample is the saddle.
  const field = (x, y, z) => {
    if (x === 4 && y === 4 && z === 4) return 37;
    if ([x, y, z].every((index) => index >= 3 && index <= 5)) return 10;
    return x === 9 && y === 4 && z === 4 ? 50 : x >= 6 && x <= 8 && y === 4 && z === 4 ? 5 : 0;
  };
  await openPeaks(page, nrrd('block.nrrd', [12, 9, 9], field, 'spacings: 2 1 0.5'), 2);
  await expect(page.getByRole('table')).toHaveAttribute('aria-busy', 'false');
  await button(page, 'Columns').click();
  for (const name of ['Prepared extremum', 'Volume', 'Integral', 'Centroid', 'Box from', 'Box to'])
    await page.getByRole('checkbox', { name, exact: true }).check();
  await page.keyboard.press('Escape');
  const columns = await page
    .getByRole('columnheader')
    .getByRole('button')
    .evaluateAll((all: HTMLElement[]) => all.map(({ title }) => title.replace(/^.*\(|\)$/g, '')));
  const cells = await rows(page).nth(1).locator('th, td').allTextContents();
  expect(Object.fromEntries(columns.map((keys, i) => [keys, cells[i]]))).toMatchObject({
    persistence: '32',
    extremumValue: '37',
    size: '27',
    volume: '27',
    mean: '11',
    integral: '297',
    'centroidX, centroidY, centroidZ': '8, 4, 2',
    'minX, minY, minZ': '6, 3, 1.5',
    'maxX, maxY, maxZ': '10, 5, 2.5',
  });
  await button(page, 'Samples').click();
  await button(page, 'Sort descending').click();
  await expect(rows(page).getByRole('rowheader')).toHaveText(['2', '1']);
  await button(page, 'Samples').click();
  await button(page, 'Sort ascending').click();
  await expect(rows(page).getByRole('rowheader')).toHaveText(['1', '2']);
  await rows(page).nth(1).click();
  await expect(topArc(page, 2)).toHaveAttribute('aria-selected', 'true');
});

test('a long table scrolls to its end, and to a feature selected elsewhere', async ({ page }) => {
  await skipPicture(page);
  await open(page, nrrd('noise.nrrd', [48, 48, 48], noise));
  await slider(page).press('Home');
  await expect(page.getByTestId('feature-count')).toHaveText(/^([\d,]+) of \1 /);
  const [count] = (await page.getByTestId('feature-count').textContent()).replaceAll(',', '').match(/\d+/);
  expect(Number(count)).toBeGreaterThan(10_000);
  await expect(page.getByRole('table')).toHaveAttribute('aria-rowcount', String(Number(count) + 1));
  expect(await rows(page).count()).toBeLessThan(30);
  await rows(page).first().getByRole('button').press('End');
  await expect(rows(page).last().getByRole('rowheader')).toHaveText(count);
  await expect(rows(page).last().getByRole('cell').first()).toHaveText(/e-\d+$/);
  await expect(selection(page)).toContainText(`Feature ${count},`);

  await topArc(page, 500).dispatchEvent('click');
  await expect(page.getByRole('table').getByRole('button', { pressed: true })).toHaveText('500');
});

test('pick a height on an arc to get its one contour, drag it, keep several and save one', async ({ page }) => {
  await openPeaks(page, blobs(32, 0), 4);
  await topArc(page, 2).click();
  await drawn(page);
  const before = await pixels(volumeView(page));
  await topArc(page, 2).dblclick();
  await expect(page.getByRole('tab', { name: 'Contours' })).toHaveAttribute('aria-selected', 'true');
  const listed = page.getByRole('list', { name: 'Contours' }).getByRole('listitem');
  const triangles = async () => Number((await listed.first().textContent()).replace(',', '').match(/(\d+) tri/)?.[1]);
  await expect.poll(triangles).toBeGreaterThan(100);
  await expect.poll(async () => changedShare(before, await pixels(volumeView(page)))).toBeGreaterThan(0.002);

  const small = await triangles();
  const { x, y } = await page.getByRole('slider', { name: 'Contour 1' }).boundingBox();
  await page.mouse.move(x + 12, y + 8);
  await page.mouse.down();
  await page.mouse.move(x + 12, y + 68, { steps: 3 });
  await page.mouse.up();
  await expect.poll(triangles).toBeGreaterThan(small);

  await page.getByLabel('Value of contour 1').fill('30');
  await page.keyboard.press('Enter');
  await expect(listed.first()).toContainText('triangles');
  const { buffer } = await exported(page, 'Contour 1 as .stl');
  expect(buffer.readUint32LE(80)).toBe(await triangles());
  // All four peaks pass 30, but every corner lies around the second.
  const radius = 0.14 * 32 * Math.sqrt(Math.log(80 / 30));
  for (let at = 84 + 12; at < buffer.length; at += 50) {
    const distance = Math.hypot(...[24, 24, 8].map((centre, c) => buffer.readFloatLE(at + 4 * c) - centre));
    expect(Math.abs(distance - radius)).toBeLessThan(0.3);
  }

  await topArc(page, 4).click();
  await button(page, 'Add contour').click();
  await expect(listed).toContainText([/Feature 2.*triangles/, /Feature 4.*triangles/]);
  await setThreshold(page, 'keep', 2);
  await expect(listed.last()).toContainText('pruned');
  await button(page, 'Remove contour 1').click();
  await expect(listed).toHaveCount(1);
});
