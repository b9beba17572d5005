import { expect, type Page } from '@playwright/test';
import { dicom } from '../test/io/files/dicom.ts';
import { GRIDS, MESHES } from '../test/io/files/examples.ts';
import { DIMS, file, VALUES } from '../test/io/files/field.ts';
import { lossyJpeg } from '../test/io/files/jpeg.ts';
import { arcs, choose, fileName, settled, skipPicture, tab, test } from './helpers/page.ts';
import type { TestFile } from './helpers/volumes.ts';

/** A case of each format, and of each codec that is loaded on demand. */
const CASES = [
  'NRRD, gzip',
  'NRRD, bzip2',
  'MetaImage',
  'NIfTI',
  'Analyze',
  'MRC',
  'FITS',
  'NumPy',
  'Gaussian cube',
  'raw',
  'VTK XML',
  'legacy VTK',
  'HDF5',
  'NetCDF',
  'raw, bzip2',
  'JPEG, lossless',
  'PNG',
  'TIFF, Zstandard',
  'zip',
  'DICOM, lossless JPEG',
  'DICOM, JPEG-LS',
  'DICOM, JPEG 2000',
];

const fact = (page: Page, name: string) => page.locator(`dt:text-is("${name}") + dd`);

let opened = 0;

/** Opens files under names of their own, so that the last result cannot be taken for theirs. */
async function expectToOpen(page: Page, files: TestFile[], size: string, range: string): Promise<void> {
  const prefix = `${++opened}_`;
  await choose(page, ...files.map(({ name, buffer }) => ({ name: prefix + name, mimeType: '', buffer })));
  await expect(fileName(page)).toHaveText(new RegExp(`^${prefix}`));
  await settled(page);
  await expect(arcs(page).first()).toBeAttached();
  if (!(await fact(page, 'Size').isVisible())) await tab(page, 'Data');
  await expect(fact(page, 'Size')).toContainText(size);
  await expect(fact(page, 'Values')).toHaveText(range);
}

test('a file of each format opens, with nothing fetched from elsewhere', async ({ page, context, baseURL }) => {
  await skipPicture(page);
  const requests: string[] = [];
  context.on('request', (request) => requests.push(request.url()));
  await page.goto('./');
  const range = `${Math.min(...VALUES)} to ${Math.max(...VALUES)}`;
  for (const name of CASES) await test.step(name, () => expectToOpen(page, GRIDS[name], DIMS.join(' × '), range));
  for (const [name, files] of Object.entries(MESHES))
    await test.step(name, () => expectToOpen(page, files, '2 triangles', '0 to 3'));
  const baseline = dicom([[]], { syntax: 'lossless JPEG', compress: () => lossyJpeg(8, 7, 5, [80, 400]) });
  await test.step('DICOM, baseline JPEG', () => expectToOpen(page, [file('a.dcm', baseline)], '7 × 5', '79 to 207'));
  expect(requests.filter((url) => /^https?:/.test(url) && !url.startsWith(baseURL))).toEqual([]);
});
