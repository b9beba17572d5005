/** Reads the page thread's work out of a Chromium trace, in CPU milliseconds, which leave out waiting for the GPU. */
import type { Browser, Page } from '@playwright/test';

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  ts: number;
  dur?: number;
  tdur?: number;
  args?: { data?: { message?: string } };
}

export interface Cost {
  /** All script, with the frames and worker replies that follow. */
  script: number;
  /** The most script without a break. */
  longestScript: number;
  /** The longest single task, with its style, layout and painting. */
  longestTask: number;
}

const CATEGORIES = ['devtools.timeline', 'disabled-by-default-devtools.timeline', 'v8.execute'];
const SCRIPT = new Set(['EvaluateScript', 'v8.evaluateModule', 'FunctionCall', 'RunMicrotasks']);
const MARK = 'next action';

/** What each action costs, up to the moment when the page is at rest again. */
export async function costsOf(browser: Browser, page: Page, actions: (() => Promise<unknown>)[]): Promise<Cost[]> {
  await browser.startTracing(page, { categories: CATEGORIES });
  for (const action of actions) {
    await page.evaluate((mark) => console.timeStamp(mark), MARK);
    await action();
    await atRest(page);
  }
  const events: TraceEvent[] = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const marks = events.filter(({ args }) => args?.data?.message === MARK).sort((a, b) => a.ts - b.ts);
  if (marks.length !== actions.length) throw new Error('The trace is incomplete.');
  const own = events.filter(({ pid, tid }) => pid === marks[0].pid && tid === marks[0].tid).sort((a, b) => a.ts - b.ts);
  return marks.map((mark, i) => costOf(own.filter(({ ts }) => ts >= mark.ts && ts < (marks[i + 1]?.ts ?? Infinity))));
}

function costOf(events: TraceEvent[]): Cost {
  const cost = { script: 0, longestScript: 0, longestTask: 0 };
  let countedUntil = 0;
  for (const { name, ts, dur = 0, tdur = dur } of events) {
    if (name === 'RunTask') cost.longestTask = Math.max(cost.longestTask, tdur / 1000);
    if (!SCRIPT.has(name) || ts < countedUntil) continue;
    cost.script += tdur / 1000;
    cost.longestScript = Math.max(cost.longestScript, tdur / 1000);
    countedUntil = ts + dur;
  }
  return cost;
}

/** Waits for the tree that was asked for, and half a second of prompt frames: none come while the browser rasterises. */
export function atRest(page: Page): Promise<void> {
  return page.evaluate(async () => {
    let promptSince = performance.now();
    for (let last = promptSince; last - promptSince < 500; last = performance.now()) {
      await new Promise((resolve) => setTimeout(requestAnimationFrame, 50, resolve));
      const behind = document.querySelector('[data-behind="true"]');
      if (behind || performance.now() - last > 150) promptSince = performance.now();
    }
  });
}
