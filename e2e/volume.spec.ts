import { expect } from '@playwright/test';
import {
  arcs,
  button,
  choose,
  exported,
  open,
  openPeaks,
  selectedArcs,
  setThreshold,
  settled,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { changedShare } from './helpers/pixels.ts';
import { clickOn, drawn, Picture, SMALL_WINDOW } from './helpers/views.ts';
import { ball, blobs, nrrd } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

/** Two balls along x, the first the brighter, in slices that are twice as thick as they are fine. */
const pair = nrrd(
  'pair.nrrd',
  [40, 24, 12],
  (x, y, z) => 100 * ball(8, x - 10, y - 12, 2 * z - 11) + 80 * ball(8, x - 30, y - 12, 2 * z - 11),
  'spacings: 1 1 2',
);

/** A kernel, the second feature, shut in a hollow ball, the first. */
const nut = nrrd('nut.nrrd', [36, 36, 36], (x, y, z) => {
  const distance = Math.hypot(x - 17.5, y - 17.5, z - 17.5);
  return 100 * ball(2, distance - 10) + 80 * ball(5, distance);
});

test('features show in their colours at their true shape, and a click selects one', async ({ page }) => {
  await openPeaks(page, pair, 2);
  await button(page, 'Look along y').click();
  const plain = await drawn(page);
  const [first, second] = [plain.feature(1), plain.feature(2)];
  expect(first.x).toBeLessThan(second.x - 100);
  expect(second.height).toBeGreaterThan(100);
  expect(second.width / second.height).toBeCloseTo(1, 0.7);

  await clickOn(volumeView(page), second);
  await expect(topArc(page, 2)).toHaveAttribute('aria-selected', 'true');
  const selected = await drawn(page);
  expect(selected.feature(2).count).toBeGreaterThan(0.9 * second.count);
  expect(selected.feature(1).count).toBeLessThan(0.05 * first.count);
  expect(selected.white().count).toBeGreaterThan(plain.white().count + 200);

  await clickOn(volumeView(page), first, 'Shift');
  await expect(selectedArcs(page)).toHaveCount(2);
  await clickOn(volumeView(page), { x: 5, y: 5 });
  await expect(selectedArcs(page)).toHaveCount(0);
});

test('what lies inside shows when selected, clipped, seen through, or when its cover is hidden', async ({ page }) => {
  await openPeaks(page, nut, 2);
  const kernel = async () => (await drawn(page)).feature(2).count;
  const shut = await drawn(page);
  expect(shut.feature(2).count).toBe(0);

  await topArc(page, 2).click();
  expect(await kernel()).toBeGreaterThan(1500);

  await button(page, 'Clear').click();
  await page.getByLabel('Clipping plane').selectOption('y');
  expect(await kernel()).toBeGreaterThan(1500);
  await button(page, 'Flip').click();
  expect(await kernel()).toBe(0);

  await page.getByLabel('Clipping plane').selectOption('off');
  await page.getByRole('slider', { name: 'Opacity' }).fill('0.4');
  const faint = await drawn(page);
  expect(faint.feature(1).count).toBeLessThan(0.6 * shut.feature(1).count);

  await page.getByRole('slider', { name: 'Opacity' }).fill('1');
  await topArc(page, 1).click();
  await button(page, 'Hide').click();
  const bare = await drawn(page);
  expect(bare.feature(2).count).toBeGreaterThan(1500);
  expect(bare.feature(1).count).toBe(0);
});

test('among thousands of arcs a selection still shows, and a speck gets a ring', async ({ page }) => {
  await openPeaks(page, blobs(49, 3), 2);
  // Noise is slow to draw in software, so it is drawn small.
  await volumeView(page).hover();
  await page.mouse.wheel(0, 600);
  await topArc(page, 2).click();
  const whole = (await drawn(page)).feature(2);
  await setThreshold(page, 'value', 0);
  await expect(page.getByTestId('arc-count')).toContainText(/of (9|\d\d),\d{3} arcs/);
  const noisy = (await drawn(page)).feature(2);
  expect(Math.hypot(noisy.x - whole.x, noisy.y - whole.y)).toBeLessThan(12);

  await arcs(page).last().dispatchEvent('click');
  const ring = (await drawn(page)).white();
  expect(ring.count).toBeGreaterThan(60);
});

test('a single contour is one round surface, with the other ball left faint', async ({ page }) => {
  await openPeaks(page, pair, 2);
  const region = (await drawn(page)).feature(2);
  await topArc(page, 2).click();
  await button(page, 'Add contour').click();
  await page.getByRole('tabpanel', { name: 'Contours' }).getByRole('textbox').fill('45');
  await page.keyboard.press('Enter');
  await button(page, 'Clear').click();
  await expect.poll(async () => (await drawn(page)).feature(1).count).toBe(0);
  const contour = (await drawn(page)).feature(2);
  expect(Math.hypot(contour.x - region.x, contour.y - region.y)).toBeLessThan(8);
  expect(contour.width).toBeLessThan(0.8 * region.width);
  expect(contour.count / (contour.width * contour.height)).toBeCloseTo(Math.PI / 4, 0.8);
});

test('the pointer and the keys turn, move and zoom the view, and Reset brings it back', async ({ page }) => {
  await openPeaks(page, pair, 2);
  const view = volumeView(page);
  const home = await drawn(page);
  const { x, y } = await view.boundingBox();
  await page.mouse.move(x + 20, y + 100);
  await page.mouse.down();
  await page.mouse.move(x + 470, y + 100, { steps: 2 });
  await page.mouse.up();
  await page.mouse.wheel(0, 400);
  const turned = await drawn(page);
  expect(turned.feature(1).x).toBeGreaterThan(turned.feature(2).x);
  expect(turned.feature(1).width).toBeLessThan(0.7 * home.feature(1).width);
  await expect(selectedArcs(page)).toHaveCount(0);

  // From +x the second ball covers the first.
  for (const key of ['x', 'Shift+ArrowLeft']) {
    await view.press(key);
    await drawn(page);
  }
  expect((await drawn(page)).feature(2).x).toBeCloseTo(home.width / 2 - 30, -1.4);
  await view.press('Enter');
  await expect(topArc(page, 2)).toHaveAttribute('aria-selected', 'true');

  await button(page, 'Clear').click();
  await button(page, 'Reset view').click();
  expect(changedShare(home.pixels, (await drawn(page)).pixels)).toBeLessThan(0.02);
});

test('the saved PNG is the view, with its axes, in the theme on screen', async ({ page }) => {
  await openPeaks(page, pair, 2);
  const dark = await drawn(page);
  await page.getByRole('button', { name: 'Switch between light and dark' }).click();
  const light = await drawn(page);
  expect(Math.max(...dark.pixels[10 * dark.width + 10])).toBeLessThan(40);
  expect(Math.min(...light.pixels[10 * light.width + 10])).toBeGreaterThan(230);
  const saved = new Picture((await exported(page, '3D view as .png')).buffer);
  expect(saved.feature(2).count / light.feature(2).count).toBeCloseTo(1, 1);
  const ink = saved.where((rgb) => Math.max(...rgb) < 150 && Math.max(...rgb) - Math.min(...rgb) < 25);
  expect(ink.count).toBeGreaterThan(60);
});

test('nothing is drawn while idle, a lost context is recovered, and a replaced file frees its own', async ({
  page,
}) => {
  await page.addInitScript(() => {
    const contexts = new Set();
    const { drawArrays } = WebGL2RenderingContext.prototype;
    Object.assign(window, { contexts, draws: 0 });
    WebGL2RenderingContext.prototype.drawArrays = function (...args) {
      contexts.add(this);
      window.draws++;
      drawArrays.apply(this, args);
    };
  });
  await openPeaks(page, pair, 2);
  const before = await drawn(page);
  const draws = await page.evaluate(() => window.draws);
  await volumeView(page).hover();
  await page.waitForTimeout(600);
  expect(await page.evaluate(() => window.draws)).toBe(draws);

  const live = () => page.evaluate(() => [...window.contexts].filter((gl) => !gl.isContextLost()).length);
  await page.evaluate(() => [...window.contexts].at(-1).getExtension('WEBGL_lose_context').loseContext());
  await expect.poll(live).toBe(1);
  expect(changedShare(before.pixels, (await drawn(page)).pixels)).toBeLessThan(0.02);

  await choose(page, nut);
  await settled(page);
  await drawn(page);
  expect(await live()).toBe(1);
});

test('a volume over the texture limit is drawn from a smaller copy, and says so', async ({ page }) => {
  await page.addInitScript(() => {
    const { getParameter, MAX_3D_TEXTURE_SIZE } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.getParameter = function (name) {
      return name === MAX_3D_TEXTURE_SIZE ? 20 : getParameter.call(this, name);
    };
  });
  await openPeaks(page, pair, 2);
  await button(page, 'Look along y').click();
  const { width, height } = (await drawn(page)).feature(2);
  expect(width / height).toBeCloseTo(1, 0.5);
  await expect(page.getByText('Drawn from a smaller copy, 20 × 12 × 12')).toBeVisible();
});

test('without WebGL 2 there is a notice in place of the picture', async ({ page }) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind === 'webgl2' ? null : getContext.call(this, kind, options);
    };
  });
  await open(page, pair);
  await expect(page.getByText('The 3D view needs WebGL 2')).toBeVisible();
});
