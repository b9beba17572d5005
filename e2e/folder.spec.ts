import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, type Page } from '@playwright/test';
import { encode } from 'fast-png';
import { unzipSync, zipSync } from 'fflate';
import { violations } from './helpers/axe.ts';
import {
  button,
  choose,
  downloaded,
  drop,
  expectFeatures,
  fileName,
  setThreshold,
  settled,
  skipPicture,
  test,
} from './helpers/page.ts';
import { ball, file, noise, nrrd, type TestFile } from './helpers/volumes.ts';

/** A row of `count` bright spots on a noisy ground. */
function spots(name: string, count: number, width = 96): TestFile {
  const data = Uint8Array.from({ length: width * 24 }, (_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    return 5 * noise(x, y, count) + (x < 16 * count ? (150 + 10 * count) * ball(6, (x % 16) - 8, y - 12) : 0);
  });
  return file(name, encode({ width, height: 24, data, channels: 1 }));
}

const SETTINGS = { kind: 'split', floor: 'otsu', persistence: '20', regions: 'basins' };
const ADDRESS = `./?${new URLSearchParams(SETTINGS)}`;

const list = (page: Page) => page.getByRole('complementary', { name: 'More files' });
const outcome = (page: Page) => page.getByRole('status', { name: 'Outcome' });
const rowOf = (page: Page, name: string) => list(page).locator('tbody', { hasText: name });

async function runOn(page: Page, what: 'a folder' | 'files', files: string | TestFile[]): Promise<void> {
  await button(page, 'Run on more files').click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, `Run on ${what}`).click()]);
  await chooser.setFiles(files);
}

async function openOne(page: Page): Promise<void> {
  await page.goto(ADDRESS);
  await choose(page, spots('first.png', 2));
  await expectFeatures(page, 2);
}

test.beforeEach(({ page }) => skipPicture(page));

test(
  'a folder gives the bytes of the command, names a damaged file, and opens a row',
  { tag: '@quick' },
  async ({ page }, info) => {
    const folder = info.outputPath('plate');
    mkdirSync(folder, { recursive: true });
    const damaged = file('b.png', spots('b.png', 4).buffer.subarray(0, 200));
    for (const { name, buffer } of [spots('a.png', 3), damaged, spots('c.png', 5, 120), file('notes.txt', 'Monday')])
      writeFileSync(join(folder, name), buffer);

    await openOne(page);
    await runOn(page, 'a folder', folder);
    await expect(outcome(page)).toHaveText('8 features in 2 files. 1 file failed.');
    await expect(rowOf(page, 'a.png').getByRole('cell')).toHaveText(['3', /^\d+/]);
    await expect(rowOf(page, 'b.png')).toContainText(/failed.*(damaged|truncated)/);
    await expect(fileName(page)).toHaveText('first.png');

    const format = await list(page).getByRole('combobox', { name: 'Masks' }).inputValue();
    const flags = Object.entries(SETTINGS).flatMap(([name, value]) => [`--${name}`, value]);
    const outputs = ['--features', 'table.csv', '--summary', 'summary.csv', '--mask', `plate-masks/{name}${format}`];
    const call = [resolve('dist/lib/cli.js'), 'tree', 'plate', '--each', ...flags, ...outputs];
    await expect(promisify(execFile)(process.execPath, call, { cwd: info.outputPath() })).rejects.toThrow(/b\.png/);
    for (const what of ['table', 'summary']) {
      const saved = await downloaded(page, () => button(page, `Save the ${what}`).click());
      expect(saved.buffer.toString()).toBe(readFileSync(info.outputPath(`${what}.csv`), 'utf8'));
    }
    const masks = unzipSync((await downloaded(page, () => button(page, 'Save the masks').click())).buffer);
    expect(Object.keys(masks)).toEqual(
      readdirSync(info.outputPath('plate-masks')).map((name) => `plate-masks/${name}`),
    );
    expect(Object.keys(masks)).toHaveLength(2);
    for (const [path, bytes] of Object.entries(masks))
      expect(Buffer.from(bytes).equals(readFileSync(info.outputPath(path))), path).toBe(true);

    await setThreshold(page, 'keep', 1);
    await expect(list(page)).toContainText('The settings have changed');
    await button(page, 'c.png').click();
    await expect(fileName(page)).toHaveText('plate/c.png');
    await expectFeatures(page, 5);
    await expect(button(page, 'c.png')).toHaveAttribute('aria-current', 'true');
    await expect(list(page)).not.toContainText('The settings have changed');
    await expect(button(page, 'Save the table')).toBeEnabled();
  },
);

