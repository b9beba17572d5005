import { expect } from '@playwright/test';
import { cf, counting, lat, lon } from '../test/io/files/cf.ts';
import {
  button,
  choose,
  chooseKind,
  expectFeatures,
  open,
  setThreshold,
  settled,
  skipPicture,
  test,
} from './helpers/page.ts';
import { ball, file } from './helpers/volumes.ts';

/** 36 columns, with one low in the middle and one across the two edges. */
function lows(degreesApart: number) {
  const values = Array.from({ length: 36 * 12 }, (_, i) => {
    const [x, y] = [i % 36, Math.floor(i / 36)];
    return 1000 - 30 * ball(4, Math.min(x, 36 - x), y - 6) - 20 * ball(4, x - 18, y - 6);
  });
  const axes = { lat: lat(counting(12, 5, -30)), lon: lon(counting(36, degreesApart)) };
  return file('lows.nc', cf({ lat: 12, lon: 36 }, { ...axes, pressure: { values } }));
}

test.beforeEach(({ page }) => skipPicture(page));

test('a map of the whole globe wraps around for pits, unless that is turned off', async ({ page }) => {
  await page.goto('./?kind=contour');
  await choose(page, lows(10));
  await settled(page);
  await chooseKind(page, 'join');
  await setThreshold(page, 'value', 5);
  await expectFeatures(page, 2);
  await button(page, /^Prepare/).click();
  await page.getByRole('checkbox', { name: 'Wrap around x' }).click();
  await expectFeatures(page, 3);
});

for (const [map, degreesApart, count] of [
  ['the globe', 10, 2],
  ['half the globe', 5, 3],
] as const)
  test(`a map of ${map} opens on ${count} lows`, async ({ page }) => {
    await open(page, lows(degreesApart));
    await expect(page.getByRole('radio', { name: /join tree/ })).toBeChecked();
    await setThreshold(page, 'value', 5);
    await expectFeatures(page, count);
    await expect(page.getByRole('alert')).toHaveCount(0);
  });

test('an address gives the result of the command, which wraps only when asked', async ({ page }) => {
  await page.goto('./?kind=join&persistence=5');
  await choose(page, lows(10));
  await expectFeatures(page, 3);
});
