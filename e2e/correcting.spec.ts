import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect } from '@playwright/test';
import { isThorough } from '../test/thorough.ts';
import {
  button,
  downloaded,
  expectFeatures,
  exported,
  open,
  openPeaks,
  settled,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { clickOn, drawn, SMALL_WINDOW } from './helpers/views.ts';
import { ball, noise, nrrd } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

const [WIDTH, HEIGHT] = [72, 24];
const PEAKS = [
  [11, 100],
  [23, 90],
  [42, 70],
  [60, 50],
];
const CONES = nrrd(
  'cones.nrrd',
  [WIDTH, HEIGHT, 1],
  (x, y) => 4 * noise(x, y, 0) + Math.max(...PEAKS.map(([at, height]) => height * ball(9, x - at, y - 12))),
);

const table = (page) => page.getByRole('table', { name: 'Features' });
const rows = (page) => table(page).locator('tbody tr');
const slice = (page) => page.locator('[data-slice="z"]');
const int32s = ({ buffer }) => new Int32Array(Uint8Array.from(buffer).buffer);

async function type(page, name, text) {
  await page.getByRole('textbox', { name, exact: true }).fill(String(text));
  await page.keyboard.press('Enter');
}

/** Where a sample lies in the slice, whose first row is at the bottom. */
async function placeOf(page, vertex) {
  const { width, height } = await slice(page).boundingBox();
  const scale = Math.min((width - 16) / WIDTH, (height - 16) / HEIGHT);
  const [x, y] = [vertex % WIDTH, Math.floor(vertex / WIDTH)];
  return { x: width / 2 + (x + 0.5 - WIDTH / 2) * scale, y: height / 2 - (y + 0.5 - HEIGHT / 2) * scale };
}

/** Checks the count, the table, the picture and the command against the exported mask, and returns that. */
async function agreedMask(page, folder) {
  const saved = await exported(page, 'Feature mask as .nrrd');
  const csv = await downloaded(page, () => button(page, 'Save table as shown').click());
  const mask = int32s(await exported(page, 'Feature mask as .raw'));
  const count = Math.max(...mask);
  await expectFeatures(page, count);
  await expect(table(page)).toHaveAttribute('aria-busy', 'false');
  await expect(table(page)).toHaveAttribute('aria-rowcount', String(count + 1));
  const [header, ...lines] = csv.buffer
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const sizes = lines.map((cells) => Number(cells[header.indexOf('size')]));
  expect(sizes).toEqual(Array.from({ length: count }, (_, row) => mask.filter((number) => number === row + 1).length));

  // The table's swatches are the picture's legend.
  const swatches = await rows(page).evaluateAll((inView) =>
    inView.map((row) => ({
      row: Number(row.ariaRowIndex) - 2,
      swatch: row.querySelector('i').style.backgroundColor.match(/\d+/g).map(Number),
    })),
  );
  await expect(slice(page)).toHaveAttribute('data-phase', 'drawn');
  for (const { row, swatch } of swatches) {
    const place = await placeOf(page, Number(lines[row][header.indexOf('extremum')]));
    const pixel = await slice(page)
      .locator('canvas')
      .first()
      .evaluate(
        (canvas: HTMLCanvasElement, { x, y }) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data].slice(0, 3),
        place,
      );
    const hueOf = (rgb) => rgb.map((channel) => (channel - Math.min(...rgb)) / (Math.max(...rgb) - Math.min(...rgb)));
    for (const [c, share] of hueOf(pixel).entries()) expect(Math.abs(share - hueOf(swatch)[c])).toBeLessThan(0.1);
  }

  await button(page, 'Export').click();
  const command = await page.locator('code.command').textContent();
  const project = await downloaded(page, () => button(page, 'Project as .treeline.json').click());
  writeFileSync(join(folder, project.name), project.buffer);
  await promisify(execFile)(
    process.execPath,
    [resolve('dist/lib/cli.js'), ...command.split(' ').slice(1), '--threads', '1'],
    { cwd: folder },
  );
  for (const { name, buffer } of [saved, csv])
    expect(readFileSync(join(folder, name), 'latin1'), command).toBe(buffer.toString('latin1'));
  return mask;
}

