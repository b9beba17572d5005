// How quick the built page is: npx tsx bench/page.ts VOLUME [KIND]
import { gzipSync } from 'node:zlib';
import type { Browser, Page } from '@playwright/test';
import { openFile, withPage } from './built-page.ts';
import { atRest, type Cost, costsOf } from './page-trace.ts';
import { lastWait, type Wait, watchWaits } from './page-waits.ts';

/** Places on the slider, from nearly all pruned to nothing. */
const PLACES = [0.8, 0.5, 0.3, 0.15, 0];
const REPEATS = 3;
const MIN_SIZES = [20, 3];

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
  const open = (): Promise<void> => openFile(page, volume);
  const [{ longestTask }] = await costsOf(browser, page, [open]);
  console.log(`The longest task while it opens: ${Math.round(longestTask)} ms`);
  await watchWaits(page);
}

const median = (waits: Wait[], part: keyof Wait): number =>
  Math.round(waits.map((wait) => wait[part]).sort((a, b) => a - b)[waits.length >> 1]);

/** Without a graphics card, the last picture would take the cores from the next gesture. */
async function pictured(page: Page): Promise<void> {
  await atRest(page);
  await page.locator('[data-view="volume"][data-phase="drawn"]').waitFor();
}

/** Real clicks, with no selector in the timed part, since finding an element runs script too. */
async function gestures(browser: Browser, page: Page, place: number): Promise<Record<string, string>> {
  const track = (await page.locator('.persistence-slider').boundingBox()) as DOMRect;
  const slideTo = (to: number): Promise<void> => page.mouse.click(track.x + 7 + to * (track.width - 14), track.y + 20);
  await slideTo(place);
  await pictured(page);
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
  await pictured(page);
  const steps = Array.from({ length: REPEATS }, (_, i) => () => slideTo(i % 2 ? other : place));
  const step = describe(await costsOf(browser, page, steps));
  const waits: Wait[] = [];
  // Of the two ways, the one toward more branches is the slower.
  for (let i = 0; i < REPEATS; i++) {
    await slideTo(other);
    await pictured(page);
    await slideTo(place);
    await atRest(page);
    waits.push(await lastWait(page));
  }
  const wait = (['count', 'tree', 'settled'] as const).map((part) => median(waits, part)).join(' / ');
  return { threshold, arcs, 'wait for a step': wait, 'slider step': step, click };
}

const [volume, kind = 'contour'] = process.argv.slice(2);
if (!volume) {
  console.error('Usage: npx tsx bench/page.ts VOLUME [KIND], after npm run build');
  process.exit(2);
}
await withPage(async (page, url, browser) => {
  console.log(`Chromium ${browser.version()}. Tasks and script are in CPU time of the page's thread.`);
  await firstScreen(page, `${url}?kind=${kind}`);
  await opening(browser, page, volume);
  const setMinSize = async (samples: number): Promise<void> => {
    await page.getByLabel('Min. size').fill(String(samples));
    await page.keyboard.press('Enter');
  };
  const rows = [];
  await setMinSize(0);
  for (const place of PLACES) rows.push({ 'min. size': 0, ...(await gestures(browser, page, place)) });
  for (const samples of MIN_SIZES) {
    await setMinSize(samples);
    for (const place of [0, 0.5]) rows.push({ 'min. size': samples, ...(await gestures(browser, page, place)) });
  }
  console.log(
    `The wait, median of ${REPEATS}: milliseconds until the count / the drawing / all arcs have their numbers and targets.`,
  );
  console.log('The others: milliseconds of script from a gesture until its last frame is drawn.');
  console.log(`Median of ${REPEATS} / worst / longest stretch without a break:`);
  console.table(rows);
});
