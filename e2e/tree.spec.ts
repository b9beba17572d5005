import { expect } from '@playwright/test';
import {
  arcs,
  button,
  chooseKind,
  expectFeatures,
  open,
  openPeaks,
  selectedArcs,
  selection,
  setThreshold,
  skipPicture,
  slider,
  tab,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { hueShare, pixels } from './helpers/pixels.ts';
import { blobs, noise, nrrd } from './helpers/volumes.ts';

test('select one arc, several, or a subtree; hide and isolate them', { tag: '@quick' }, async ({ page }) => {
  await openPeaks(page, blobs(), 4);
  await topArc(page, 3).hover();
  await expect(page.getByRole('tooltip')).toContainText(/Feature 3.*Up to peak60.*Samples/);
  await topArc(page, 2).click();
  await topArc(page, 3).click({ modifiers: ['Shift'] });
  await expect(selectedArcs(page)).toHaveCount(2);
  await topArc(page, 2).click({ modifiers: ['Shift'] });
  await expect(selection(page)).toContainText('Feature 3,');

  const colours = await Promise.all([2, 3].map((feature) => topArc(page, feature).getAttribute('fill')));
  const inSight = async () => {
    const image = await pixels(volumeView(page));
    return colours.map((colour) => hueShare(image, colour) > 0.001);
  };
  await button(page, 'Isolate').click();
  await expect.poll(inSight).toEqual([false, true]);
  await button(page, 'Show all').click();
  await button(page, 'Hide').click();
  await expect.poll(inSight).toEqual([true, false]);
  await button(page, 'Show all').click();
  await expect.poll(inSight).toEqual([true, true]);

  await page
    .getByRole('option', { name: /of feature 1$/ })
    .last()
    .click();
  await button(page, 'Subtree').click();
  await expect(selection(page)).toHaveText('7 arcs selected · 32,768 samples');
});

test('a selection stays with its feature as the threshold moves', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, blobs(), 4);
  await topArc(page, 4).click();
  await setThreshold(page, 'keep', 2);
  await expect(selectedArcs(page)).toHaveCount(0);
  await expect(selection(page)).toContainText('pruned');
  await setThreshold(page, 'value', 0);
  await expect(topArc(page, 4)).toHaveAttribute('aria-selected', 'true');
  await expect(topArc(page, 3)).toHaveAttribute('aria-selected', 'false');
});

test('a huge tree shows its most persistent arcs, and more on zooming and panning', async ({ page }) => {
  await skipPicture(page);
  await open(page, nrrd('noise.nrrd', [64, 64, 64], noise));
  await slider(page).press('Home');
  await expect(page.getByTestId('arc-count')).toHaveText(/top [\d,]+ of \d\d,\d{3} arcs/);
  const drawn = () => arcs(page).evaluateAll((all) => all.map((arc) => arc.getAttribute('data-arc')));
  await expect(page.locator('[data-behind="true"]')).toHaveCount(0);
  const seen = new Set(await drawn());
  expect(seen.size).toBeGreaterThan(1000);
  expect(seen.size).toBeLessThan(5000);
  await arcs(page).first().click();
  await expect(arcs(page).first()).toHaveAttribute('aria-selected', 'true');
  await button(page, 'Clear').click();
  const fresh = async () => (await drawn()).filter((arc) => !seen.has(arc)).length;

  const { x, y, width, height } = await page.getByRole('listbox', { name: 'Arcs of the tree' }).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 3);
  await page.mouse.wheel(0, -600);
  await expect.poll(fresh).toBeGreaterThan(100);
  for (const arc of await drawn()) seen.add(arc);
  await page.mouse.down();
  await page.mouse.move(x + width / 8, y + height / 3, { steps: 2 });
  await page.mouse.up();
  await expect.poll(fresh).toBeGreaterThan(100);
  await expect(selectedArcs(page)).toHaveCount(0);
  await button(page, 'Fit').click();
  await expect(button(page, 'Zoom the tree out')).toBeDisabled();
});

