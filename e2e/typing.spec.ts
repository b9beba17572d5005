// A result can arrive at any moment. These tests change the page under a box, without taking the focus from it.
import { expect } from '@playwright/test';
import { expectFeatures, openPeaks, settled, skipPicture, slider, tab, test } from './helpers/page.ts';
import { SMALL_WINDOW } from './helpers/views.ts';
import { nrrd } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

/** Peaks that stand 100, 60 and 10 above their saddles. */
const line = nrrd('line.nrrd', [7, 1, 1], (x) => [0, 100, 20, 80, 40, 50, 0][x]);

const slideToEnd = (page, end: 'min' | 'max') =>
  slider(page).evaluate((input: HTMLInputElement, to) => {
    // React watches the element's own setter, and would see no change.
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, input[to]);
    input.dispatchEvent(new Event('input', { bubbles: true }));
  }, end);

/** A new tree replaces the panels, with their boxes. */
async function rebuild(page, kind) {
  const radio = page.getByRole('radio', { name: new RegExp(`${kind} tree`) });
  await radio.dispatchEvent('click');
  await settled(page);
  await expect(radio).toBeChecked();
}

test('a late result takes away neither a typed threshold, its unit, the selection nor the caret', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, line, 3);
  const box = page.getByRole('textbox', { name: 'Threshold' });
  await box.fill('2');
  await slideToEnd(page, 'max');
  await expectFeatures(page, 1);
  await page.keyboard.press('Enter');
  await expectFeatures(page, 2);

  await box.selectText();
  await slideToEnd(page, 'min');
  await expect(box).toHaveValue('3');
  await page.keyboard.type('1');
  await page.keyboard.press('Home');
  await rebuild(page, 'join');
  await page.keyboard.type('0');
  await expect(box).toHaveValue('01');
  await page.keyboard.press('Enter');
  await expectFeatures(page, 1);
  await expect(page.getByRole('combobox', { name: 'Threshold unit' })).toHaveValue('keep');

  await box.fill('many');
  await box.blur();
  await expect(box).toHaveAttribute('aria-invalid', 'true');
  await slideToEnd(page, 'min');
  await expect(box).toHaveValue(/^\d$/);
});

test('a late result leaves a form as it was typed', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, line, 3);
  await tab(page, 'Data');
  await page.getByLabel('Missing value').fill('50');
  await page.getByLabel('Crop').fill('0:');
  await rebuild(page, 'join');
  await page.keyboard.type('5,0:1,0:1');
  await expect(page.getByLabel('Missing value')).toHaveValue('50');
  await expect(page.getByLabel('Crop')).toHaveValue('0:5,0:1,0:1');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('region', { name: 'Field' })).toContainText('5 × 1');
});
