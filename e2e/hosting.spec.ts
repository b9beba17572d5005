import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import { APP_FOLDER } from './helpers/browser.ts';
import { plainHost } from './helpers/host.ts';
import {
  arcs,
  button,
  choose,
  exported,
  fileName,
  open,
  skipPicture,
  tab,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { colourfulShare, pixels } from './helpers/pixels.ts';
import { blobs, file, noise, sample } from './helpers/volumes.ts';

const header =
  'NRRD0004\ntype: float\ndimension: 3\nsizes: 9 8 7\nendian: little\nencoding: raw\ndata file: pair.bin\n';
let host: Awaited<ReturnType<typeof plainHost>>;
test.beforeEach(async () => {
  host = await plainHost(blobs(), file('pair.nhdr', header), file('pair.bin', sample([9, 8, 7], noise)));
});
test.afterEach(() => host.close());

test('the first screen loads under 200 kB gzipped, with its font, whose licence is beside it', {
  tag: '@quick',
}, async ({ page }) => {
  const bodies = [];
  page.on('response', (response) => bodies.push(response.body()));
  await page.goto('./', { waitUntil: 'networkidle' });
  await expect(page.getByText('Your files stay on this machine')).toBeVisible();
  const bytes = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0);
  expect(bytes).toBeGreaterThan(20_000);
  expect(bytes).toBeLessThan(200_000);
  const fonts = await page.evaluate(() =>
    [...document.fonts].filter((f) => f.status === 'loaded').map((f) => f.family),
  );
  expect(fonts).toEqual([expect.stringContaining('Inter')]);
  expect(await (await page.request.get('THIRD-PARTY-LICENSES.md')).text()).toContain('The Inter Project Authors');
});

test('?url= opens a linked file, and the data that a linked header names', async ({ page, errors }) => {
  await skipPicture(page);
  errors.allow(/404.*gone\.nrrd/);
  await page.goto(`./?url=${host.url}blobs.nrrd&downsample=2`);
  await expect(page.getByRole('region', { name: 'Field' })).toContainText('16 × 16 × 16');
  await page.goto(`./?url=${host.url}pair.nhdr`);
  await expect(page.getByRole('region', { name: 'Field' })).toContainText('9 × 8 × 7');
  await page.goto(`./?url=${host.url}gone.nrrd`);
  await expect(page.getByRole('alert')).toContainText('gone.nrrd: the server answered 404');
});

test('without shared memory it runs on one thread, and says so', async ({ page }) => {
  await page.goto(host.url);
  await expect(page.getByText('runs on one thread')).toBeVisible();
  await choose(page, blobs());
  await topArc(page, 2).dblclick();
  await expect(page.getByRole('list', { name: 'Contours' })).toContainText('triangles');
  await expect(page.getByText('runs on one thread')).toBeVisible();
  await tab(page, 'How it was computed');
  await expect(page.getByTestId('run-summary')).toContainText('on 1 thread,');
  await expect.poll(async () => colourfulShare(await pixels(volumeView(page)))).toBeGreaterThan(0.001);
});

const builtFiles = () =>
  readdirSync(APP_FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(?!md$)\w+$/.test(name) && name !== 'service-worker.js')
    .map((name) => ({ name, bytes: statSync(join(APP_FOLDER, name)).size }));

const keptFiles = (page) =>
  page.evaluate(async () => (await (await caches.open((await caches.keys())[0])).keys()).length);

test.describe('with the service worker', () => {
  test.use({ serviceWorkers: 'allow' });

  test('a plain host gets threads after one reload, and works offline after one visit', async ({ page }) => {
    let loads = 0;
    page.on('request', (request) => (loads += Number(request.isNavigationRequest())));
    await page.goto(host.url);
    await expect(page.getByText('Your files stay on this machine')).toBeVisible();
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect(loads).toBe(2);

    const built = builtFiles();
    expect(built.map(({ name }) => name)).toContain('manifest.webmanifest');
    await expect.poll(() => keptFiles(page)).toBe(built.length);
    host.close();
    await page.reload();
    const fetched = await page.evaluate(
      (files) => Promise.all(files.map(async ({ name }) => ({ name, bytes: (await (await fetch(name)).blob()).size }))),
      built,
    );
    expect(fetched).toEqual(built);
    await choose(page, blobs());
    await tab(page, 'How it was computed');
    await page.getByLabel('Threads').selectOption('2');
    await expect(page.getByTestId('run-summary')).toContainText('on 2 threads');
    await expect.poll(async () => colourfulShare(await pixels(volumeView(page)))).toBeGreaterThan(0.001);
    expect(loads).toBe(3);
  });

  for (const failure of ['answers 503', 'hangs'] as const)
    test(`the offline copy is used when the host ${failure}`, async ({ page }) => {
      await skipPicture(page);
      await page.goto(host.url);
      await expect(page.getByText('Your files stay on this machine')).toBeVisible();
      await expect.poll(() => keptFiles(page)).toBe(builtFiles().length);
      host.fail(failure);
      await page.reload();
      await choose(page, blobs());
      await expect(arcs(page).first()).toBeAttached();
    });

  test('the browser offers to install the page, which then starts where it was found', async ({ page, context }) => {
    await page.goto(`${host.url}?kind=split`);
    await expect(page.getByText('Your files stay on this machine')).toBeVisible();
    const session = await context.newCDPSession(page);
    const { errors, manifest } = await session.send('Page.getAppManifest');
    expect(errors).toEqual([]);
    expect(manifest).toMatchObject({ name: 'Treeline', startUrl: host.url, scope: host.url, display: 'kStandalone' });
    const sizes = await page.evaluate(
      (icons) =>
        Promise.all(icons.map(async ({ url }) => (await createImageBitmap(await (await fetch(url)).blob())).width)),
      manifest.icons,
    );
    expect(sizes).toEqual([192, 512]);
    // Every test runs in a private window.
    const { installabilityErrors } = await session.send('Page.getInstallabilityErrors');
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  });

  test('the page asks nothing of another origin, and sends nothing', async ({ page, context, baseURL }) => {
    const requests = [];
    context.on('request', (request) => requests.push(`${request.method()} ${request.url().replace(/^blob:/, '')}`));
    await open(page, blobs());
    await arcs(page).first().dblclick();
    await tab(page, 'Slices');
    await exported(page, 'Labels as .nii.gz');
    await button(page, 'Open').click();
    await page.getByRole('button', { name: 'Terrain' }).click();
    await expect(fileName(page)).toContainText(/terrain/i);
    expect(requests.length).toBeGreaterThan(5);
    expect(requests.filter((request) => !request.startsWith(`GET ${baseURL}`))).toEqual([]);
  });
});
