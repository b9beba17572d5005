import { execFileSync } from 'node:child_process';
import { appendFile, mkdir, rm, writeFile } from 'node:fs/promises';
import { chromium, expect } from '@playwright/test';
import { launchOptions } from './helpers/browser.ts';
import {
  arcs,
  button,
  choose,
  chooseKind,
  dragSlider,
  expectFeatures,
  exported,
  fileName,
  open,
  openPeaks,
  selection,
  setThreshold,
  settled,
  skipPicture,
  slider,
  test,
  topArc,
  volumeView,
} from './helpers/page.ts';
import { colourfulShare, pixels } from './helpers/pixels.ts';
import { blobs, noise, nrrd, sample } from './helpers/volumes.ts';

/** Writes a file, since Playwright is slow to pass a large one from memory. */
async function onDisk(info, { name, buffer }) {
  await mkdir(info.outputDir, { recursive: true });
  await writeFile(info.outputPath(name), buffer);
  return info.outputPath(name);
}
test.afterEach(() => rm(test.info().outputDir, { recursive: true, force: true }));

const slowFile = (info) => onDisk(info, nrrd('slow.nrrd', [160, 160, 160], noise));

const phaseShows = (page, words) =>
  page.waitForFunction((text) => document.querySelector('.progress')?.textContent.includes(text), words, {
    timeout: 60_000,
  });