function actionsOn(page, pick) {
  const select = async (...modifiers) =>
    rows(page)
      .nth(pick(await rows(page).count()))
      .click({ modifiers });
  const press = async (name) => (await button(page, name).isEnabled()) && button(page, name).click();
  return {
    smooth: () => type(page, 'Smooth', [0.5, 1, 2][pick(3)]),
    floor: () => type(page, 'Floor value', 6 + pick(25)),
    threshold: () => type(page, 'Threshold', [8, 20, 45][pick(3)]),
    regions: () =>
      page.getByRole('radio', { name: ['Cores', 'Whole objects', 'Islands'][pick(3)], exact: true }).check(),
    name: async () => {
      await select();
      await page.getByRole('textbox', { name: /^Name of feature/ }).fill(`cone-${pick(100)}`);
      await page.keyboard.press('Enter');
    },
    drop: async () => (await rows(page).count()) > 2 && select().then(() => press('Drop')),
    join: async () => {
      await rows(page).first().click();
      await rows(page)
        .last()
        .click({ modifiers: ['Shift'] });
      await press('Join');
    },
    split: async (mask) => {
      await rows(page).first().click();
      await press('Split');
      for (const vertex of [mask.indexOf(1), mask.lastIndexOf(1)])
        await clickOn(slice(page), await placeOf(page, vertex));
      await button(page, 'Split into 2').click();
    },
    undo: () => page.keyboard.press('Control+z'),
    redo: () => page.keyboard.press('Control+Shift+z'),
    reload: async (mask) => {
      await open(page, CONES);
      await expect(page.getByText('Your earlier work on this data is back.')).toBeVisible();
      expect(int32s(await exported(page, 'Feature mask as .raw'))).toEqual(mask);
      await button(page, 'Prepare').click();
    },
  };
}

for (const seed of isThorough ? [1, 2] : [1])
  test(
    `the picture, the table, the mask and the command agree after random steps, seed ${seed}`,
    { tag: '@quick' },
    async ({ page }, info) => {
      test.slow(isThorough);
      let state = seed;
      const pick = (count) => Math.floor(count * noise(state++, seed, 0));
      const folder = info.outputPath();
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, CONES.name), CONES.buffer);
      await open(page, CONES);
      await button(page, 'Prepare').click();
      await type(page, 'Floor value', 10);
      await settled(page);
      await type(page, 'Threshold', 8);
      await page.getByRole('radio', { name: 'Whole objects' }).check();
      let mask = int32s(await exported(page, 'Feature mask as .raw'));

      const actions = actionsOn(page, pick);
      // Each once in a random order, or for a short run one of each sort.
      const sorts = [['join', 'drop', 'name'], ['split'], ['smooth', 'floor', 'threshold'], ['undo'], ['reload']];
      const left = isThorough ? Object.keys(actions) : sorts.map((sort) => sort[pick(sort.length)]);
      while (left.length) {
        const [name] = left.splice(pick(left.length), 1);
        await test.step(name, async () => {
          await expect(rows(page).first()).toBeVisible();
          await actions[name](mask);
          await settled(page);
          // A selection is drawn in other tints.
          if (await button(page, 'Clear').isEnabled()) await button(page, 'Clear').click();
          mask = await agreedMask(page, folder);
        });
      }
    },
  );

test('a core is split by two clicks in 3D, and a dropped one leaves the picture', async ({ page }) => {
  const rod = (x, y, z) => 100 * ball(1, (x - 14) / 12, (y - 7) / 5, (z - 7) / 5) + 60 * ball(4, x - 33, y - 7, z - 7);
  await openPeaks(page, nrrd('rod.nrrd', [40, 15, 15], rod), 2);
  await button(page, 'Look along y').click();
  await topArc(page, 2).click();
  await button(page, 'Drop').click();
  await expectFeatures(page, 1);
  const whole = await drawn(page);
  expect(whole.feature(2).count).toBeLessThan(20);
  const { x, y, width } = whole.feature(1);
  await topArc(page, 1).click();
  await button(page, 'Split').click();
  for (const side of [-1, 1]) await clickOn(volumeView(page), { x: x + (side * width) / 4, y });
  await button(page, 'Split into 2').click();
  await expectFeatures(page, 2);
  expect((await drawn(page)).feature(1).width).toBeLessThan(0.75 * width);
  const mask = int32s(await exported(page, 'Feature mask as .raw'));
  expect([8, 20].map((along) => mask[along + 40 * (7 + 15 * 7)]).sort()).toEqual([1, 2]);
});
