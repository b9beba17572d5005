// From the drop to the tree on screen, beside the command's job: npx tsx bench/page-drop.ts KIND VOLUME...
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { Page } from '@playwright/test';
import { openFile, withPage } from './built-page.ts';
import { geometricMean, median, printTable, seconds } from './figures.ts';
import { runJob } from './job.ts';
import { lastWait, watchWaits } from './page-waits.ts';

const RUNS = 3;

/** No worker is started beforehand, as they are while a file is dragged or picked. */
async function secondsToTree(page: Page, url: string, volume: string): Promise<number> {
  await page.goto(url, { waitUntil: 'networkidle' });
  await page.evaluate('localStorage.clear()');
  await watchWaits(page);
  await openFile(page, volume);
  const { tree } = await lastWait(page);
  // The picture would take the cores from the next job.
  await page.goto('about:blank');
  await page.waitForTimeout(2000);
  return tree / 1000;
}

const [kind, ...volumes] = process.argv.slice(2);
await withPage(async (page, url) => {
  const rows: string[][] = [];
  const ratios: number[] = [];
  for (const volume of volumes) {
    const [jobs, drops]: number[][] = [[], []];
    for (let run = 0; run < RUNS; run++) {
      jobs.push(runJob(volume, kind, Math.min(availableParallelism(), 16)).seconds);
      drops.push(await secondsToTree(page, `${url}?kind=${kind}`, volume));
    }
    const ratio = median(drops) / median(jobs);
    ratios.push(ratio);
    rows.push([basename(volume), seconds(median(jobs)), seconds(median(drops)), ratio.toFixed(2)]);
  }
  rows.push(['Mean', '', '', geometricMean(ratios).toFixed(2)]);
  printTable(`Drop to the ${kind} tree`, ['Volume', 'Job, s', 'Page, s', 'Ratio'], rows);
});