test('Cancel keeps the work on screen, and a second file dropped mid-run wins', async ({ page }, info) => {
  await skipPicture(page);
  const slow = await slowFile(info);
  await openPeaks(page, blobs(), 4);
  await topArc(page, 2).click();
  for (const phase of ['slow.nrrd', 'Building', 'Ranking']) {
    await choose(page, slow);
    await phaseShows(page, phase);
    await page.keyboard.press('Escape');
    await settled(page);
    await expect(selection(page)).toContainText('Feature 2,');
    expect((await exported(page, 'Labels as .raw')).buffer).toHaveLength(4 * 32 ** 3);
  }
  await choose(page, slow);
  await expect(page.getByRole('main')).toHaveAttribute('aria-busy', 'true');
  await expect(page.getByRole('progressbar')).toBeVisible();
  await button(page, 'Cancel').click();
  await settled(page);
  await expect(fileName(page)).toHaveText('blobs.nrrd');

  await choose(page, slow);
  await phaseShows(page, 'Building');
  await choose(page, blobs(20, 1, 'second.nrrd'));
  await expect(fileName(page)).toHaveText('second.nrrd');
  await settled(page);
  await chooseKind(page, 'join');
  await expect(fileName(page)).toHaveText('second.nrrd');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('a worker that fails to start gives an error, and the next file opens', async ({ page, context }) => {
  await skipPicture(page);
  await context.route('**/session.worker-*.js', (route) => route.abort());
  await page.goto('./');
  await choose(page, blobs());
  await expect(page.getByRole('alert')).toContainText('blobs.nrrd: the computation failed');
  await context.unrouteAll();
  await choose(page, blobs());
  await expect(arcs(page).first()).toBeVisible();
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('without WebGL 2 the tree, the table and the exports work', async ({ baseURL, errors }) => {
  const browser = await chromium.launch(launchOptions('--disable-webgl2'));
  const page = await browser.newPage({ baseURL });
  errors.watch(page.context());
  await openPeaks(page, blobs(), 4);
  await expect(page.getByText('needs WebGL 2')).toBeVisible();
  await page.getByRole('button', { name: 'Feature 3' }).click();
  await expect(topArc(page, 3)).toHaveAttribute('aria-selected', 'true');
  expect((await exported(page, 'Branches as .csv')).buffer.toString().trim().split('\n')).toHaveLength(5);
  await browser.close();
});

test('ten files in a row leave memory flat', async ({ page, browser }, info) => {
  test.slow();
  const session = await browser.newBrowserCDPSession();
  const megabytes = async () => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    const sizes = execFileSync('ps', ['-o', 'rss=', '-p', processInfo.map(({ id }) => id).join()]).toString();
    return sizes.match(/\d+/g).reduce((sum, kilobytes) => sum + Number(kilobytes) / 1024, 0);
  };
  // Each file's samples and labels take 33 MB.
  const { buffer } = blobs(160, 0);
  await page.setViewportSize({ width: 1024, height: 600 });
  await page.goto('./');
  let afterThree = 0;
  for (let count = 1; count <= 10; count++) {
    await choose(page, await onDisk(info, { name: `${count}.nrrd`, buffer }));
    await expect(fileName(page)).toHaveText(`${count}.nrrd`);
    await expect.poll(async () => colourfulShare(await pixels(volumeView(page)))).toBeGreaterThan(0.001);
    if (count === 3) afterThree = await megabytes();
  }
  await expect.poll(megabytes).toBeLessThan(afterThree + 100);
});

test('a 512³ float32 volume completes', async ({ page }, info) => {
  test.setTimeout(240_000);
  const path = await onDisk(info, { name: 'large_512x512x512_float32.raw', buffer: '' });
  // Two crests and three troughs along each axis make 8 peaks and 27 pits; the main branch has one of each.
  const wave = Float32Array.from({ length: 512 }, (_, i) => Math.sin((i * Math.PI) / 256) ** 2);
  for (const height of wave)
    await appendFile(
      path,
      sample([512, 512, 1], (x, y) => wave[x] + wave[y] + height),
    );
  await page.goto('./');
  await choose(page, path);
  await expect(arcs(page).first()).toBeVisible({ timeout: 180_000 });
  await setThreshold(page, 'value', 0.5);
  await expectFeatures(page, 8 + 27 - 1);
  await expect.poll(async () => colourfulShare(await pixels(volumeView(page)))).toBeGreaterThan(0.001);
});

for (const helper of ['works', 'cannot start'])
  test(`a large tree ends where a quick drag does, and exports agree, when its worker ${helper}`, async ({
    page,
    context,
  }) => {
    if (helper !== 'works') await context.route('**/simplify.worker-*.js', (route) => route.abort());
    await open(page, nrrd('noise.nrrd', [400, 400, 1], noise));
    await expect(page.getByTestId('feature-count')).toHaveText(/of [2-9]\d,\d{3} /);
    for (const place of [0, 0.6, 0.1]) {
      await dragSlider(page, place);
      await page.mouse.up();
    }
    await setThreshold(page, 'keep', 7);
    await expectFeatures(page, 7);
    const rows = (await exported(page, 'Arcs as .csv')).buffer.toString().trim().split('\n');
    await expect(arcs(page)).toHaveCount(rows.length - 1);
  });

test('a comb 100,000 deep and a 2544 × 3056 image open', async ({ page }, info) => {
  await open(
    page,
    nrrd('comb.nrrd', [200_001, 1, 1], (i) => (i % 2 ? i : 1e6 - i)),
  );
  await chooseKind(page, 'split');
  await slider(page).press('Home');
  await expectFeatures(page, '100,001');
  // The first tooth stands alone on the root, with two samples. The others all hang from the second.
  await page
    .getByRole('option', { name: /of feature 2$/ })
    .last()
    .dispatchEvent('click', { altKey: true });
  await expect(selection(page)).toHaveText('199,999 arcs selected · 199,999 samples');

  await choose(
    page,
    await onDisk(
      info,
      nrrd('image.nrrd', [2544, 3056, 1], (x, y) => Math.sin(x / 200) * Math.sin(y / 300)),
    ),
  );
  await expect(fileName(page)).toHaveText('image.nrrd');
  await expect
    .poll(async () => colourfulShare(await pixels(page.getByRole('tabpanel', { name: 'Slices' }))))
    .toBeGreaterThan(0.02);
});

test('a large tree opens with its strongest features, says so, and goes down to 0 when asked', async ({
  page,
}, info) => {
  await skipPicture(page);
  await open(page, await onDisk(info, nrrd('large.nrrd', [256, 128, 128], noise)));
  await chooseKind(page, 'split');
  const note = page.getByText(/are computed when the slider goes below/);
  await expect(note).toBeVisible();
  await page.getByLabel('Min. size in samples').fill('');
  await page.keyboard.press('Enter');
  await setThreshold(page, 'keep', 5);
  await expectFeatures(page, 5);
  await expect(page.getByTestId('feature-count')).toHaveText(/^5 of [\d,]+\+/);
  await topArc(page, 2).click();
  const before = await exported(page, 'Arcs as .csv');

  await setThreshold(page, 'value', 0);
  await expect(page.getByTestId('feature-count')).toHaveText(/^([\d,]{7}) of \1( features)?$/, { timeout: 60_000 });
  await expectFeatures(page, '[\\d,]{7}');
  await expect(note).toBeHidden();
  await setThreshold(page, 'keep', 5);
  await expectFeatures(page, 5);
  await expect(selection(page)).toContainText('Feature 2,');
  expect(String((await exported(page, 'Arcs as .csv')).buffer)).toBe(String(before.buffer));
});

test('with a minimum size, the count is right before a large tree has followed the slider', async ({ page }, info) => {
  await skipPicture(page);
  await open(page, await onDisk(info, nrrd('large.nrrd', [256, 128, 128], noise)));
  await setThreshold(page, 'value', 0);
  await page.getByLabel('Min. size in samples').fill('2');
  await page.keyboard.press('Enter');
  const count = page.getByTestId('feature-count');
  await expect(count).toHaveText(/^[\d,]+ of [\d,]{7}( features)?$/, { timeout: 60_000 });
  await setThreshold(page, 'keep', 5);
  await expect(count).toHaveAttribute('data-behind', 'false', { timeout: 60_000 });

  await count.evaluate((element) => {
    const seen = new Set();
    const note = () => {
      const arcs = document.querySelector('[data-testid="arc-count"]').textContent.replace(/top .* of |\D/g, '');
      const features = element.querySelector('strong').textContent.replaceAll(',', '');
      seen.add(`${features} ${Math.round(arcs / 1000)}`);
      window.seen = [...seen].map((pair) => pair.split(' ').map(Number));
    };
    new MutationObserver(note).observe(document.body, { subtree: true, characterData: true, childList: true });
  });
  await setThreshold(page, 'keep', 400_000);
  await expect(count).toHaveAttribute('data-behind', 'false', { timeout: 60_000 });
  // Each is the count, and the tree's arcs in thousands: first the old tree, then its strongest branches, then all.
  const seen = (await page.evaluate('window.seen')).filter(([features]) => features > 5);
  const [features, arcs] = seen.at(-1);
  expect(features).toBeGreaterThan(150_000);
  expect(seen).toEqual([0, 2, arcs].map((thousands) => [features, thousands]));
  await expect(page.getByRole('table', { name: 'Features' })).toHaveAttribute('aria-rowcount', String(features + 1));
});