test('images that were stacked can be taken one by one, without some', async ({ page }) => {
  await page.goto(ADDRESS);
  await drop(page, spots('well1.png', 1), spots('well2.png', 2), spots('well3.png', 3));
  await expect(page.getByText('were stacked as slices')).not.toContainText('--');
  await button(page, 'Take them one by one').click();
  await expectFeatures(page, 1);
  await page.getByRole('textbox', { name: 'Skip names with' }).fill('WELL2');
  await button(page, 'Run on 2 files').click();
  await expect(outcome(page)).toHaveText('4 features in 2 files.');
  const summary = await downloaded(page, () => button(page, 'Save the summary').click());
  expect(summary.buffer.toString().match(/well\d/g)).toEqual(['well1', 'well3']);
  expect(await violations(page)).toEqual([]);

  await button(page, 'well1.png').focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expectFeatures(page, 3);
  await button(page, 'Close the list').click();
  await expect(list(page)).toHaveCount(0);
  await expect(fileName(page)).toHaveText('well3.png');
});

test('images of different shapes can be taken one by one, also out of a zip', async ({ page }) => {
  const images = [spots('well1.png', 1), spots('well2.png', 4, 80)];
  const zip = file('wells.zip', zipSync(Object.fromEntries(images.map(({ name, buffer }) => [name, buffer]))));
  for (const given of [images, [zip]]) {
    await page.goto(ADDRESS);
    await choose(page, ...given);
    await expect(page.getByRole('alert')).toContainText('does not match');
    await button(page, 'Take them one by one').click();
    await expectFeatures(page, 1);
    await button(page, 'Run on 2 files').click();
    await expect(outcome(page)).toHaveText('5 features in 2 files.');
    await button(page, 'well2.png').click();
    await expectFeatures(page, 4);
  }
});

test('a run can be cancelled and run again, and masks of one name are refused', async ({ page }) => {
  await openOne(page);
  // The run's worker never starts, so the run is under way for as long as the test needs.
  await page.evaluate(() => {
    const { Worker } = window;
    window.Worker = function idle(url, options) {
      if (!String(url).includes('session.worker')) return new Worker(url, options);
      window.Worker = Worker;
      return new Worker('data:text/javascript,');
    } as never;
  });
  await runOn(page, 'files', [spots('a.png', 3), nrrd('a.nrrd', [16, 16, 1], (x, y) => 99 * ball(6, x - 8, y - 8))]);
  await expect(outcome(page)).toHaveText('0 of 2 files');
  await expect(page.getByRole('progressbar', { name: 'Files done' })).toBeVisible();
  await settled(page);
  await button(page, 'Cancel').click();
  await expect(outcome(page)).toHaveText('Cancelled after 0 of 2 files.');
  await expect(button(page, 'Save the table')).toHaveCount(0);

  await button(page, 'Run on 2 files').click();
  await expect(list(page).getByRole('alert')).toContainText(/a\.nrrd and a\.png.*“Masks” to none/);
  await list(page).getByRole('combobox', { name: 'Masks' }).selectOption('none');
  await button(page, 'Run on 2 files').click();
  await expect(outcome(page)).toHaveText('4 features in 2 files.');
  await expect(button(page, 'Save the masks')).toBeDisabled();
});
