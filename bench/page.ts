// How quick the built page is: npx tsx bench/page.ts VOLUME
import { gzipSync } from 'node:zlib';
import { type Browser, chromium, type Page } from '@playwright/test';
import { preview } from 'vite';
import { APP_FOLDER, launchOptions } from '../e2e/helpers/browser.ts';
import { atRest, type Cost, costsOf } from './page-trace.ts';

/** Places on the slider, from nearly all pruned to nothing. */
const PLACES = [0.8, 0.5, 0.3, 0.15, 0];
const REPEATS = 3;
const MIN_SIZE = 20;

function describe(costs: Cost[]): string {
  const times = costs.map(({ script }) => script).sort((a, b) => a - b);
  const longest = Math.max(...costs.map(({ longestScript }) => longestScript));
  return [times[times.length >> 1], times[times.length - 1], longest].map(Math.round).join(' / ');
}

async function firstScreen(page: Page, url: string): Promise<void> {
  const bodies: Promise<Buffer>[] = [];
  page.on('response', (response) => bodies.push(response.body()));
  await page.goto(url, { waitUntil: 'networkidle' });
  page.removeAllListeners('response');
  const bytes = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0);
  console.log(`First screen: ${(bytes / 1000).toFixed(0)} kB gzipped`);
}

async function opening(browser: Browser, page: Page, volume: string): Promise<void> {
  let seconds = 0;
  const open = async (): Promise<void> => {
    const start = performance.now();
    await page.locator('input[type="file"]').setInputFiles(volume);
    await page.locator('[data-arc], [role="alert"]').first().waitFor({ state: 'attached' });
    seconds = (performance.now() - start) / 1000;
  };
  const [{ longestTask }] = await costsOf(browser, page, [open]);
  for (const message of await page.getByRole('alert').allTextContents()) throw new Error(message);
  console.log(`Drop to result: ${seconds.toFixed(2)} s; longest task ${Math.round(longestTask)} ms`);
}

/** Real clicks, with no selector in the timed part, since finding an element runs script too. */
async function gestures(browser: Browser, page: Page, place: number): Promise<Record<string, string>> {
  const track = (await page.locator('.persistence-slider').boundingBox()) as DOMRect;
  const slideTo = (to: number): Promise<void> => page.mouse.click(track.x + 7 + to * (track.width - 14), track.y + 20);
  await slideTo(place);
  await atRest(page);
  const arcs = (await page.getByTestId('arc-count').innerText()).replace(/.* of | arcs?.*/g, '');
  const threshold = await page.locator('[aria-label="Threshold"]').inputValue();
  const targets = await page.locator('[data-arc]').evaluateAll((all) => all.map((arc) => arc.getBoundingClientRect()));
  const clicks = Array.from({ length: REPEATS }, (_, i) => {
    const { x, y, width, height } = targets[Math.floor((i * targets.length) / REPEATS)];
    return () => page.mouse.click(x + width / 2, y + height / 2);
  });
  const click = describe(await costsOf(browser, page, clicks));

  // Some steps change nothing, so each one here goes far enough to give another tree.
  const count = page.getByTestId('feature-count');
  const before = await count.innerText();
  let other = place + 0.02;
  for (await slideTo(other); other < 0.98 && (await count.innerText()) === before; await slideTo(other)) other += 0.02;
  await atRest(page);
  const steps = Array.from({ length: REPEATS }, (_, i) => () => slideTo(i % 2 ? other : place));
  return { threshold, arcs, 'slider step': describe(await costsOf(browser, page, steps)), click };
}

const [volume] = process.argv.slice(2);
if (!volume) {
  console.error('Usage: npx tsx bench/page.ts VOLUME, after npm run build');
  process.exit(2);
}
const server = await preview({ logLevel: 'error', build: { outDir: APP_FOLDER }, preview: { host: '127.0.0.1' } });
const browser = await chromium.launch(launchOptions());
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: 'block' });
  page.setDefaultTimeout(300_000);
  console.log(`Chromium ${browser.version()}. Tasks and script are in CPU time of the page's thread.`);
  await firstScreen(page, server.resolvedUrls?.local[0] as string);
  await opening(browser, page, volume);
  const rows = [];
  for (const place of PLACES) rows.push({ 'min. size': 0, ...(await gestures(browser, page, place)) });
  await page.getByLabel('Min. size').fill(String(MIN_SIZE));
  await page.keyboard.press('Enter');
  for (const place of [0, 0.5]) rows.push({ 'min. size': MIN_SIZE, ...(await gestures(browser, page, place)) });
  console.log('Milliseconds of script from a gesture until its last frame is drawn.');
  console.log(`Median of ${REPEATS} / worst / longest stretch without a break:`);
  console.table(rows);
} finally {
  await browser.close();
  await server.close();
}
