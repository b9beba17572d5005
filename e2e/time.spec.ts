import { execFile } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, type Page } from '@playwright/test';
import {
  button,
  choose,
  expectFeatures,
  exported,
  selection,
  setThreshold,
  settled,
  tab,
  test,
  volumeView,
} from './helpers/page.ts';
import { ball, file, sample } from './helpers/volumes.ts';

/** One cone fades while another grows past it. Frame 3 has nothing above the floor, and frame 4 no sample at all. */
const CONES = file(
  'cones.nrrd',
  'NRRD0004\ntype: float\ndimension: 4\nsizes: 48 24 1 8\nendian: little\nencoding: raw\n\n',
  sample([48, 24, 8], (x, y, t) => {
    const cones = Math.max((90 - 8 * t) * ball(7, x - 8 - t, y - 7), (40 + 8 * t) * ball(7, x - 38 + t, y - 16));
    return t === 4 ? Number.NaN : t === 3 ? cones / 100 : cones;
  }),
);
const SETTINGS = 'kind=split&floor=5&persistence=10&regions=basins';

const expectFrame = (page: Page, frame: number) =>
  expect(page.getByRole('region', { name: 'Time' })).toHaveAttribute('data-frame', String(frame));
const told = (page: Page) => page.getByRole('status', { name: 'Tracks' });
const plot = (page: Page) => page.getByRole('application', { name: /^Tracks against time/ });

async function type(page: Page, name: string | RegExp, text: string) {
  const box = page.getByRole('textbox', { name, exact: true });
  await box.fill(text);
  await box.press('Enter');
}

async function openCones(page: Page, more = '') {
  await page.goto(`./?${SETTINGS}${more}`);
  await choose(page, CONES);
  await settled(page);
}

test(
  'tracks keep a name and a selection through empty frames, and are saved with the bytes of the command',
  { tag: '@quick' },
  async ({ page }, info) => {
    await openCones(page);
    await button(page, 'Tracking options').click();
    await type(page, 'Gap', '2');
    await button(page, 'Track').click();
    await expect(told(page)).toHaveText('2 tracks of 12 features, 0 splits, 0 merges');
    await plot(page).press('ArrowDown');
    await expect(selection(page)).toContainText('Feature 1');
    await type(page, /name/i, 'Ada');

    await type(page, 'Frame', '3');
    await expectFrame(page, 3);
    await expectFeatures(page, 0);
    await button(page, 'Play').click();
    await expectFrame(page, 7);
    await expect(selection(page)).toContainText(/Ada|Feature 2/);
    await expect(page.getByRole('textbox', { name: /name/i })).toHaveValue('Ada');
    await expect(told(page)).toHaveText('Track 1 (Ada), frames 0 to 7');
    await expect(page.getByRole('status', { name: 'In this frame' })).toHaveText('34');
    await expect(page.getByRole('alert')).toHaveCount(0);

    const saved = {
      tracks: await exported(page, 'Tracks as .csv'),
      features: await exported(page, 'Features of all frames as .csv'),
      mask: await exported(page, 'Track mask as .nrrd'),
    };
    await writeFile(info.outputPath(CONES.name), CONES.buffer);
    const flags = `${SETTINGS}&frames=all&gap=2`.split('&').map((setting) => `--${setting}`);
    const outputs = Object.entries(saved).map(([output, { name }]) => `--${output}=${name}`);
    const call = [resolve('dist/lib/cli.js'), 'tree', CONES.name, '--track', '--threads=1', ...flags, ...outputs];
    await promisify(execFile)(process.execPath, call, { cwd: info.outputPath() });
    for (const { name, buffer } of Object.values(saved)) expect(buffer).toEqual(await readFile(info.outputPath(name)));
  },
);

test('an address and a project ask for tracks, and other settings put them out of date', async ({ page }) => {
  await openCones(page, '&frames=1:&track&reach=6&gap=2');
  await expect(told(page)).toContainText('2 tracks of 10 features');
  await expectFrame(page, 1);
  await button(page, 'Next').click();
  await expectFrame(page, 2);
  await expect(button(page, 'Undo')).toBeDisabled();

  await setThreshold(page, 'value', 45);
  await expect(page.getByText('The tracks are out of date')).toBeVisible();
  await button(page, 'Undo').click();
  await expect(told(page)).toContainText('2 tracks of 10 features');

  const project = await exported(page, 'Project as .treeline.json');
  await page.evaluate(() => localStorage.clear());
  await page.goto('./');
  await choose(page, CONES, file(project.name, project.buffer));
  await expect(told(page)).toContainText('2 tracks of 10 features');
  await expectFrame(page, 2);
});

test('every panel can show an empty frame', async ({ page }) => {
  await openCones(page);
  await tab(page, '3D and slices');
  for (const frame of [3, 4]) {
    await type(page, 'Frame', String(frame));
    await expectFrame(page, frame);
    await expect(volumeView(page)).toHaveAttribute('data-phase', 'drawn');
    for (const name of ['Diagram', 'Contours', 'Data', 'How it was computed', 'Features']) await tab(page, name);
    await expectFeatures(page, 0);
  }
  await button(page, 'Next').click();
  await expectFeatures(page, 2);
});

test('the storms merge and split, and a click on a track goes to its feature', async ({ page }) => {
  await page.goto('./');
  await page.getByRole('button', { name: /^Storms/ }).click();
  await button(page, 'Track').click();
  await expect(told(page)).toHaveText(/^6 tracks of \d+ features, 1 split, 1 merge$/);
  const { width } = await plot(page).boundingBox();
  await plot(page).click({ position: { x: width - 14, y: 10 } });
  await expectFrame(page, 47);
  await expect(page.getByRole('region', { name: 'Time' })).toContainText('2030-06-01 19:50');
  await expect(selection(page)).toContainText('Feature');
  await expect(told(page)).toHaveText('Track 1, frames 0 to 47');
});

test('numbered data sets are offered as frames, and a .pvd gives them its times', async ({ page }) => {
  const image = (t) =>
    file(
      `step${t}.vti`,
      '<VTKFile type="ImageData"><ImageData WholeExtent="0 2 0 1 0 0"><Piece Extent="0 2 0 1 0 0"><PointData>',
      `<DataArray type="Float32" Name="p" format="ascii">0 1 2 3 4 ${9 + t}</DataArray>`,
      '</PointData></Piece></ImageData></VTKFile>',
    );
  const steps = [0, 1, 2].map(image);
  await page.goto('./?kind=split');
  await choose(page, ...steps);
  await button(page, 'Take them as frames').click();
  await button(page, 'Track').click();
  await expect(told(page)).toContainText('1 track of 3 features');

  const listed = steps.map(({ name }, t) => `<DataSet timestep="${t / 4}" file="${name}"/>`).join('');
  const list = file('run.pvd', `<VTKFile type="Collection"><Collection>${listed}</Collection></VTKFile>`);
  await choose(page, list, ...steps);
  await expect(button(page, 'Track')).toBeVisible();
  await button(page, 'Next').click();
  await expectFrame(page, 1);
  await expect(page.getByRole('region', { name: 'Time' })).toContainText('t = 0.25');
});
