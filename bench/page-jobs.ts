// How long the page takes over a correction, a condition and a step in time: npx tsx bench/page-jobs.ts JOB FILE
import type { Page } from '@playwright/test';
import { openFile, withPage } from './built-page.ts';
import { median } from './figures.ts';
import { atRest } from './page-trace.ts';

const REPEATS = 7;

/** By the page's clock: from the last click or key until the count or the frame changes, and until the slices and the table follow. */
const WATCHER = `{
  const state = () => document.querySelector('[data-testid="feature-count"]').textContent +
    document.querySelector('[data-frame]')?.dataset.frame;
  let began, before;
  for (const type of ['click', 'keydown'])
    addEventListener(type, ({ timeStamp }) => {
      [began, before, window.waited] = [timeStamp, state(), {}];
    }, true);
  new MutationObserver(() => {
    if (!began || state() === before) return;
    window.waited.count ??= performance.now() - began;
    if (!document.querySelector('[data-slice][data-phase="drawing"]')) window.waited.slices ??= performance.now() - began;
    if (!document.querySelector('table[aria-busy="true"]')) window.waited.table ??= performance.now() - began;
  }).observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
}`;

type Action = (turn: number) => Promise<unknown>;

async function report(page: Page, name: string, action: Action, prepare?: Action): Promise<void> {
  const waits: Record<string, number>[] = [];
  for (let turn = 0; turn < REPEATS; turn++) {
    await prepare?.(turn);
    await atRest(page);
    await action(turn);
    await page.waitForFunction('window.waited.slices && window.waited.table');
    waits.push(await page.evaluate('window.waited'));
  }
  const parts = ['count', 'slices', 'table'].map(
    (part) => `${median(waits.map((wait) => wait[part])).toFixed(0)} ms to the ${part}`,
  );
  console.log(`${name}: ${parts.join(', ')}`);
}

const press = (page: Page, name: string): Promise<void> => page.getByRole('button', { name, exact: true }).click();

const JOBS: Record<string, { address: string; run(page: Page): Promise<void> }> = {
  edits: {
    address: 'kind=split&regions=basins&keep=1000',
    async run(page) {
      const rows = page.getByRole('table', { name: 'Features' }).locator('tbody tr');
      const selectOne = (): Promise<void> => rows.nth(1).click();
      const selectTwo = (): Promise<void> => selectOne().then(() => rows.nth(2).click({ modifiers: ['Shift'] }));
      await report(page, 'Drop', () => press(page, 'Drop'), selectOne);
      await report(page, 'Join', () => press(page, 'Join'), selectTwo);
      const slice = page.locator('[data-slice="z"]');
      async function markParts(turn: number): Promise<void> {
        if (turn > 0) await page.keyboard.press('Control+z');
        await atRest(page);
        // The crosshair goes to its extremum.
        await rows.nth(turn % 3).click();
        await press(page, 'Split');
        for (const key of ['Enter', 'ArrowRight', 'Enter']) await slice.press(key);
      }
      await report(page, 'Split', () => press(page, 'Split into 2'), markParts);
    },
  },
  where: {
    address: 'kind=split&regions=basins&keep=100000',
    async run(page) {
      await press(page, 'Samples');
      const type = (turn: number): Promise<void> => page.getByLabel('Samples from').fill(String(20 + 5 * turn));
      await report(page, 'A condition', () => page.keyboard.press('Enter'), type);
    },
  },
  frames: {
    address: 'kind=join&connectivity=full&periodic=x&persistence=200&regions=basins&reach=900&gap=2',
    async run(page) {
      await press(page, 'Track');
      await page
        .getByRole('status', { name: 'Tracks' })
        .getByText(/tracks of/)
        .waitFor();
      await report(page, 'The next frame', () => press(page, 'Next'));
    },
  },
};

const [job, file] = process.argv.slice(2);
if (!(job in JOBS) || !file) {
  console.error(`Usage: npx tsx bench/page-jobs.ts ${Object.keys(JOBS).join('|')} FILE, after npm run build`);
  process.exit(2);
}
await withPage(async (page, url) => {
  await page.goto(`${url}?${JOBS[job].address}`);
  await openFile(page, file);
  // Software drawing in 3D would take both cores.
  await page.getByRole('tab', { name: 'Slices', exact: true }).click();
  await page.evaluate(WATCHER);
  console.log(`${await page.getByTestId('feature-count').innerText()}; medians of ${REPEATS}`);
  await JOBS[job].run(page);
});
