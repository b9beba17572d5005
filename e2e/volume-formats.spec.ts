import { gunzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import { unzipSync, unzlibSync } from 'fflate';
import { button, downloaded, exported, open, skipPicture, test } from './helpers/page.ts';
import { noise, nrrd } from './helpers/volumes.ts';

test("volumes are offered in the source's format first, and in any other by choice", async ({ page }) => {
  await skipPicture(page);
  await open(page, nrrd('turned.nrrd', [8, 4, 2], noise, 'space: LPS', 'space directions: (0,2,0) (-2,0,0) (0,0,3)'));
  const raw = (await exported(page, 'Labels as .raw')).buffer;
  expect(gunzipSync((await exported(page, 'Labels as .nii.gz')).buffer).subarray(352)).toEqual(raw);

  await button(page, 'Export').click();
  const menu = page.getByRole('region', { name: 'Export' });
  await expect(menu.getByRole('button', { name: /^Labels as/ })).toHaveText(['.nrrd', '.nii.gz', '.npy', '.raw']);
  await menu.getByRole('combobox', { name: 'Format of volumes' }).selectOption('.zarr.zip');
  await expect(menu).toContainText('not that the axes are turned');
  const zip = await downloaded(page, () => button(page, 'Labels as .zarr.zip').click());
  const files = unzipSync(zip.buffer);
  expect([zip.name, ...Object.keys(files)]).toEqual([
    'turned-labels.zarr.zip',
    '.zgroup',
    '.zattrs',
    '0/.zarray',
    '0/0/0/0',
  ]);
  expect(Buffer.from(unzlibSync(files['0/0/0/0']))).toEqual(raw);

  // The choice is still there when the menu opens again.
  const simplified = unzipSync((await exported(page, 'Simplified field as .zarr.zip')).buffer);
  expect(JSON.parse(Buffer.from(simplified['0/.zarray']).toString())).toMatchObject({ dtype: '<f4', shape: [2, 4, 8] });
});
