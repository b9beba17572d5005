// From the drop to the tree on screen, beside the command's job: npx tsx bench/page-drop.ts KIND VOLUME...
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { Page } from '@playwright/test';
import { openFile, withPage } from './built-page.ts';
import { geometricMean, median, printTable, seconds } from './figures.ts';
import { runJob } from './job.ts';
import { lastWait, watchWaits } from './page-waits.ts';

const RUNS = 3;

/** A quick hand drags a file across the page for so long. The workers start meanwhile. */
const DRAG_MILLISECONDS = 300;

async function secondsToTree(page: Page, url: string, volume: string, isDragged: boolean): Promise<number> {
  await page.goto(url, { waitUntil: 'networkidle' });
  await page.evaluate('localStorage.clear()');
  await watchWaits(page);
  if (isDragged) {
    await page.evaluate("dispatchEvent(new DragEvent('dragenter'))");
    await page.waitForTimeout(DRAG_MILLISECONDS);
  }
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
  const ratios: number[][] = [];
  for (const volume of volumes) {
    const [jobs, ...drops]: number[][] = [[], [], []];
    for (let run = 0; run < RUNS; run++) {
      jobs.push(runJob(volume, kind, Math.min(availableParallelism(), 16)).seconds);
      for (const [i, times] of drops.entries())
        times.push(await secondsToTree(page, `${url}?kind=${kind}`, volume, i === 0));
    }
    const own = drops.map((times) => median(times) / median(jobs));
    ratios.push(own);
    const cells = drops.flatMap((times, i) => [seconds(median(times)), own[i].toFixed(2)]);
    rows.push([basename(volume), seconds(median(jobs)), ...cells]);
  }
  rows.push(['Mean', '', ...[0, 1].flatMap((i) => ['', geometricMean(ratios.map((own) => own[i])).toFixed(2)])]);
  printTable(
    `Drop to the ${kind} tree`,
    ['Volume', 'Job, s', 'Dragged, s', 'Ratio', 'No worker started, s', 'Ratio'],
    rows,
  );
});
