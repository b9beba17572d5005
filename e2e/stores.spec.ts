import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { zipSync } from 'fflate';
import Blosc from 'numcodecs/blosc';
import { zip } from '../test/io/files/examples.ts';
import { file, pack, VALUES } from '../test/io/files/field.ts';
import { json, pyramid, zarr2, zarr3, zarray } from '../test/io/files/stores.ts';
import { plainHost } from './helpers/host.ts';
import { button, choose, exported, fileName, settled, skipPicture, test } from './helpers/page.ts';

/** Level 0 is too large to open, level 1 is in Blosc, and level 2 is a tiny copy. */
const image = [
  ...pyramid('cells.zarr/', 3),
  json('cells.zarr/0/.zarray', zarray({ shape: [9000, 9000, 9000] })),
  json('cells.zarr/1/.zarray', zarray({ chunks: [4, 5, 7], compressor: { id: 'blosc' } })),
  file('cells.zarr/1/0.0.0', await new Blosc().encode(pack('int16', VALUES))),
  json('cells.zarr/2/.zarray', zarray({ shape: [2, 3, 4], chunks: [2, 3, 4], compressor: null })),
  file('cells.zarr/2/0.0.0', pack('int16', VALUES.slice(0, 24))),
];

async function expectOpen(page: Page, name: string, size: string): Promise<void> {
  await expect(fileName(page)).toHaveText(name);
  await settled(page);
  await expect(page.getByText(size).first()).toBeVisible();
}

test('a Zarr store opens from a link, where a level of its pyramid is chosen', async ({ page, errors }) => {
  await skipPicture(page);
  // Only asking tells which version a store has, and whether it has labels.
  errors.allow(/404/);
  const site = await plainHost(...image);
  await page.goto(`./?url=${site.url}cells.zarr`);
  await expect(page.getByRole('alert')).toContainText('too large');
  await button(page, 'Level 1 (7x5x4)').click();
  await expectOpen(page, 'cells.zarr', '7 × 5 × 4');
  await page.getByLabel('Level').selectOption('2');
  await expectOpen(page, 'cells.zarr', '4 × 3 × 2');
  site.close();
});

test('a Zarr store opens as a folder, chosen or dropped, and as a zip', async ({ page }, info) => {
  await skipPicture(page);
  for (const { name, buffer } of [...zarr2('chosen.zarr'), ...zarr3('dropped.zarr')]) {
    await mkdir(dirname(info.outputPath(name)), { recursive: true });
    await writeFile(info.outputPath(name), buffer);
  }
  const chooser = page.waitForEvent('filechooser');
  await page.goto('./');
  await button(page, 'Choose a folder').click();
  await (await chooser).setFiles(info.outputPath('chosen.zarr'));
  await expectOpen(page, 'chosen.zarr', '7 × 5 × 4');

  await choose(page, { ...zip('a.zip', zarr2('zipped.zarr')), mimeType: '' });
  await expectOpen(page, 'a.zip/zipped.zarr', '7 × 5 × 4');

  const session = await page.context().newCDPSession(page);
  for (const name of ['dropped.zarr', 'chosen.zarr']) {
    const data = { items: [], files: [info.outputPath(name)], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
      if (type === 'dragOver') await expect(page.getByText('Drop to open')).toBeVisible();
    }
    await expectOpen(page, name, '7 × 5 × 4');
  }
});

test("a crop and a spacing are scaled to another of a pyramid's levels", async ({ page }) => {
  const level = (path: number, side: number) => [
    json(`a.zarr/${path}/.zarray`, zarray({ shape: [side, side, side], chunks: [side, side, side], compressor: null })),
    file(
      `a.zarr/${path}/0.0.0`,
      pack(
        'int16',
        Array.from({ length: side ** 3 }, (_, i) => (i * i) % 101),
      ),
    ),
  ];
  const store = [...pyramid('a.zarr/', 2), ...level(0, 16), ...level(1, 8)];
  await skipPicture(page);
  await page.goto('./?series=1&crop=1:6,2:6,0:3&spacing=2,4,6');
  await choose(page, file('a.zip', zipSync(Object.fromEntries(store.map(({ name, buffer }) => [name, buffer])))));
  await expect(page.getByText('5 × 4 × 3').first()).toBeVisible();
  await page.getByLabel('Level').selectOption('0');
  await expect(page.getByText('10 × 8 × 6').first()).toBeVisible();
  const { settings } = JSON.parse(String((await exported(page, 'Project as .treeline.json')).buffer));
  expect(settings).toMatchObject({ crop: '2:12,4:12,0:6', spacing: '1,2,3' });
});