test('a click on a target that has yet to follow the drawing goes by its place', async ({ page }) => {
  await skipPicture(page);
  await open(page, nrrd('noise.nrrd', [64, 64, 64], noise));
  await slider(page).press('Home');
  await expect(page.getByTestId('arc-count')).toHaveText(/top [\d,]+ of/);
  await expect(page.locator('[data-behind="true"]')).toHaveCount(0);
  const isBehind = await page.evaluate(async () => {
    const target = [...document.querySelectorAll('[data-arc]')].at(-1);
    document.querySelector('[aria-label="Zoom the tree in"]').click();
    await Promise.resolve();
    const { behind } = target.parentElement.dataset;
    // Far from every arc.
    target.dispatchEvent(new MouseEvent('click', { bubbles: true, clientX: 0, clientY: 0 }));
    return behind;
  });
  expect(isBehind).toBe('true');
  await expect(page.locator('[data-behind="true"]')).toHaveCount(0);
  await expect(selectedArcs(page)).toHaveCount(0);
  await arcs(page).first().click();
  await expect(selectedArcs(page)).toHaveCount(1);
});

test('type a threshold as a value, a percentage or a number to keep', async ({ page }) => {
  await skipPicture(page);
  // Peaks of 100, 80 and 50 that stand 100, 60 and 10 above their saddles.
  await open(
    page,
    nrrd('line.nrrd', [7, 1, 1], (x) => [0, 100, 20, 80, 40, 50, 0][x]),
  );
  await chooseKind(page, 'split');
  const box = page.getByRole('textbox', { name: 'Threshold' });
  for (const [text, features] of [
    ['10', 3],
    ['10.001', 2],
    ['61%', 1],
    ['60 %', 2],
    ['keep 3', 3],
  ] as const) {
    await box.fill(text);
    await box.press('Enter');
    await expectFeatures(page, features);
  }
  await box.fill('many');
  await box.press('Enter');
  await expect(box).toHaveAttribute('aria-invalid', 'true');
  await expectFeatures(page, 3);
});

test('the curve behind the slider shows the gap between noise and features', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, blobs(), 4);
  const { x, width } = await slider(page).boundingBox();
  const outline = await page.getByTestId('persistence-curve').getAttribute('d');
  const levels = [...outline.matchAll(/H([\d.]+)V([\d.]+)/g)].map(([, at, y]) => ({ at: Number(at), y }));
  const widest = Math.max(...levels.map(({ y }) => levels.filter((level) => level.y === y).length));
  expect(widest).toBeGreaterThan(width / 5);
  const gap = levels.filter(({ y }) => levels.filter((level) => level.y === y).length === widest);
  await setThreshold(page, 'keep', 1);
  await page.mouse.click(x + gap[widest >> 1].at, (await slider(page).boundingBox()).y + 20);
  await expectFeatures(page, 4);
});

test('a minimum size drops a tall spike that persistence keeps', async ({ page }) => {
  await skipPicture(page);
  const hill = (x, y, cx, height) => Math.max(0, height - 8 * Math.hypot(x - cx, y - 8));
  const field = (x, y) => (x === 30 && y === 8 ? 70 : hill(x, y, 8, 80) + hill(x, y, 22, 40) * Number(x > 16));
  await openPeaks(page, nrrd('spike.nrrd', [34, 17, 1], field), 3);
  const colour = await topArc(page, 3).getAttribute('fill');
  await page.getByRole('textbox', { name: 'Min. size' }).fill('12');
  await page.keyboard.press('Enter');
  await expectFeatures(page, 2);
  await expect(page.getByRole('table', { name: 'Features' }).locator('tbody td:nth-child(5)')).toHaveText(['80', '40']);
  // It takes the number that it has in the mask, and keeps its colour.
  await expect(topArc(page, 2)).toHaveAttribute('fill', colour);
});

test('the diagram shows the threshold, and a click on it selects a feature', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, blobs(), 4);
  await tab(page, 'Diagram');
  const mark = page.locator('[data-feature="4"]');
  const { x, y, width, height } = await mark.boundingBox();
  await page.locator('[data-feature="3"]').click();
  await expect(topArc(page, 3)).toHaveAttribute('aria-selected', 'true');

  const line = page.getByTestId('threshold-line');
  const before = await line.getAttribute('d');
  await setThreshold(page, 'value', 70);
  await expect(line).not.toHaveAttribute('d', before);
  await expect(mark).toHaveCount(0);
  await page.mouse.click(x + width / 2, y + height / 2);
  await expectFeatures(page, 4);
  await expect(selection(page)).toContainText('Feature 4,');
});
