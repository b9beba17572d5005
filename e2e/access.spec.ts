import { expect } from '@playwright/test';
import { violations } from './helpers/axe.ts';
import {
  button,
  choose,
  downloaded,
  expectFeatures,
  openPeaks,
  selectedArcs,
  selection,
  settled,
  skipPicture,
  slider,
  tab,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { pixels } from './helpers/pixels.ts';
import { blobs, file } from './helpers/volumes.ts';

/** Wide on any machine, whichever of these fonts it has. */
const WIDE_FONT = '* { font-family: "DejaVu Sans", Verdana, sans-serif !important; letter-spacing: 0.05em !important }';

/** The text of whatever overflows its box, and of each control that its panel cuts off at the side. */
const cutOff = (page) =>
  page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const boxes = all('html, header, .bar, .row, .legend, .footnote, .view-controls, .menu');
    const controls = all('.panel :is(button, select, input):not(table *)');
    const right = (element) => element.getBoundingClientRect().right;
    return [
      ...boxes.filter((box) => box.scrollWidth > box.clientWidth + 1),
      ...controls.filter((control) => right(control) > right(control.closest('.panel'))),
    ].map((element) => element.textContent || element.ariaLabel);
  });

for (const [colorScheme, font] of [
  ['light', 'its own font'],
  ['dark', 'a wide font'],
] as const)
  test(`no axe-core violations and nothing cut off at 1024 px, ${colorScheme}, in ${font}`, async ({ page }) => {
    const expectAccessible = async () => {
      if (font === 'a wide font') await page.addStyleTag({ content: WIDE_FONT });
      expect(await cutOff(page)).toEqual([]);
      expect(await violations(page)).toEqual([]);
    };
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width: 1024, height: 700 });
    await page.goto('./');
    await expectAccessible();
    await choose(page, file('scan.raw', new Uint8Array(64 ** 3)));
    await expect(page.getByRole('img', { name: 'The middle slice' })).toBeVisible();
    await expectAccessible();

    await openPeaks(page, blobs(), 4);
    await topArc(page, 3).dblclick();
    await button(page, 'Isolate').click();
    for (const name of ['Features', 'Diagram', 'Contours', 'Data', 'How it was computed', 'Slices']) {
      await tab(page, name);
      await expectAccessible();
    }
    if (font === 'its own font') {
      const tabs = await page.getByRole('tablist', { name: 'Details' }).boundingBox();
      expect(tabs.height, 'the tabs fit on one line').toBeLessThan(45);
    }
    await button(page, 'Export').click();
    const last = button(page, 'Project as .treeline.json');
    if (font === 'a wide font') await last.scrollIntoViewIfNeeded();
    await expect(last).toBeInViewport({ ratio: 0.99 });
    await expectAccessible();
  });

test('the theme can be switched, and is remembered', async ({ page }) => {
  const brightness = async () => (await pixels(page.getByRole('banner')))[0][0];
  await page.goto('./');
  expect(await brightness()).toBeGreaterThan(200);
  await button(page, 'Switch between light and dark').click();
  expect(await brightness()).toBeLessThan(50);
  await page.reload();
  expect(await brightness()).toBeLessThan(50);
});

test('the main job by keyboard alone', async ({ page }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (target) => {
    await expect(target).toBeAttached();
    for (let presses = 0; presses < 90 && !(await target.evaluate((it) => it === document.activeElement)); presses++)
      await press('Tab');
    await expect(target).toBeFocused();
  };
  await page.goto('./');
  const chooser = page.waitForEvent('filechooser');
  await tabTo(button(page, 'Choose files'));
  await press('Enter');
  await (await chooser).setFiles(blobs());
  await tabTo(page.getByRole('radio', { name: /split tree/ }));
  await press('ArrowRight');
  await settled(page);
  await press('ArrowLeft');
  await settled(page);
  await expect(page.getByRole('radio', { name: /split tree/ })).toBeChecked();

  await tabTo(slider(page));
  await press('End');
  await expectFeatures(page, 1);
  await press('PageDown', 'PageDown', 'PageDown');
  await expectFeatures(page, 4);

  await tabTo(page.getByRole('listbox', { name: 'Arcs of the tree' }));
  await press('Enter');
  await expect(selection(page)).toContainText('Feature 1,');
  await press('ArrowRight', 'Shift+Enter');
  await expect(selectedArcs(page)).toHaveCount(2);
  await tabTo(button(page, 'Add contour'));
  await press('Enter');
  const knob = page.getByRole('slider', { name: 'Contour 1' });
  await tabTo(knob);
  const value = Number(await knob.getAttribute('aria-valuenow'));
  await press('PageUp');
  expect(Number(await knob.getAttribute('aria-valuenow'))).toBeGreaterThan(value);

  await tabTo(button(page, 'Export'));
  await press('Enter');
  await tabTo(button(page, 'Labels as .raw'));
  expect((await downloaded(page, () => press('Enter'))).buffer).toHaveLength(4 * 32 ** 3);
  await expect(volumeView(page)).toBeVisible();
});

test('the panels can be resized by dragging and by keys', async ({ page }) => {
  await skipPicture(page);
  await openPeaks(page, blobs(16), 2);
  const details = () => page.getByRole('region', { name: 'Details' }).boundingBox();
  const before = await details();
  await page.getByRole('separator', { name: 'Width of the tree' }).hover();
  await page.mouse.down();
  await page.mouse.move(before.x - 160, 300);
  await page.mouse.up();
  await page.getByRole('separator', { name: 'Height of the details' }).press('ArrowUp');
  expect((await details()).width).toBeGreaterThan(before.width + 140);
  expect((await details()).height).toBeGreaterThan(before.height + 30);
});

test('the focus stays in the page when its control goes: a sample, Hide and Remove', async ({ page }) => {
  const expectFocusKept = () => expect(page.locator('main:focus-within')).toHaveCount(1);
  await skipPicture(page);
  await page.goto('./');
  await page.getByRole('button', { name: /Foot/ }).press('Enter');
  await expect(topArc(page, 2)).toBeAttached();
  await settled(page);
  await expectFocusKept();
  await topArc(page, 2).dblclick();
  await button(page, 'Remove contour 1').press('Enter');
  await expect(button(page, 'Remove contour 1')).toHaveCount(0);
  await expectFocusKept();
  await topArc(page, 1).click();
  await button(page, 'Hide').press('Enter');
  await expect(button(page, 'Hide')).toBeDisabled();
  await expectFocusKept();
  await expect(button(page, 'Hide')).not.toBeFocused();
});
