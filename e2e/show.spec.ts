// The samples themselves, whole objects, and what graphics cards can do to either.
import { expect, type Page } from '@playwright/test';
import {
  button,
  choose,
  expectFeatures,
  setThreshold,
  settled,
  tab,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { colourfulShare } from './helpers/pixels.ts';
import { clickOn, drawn, SMALL_WINDOW } from './helpers/views.ts';
import { ball, nrrd } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

/** Two balls that touch, the first toward -x, as a value from 0 to 1. */
const touching = (x, y, z) => Math.max(ball(9, x - 10, y - 9, z - 9), 0.8 * ball(9, x - 19, y - 9, z - 9));
const DIMS = [30, 19, 19] as const;

/** Opens a file's two highest peaks with the slices beside them, where pictures are small and quick to draw. */
async function openSmall(page: Page, given, settings = ''): Promise<void> {
  await page.goto(`./?kind=split&keep=2&${settings}`);
  await choose(page, given);
  await settled(page);
  await tab(page, '3D and slices');
  await expectFeatures(page, 2);
}

const show = (page: Page, name: string): Promise<void> =>
  page.getByRole('radiogroup', { name: 'Show' }).getByRole('radio', { name }).check();

/** Gives a way to ask how many texels of volumes have been uploaded. */
async function countUploads(page: Page): Promise<() => Promise<number>> {
  await page.addInitScript(() => {
    window.uploads = 0;
    for (const [name, sizesAt] of Object.entries({ texImage3D: 3, texSubImage3D: 5 })) {
      const upload = WebGL2RenderingContext.prototype[name];
      WebGL2RenderingContext.prototype[name] = function (...args) {
        window.uploads += args[sizesAt] * args[sizesAt + 1] * args[sizesAt + 2];
        upload.apply(this, args);
      };
    }
  });
  return () => page.evaluate(() => window.uploads);
}

test('a CT faces the viewer, its samples show under the window of the slices, and no slider uploads it', async ({
  page,
}) => {
  const uploads = await countUploads(page);
  // The bones lie in a slab of flesh. In RAS, the first is on the patient's left.
  const hounsfield = (x, y, z) => (z < 2 || z > 16 ? -1000 : 40 + 1500 * Math.max(0, touching(x, y, z) - 0.3));
  const frame = ['space: right-anterior-superior', 'space directions: (1,0,0) (0,1,0) (0,0,1)'];
  await openSmall(page, nrrd('ct.nrrd', DIMS, hounsfield, ...frame));
  const regions = await drawn(page);
  expect(regions.feature(1).x).toBeGreaterThan(regions.feature(2).x + 20);

  await show(page, 'Volume');
  const isLit = (rgb) => Math.max(...rgb) > 70;
  const bone = await drawn(page);
  expect(bone.feature(1).count).toBe(0);
  const isWarm = ([red, , blue]) => red > blue + 20;
  const bones = bone.where(isWarm);
  expect(bones.width / bones.height).toBeCloseTo(19 / 10, 0.2);
  const uploaded = await uploads();
  expect(uploaded).toBeGreaterThan(3 * 30 * 19 * 19);

  await page.getByLabel('Preset').selectOption('Soft tissue');
  await expect(page.locator('[data-view="slices"]').getByText('-160 to 240')).toBeVisible();
  expect((await drawn(page)).where(isWarm).count).toBeGreaterThan(1.5 * bones.count);

  await page.getByLabel('Preset').selectOption('Brightest along the ray');
  const brightest = await drawn(page);
  expect(colourfulShare(brightest.pixels)).toBe(0);
  await page.locator('[data-view="slices"]').getByRole('slider', { name: 'Level' }).fill('0.3');
  const lighter = await drawn(page);
  expect(lighter.white().count).toBeGreaterThan(2 * brightest.white().count);

  await show(page, 'Both');
  const both = await drawn(page);
  expect(both.feature(2).count).toBeGreaterThan(100);
  expect(both.where(isLit).count).toBeGreaterThan(0.9 * lighter.where(isLit).count);
  await setThreshold(page, 'keep', 1);
  await expectFeatures(page, 1);
  expect((await drawn(page)).feature(2).count).toBe(0);
  expect(await uploads()).toBe(uploaded);
});

test('whole objects reach the floor, have a border, and follow the slider with no upload', async ({ page }) => {
  const uploads = await countUploads(page);
  const pair = nrrd('pair.nrrd', DIMS, (x, y, z) => 100 * touching(x, y, z));
  await openSmall(page, pair, 'floor=20&regions=basins');
  await button(page, 'Look along y').click();
  const pane = page.locator('[data-slice="y"]');
  await page.getByRole('slider', { name: 'Slice along y' }).fill('8');
  for (const view of [volumeView(page), pane]) {
    const picture = await drawn(page, view);
    const [first, second] = [picture.feature(1), picture.feature(2)];
    // A core would end at the saddle, 9 samples across; the floor is 14 across, and the peaks are 9 apart.
    expect(first.height / (second.x - first.x)).toBeGreaterThan(1.15);
    const row = (Math.round(first.y) + 5) * picture.width;
    const brightness = picture.pixels
      .slice(row + Math.round(first.x), row + Math.round(second.x))
      .map((rgb) => Math.max(...rgb));
    expect(Math.min(...brightness)).toBeLessThan(60);
  }

  const apart = await drawn(page);
  const uploaded = await uploads();
  await setThreshold(page, 'keep', 1);
  await expectFeatures(page, 1);
  expect((await drawn(page)).feature(1).width).toBeGreaterThan(1.6 * apart.feature(1).width);
  expect((await drawn(page, pane)).feature(2).count).toBe(0);
  await setThreshold(page, 'keep', 2);
  await expectFeatures(page, 2);
  await clickOn(volumeView(page), (await drawn(page)).feature(2));
  await expect(topArc(page, 2)).toHaveAttribute('aria-selected', 'true');
  expect(await uploads()).toBe(uploaded);
});

test('a card that cannot blend floats draws a faint feature at its size, and its faults are told', async ({
  page,
  errors,
}) => {
  await page.addInitScript(() => {
    const { getExtension, shaderSource } = WebGL2RenderingContext.prototype;
    Object.assign(WebGL2RenderingContext.prototype, {
      getExtension(name) {
        window.gl = this;
        return name === 'OES_texture_float_linear' ? null : getExtension.call(this, name);
      },
      shaderSource(shader, source) {
        shaderSource.call(this, shader, window.refuses && source.includes('vtkVolumeFS') ? 'nonsense' : source);
      },
    });
  });
  // Half floats would make two steps of the second ball.
  const faint = (x, y, z) =>
    (x + y + z ? 40_000 : 0) + 25_000 * ball(6, x - 7, y - 9, z - 9) + 60 * ball(6, x - 22, y - 9, z - 9);
  await openSmall(page, nrrd('faint.nrrd', DIMS, faint));
  await button(page, 'Look along y').click();
  await topArc(page, 2).click();
  const second = (await drawn(page)).feature(2);
  await topArc(page, 1).click();
  expect(second.count / (await drawn(page)).feature(1).count).toBeCloseTo(1, 0.6);

  errors.allow(/#version 300|Error compiling|refused a shader|INVALID_ENUM|^(undefined)? \(/);
  await page.evaluate(() => Object.assign(window, { refuses: true }) && 0);
  await show(page, 'Volume');
  await expect(page.getByRole('alert')).toContainText('the graphics driver refused a shader');
  await page.evaluate(() => Object.assign(window, { refuses: false }) && 0);
  await page.getByLabel('Preset').selectOption('Brightest along the ray');
  expect((await drawn(page)).where((rgb) => Math.min(...rgb) > 100).count).toBeGreaterThan(500);

  await page.evaluate(() => window.gl.enable(0));
  await button(page, 'Reset view').click();
  await drawn(page);
  expect(errors.unexpected()).toEqual([expect.stringContaining('WebGL reported error 0x500')]);
  errors.allow(/0x500/);
});
