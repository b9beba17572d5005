// Puts the workers' reports together.
import { clock, type EndedTasks, type Job, type Report } from './job.ts';
import { PAGE_BYTES } from './memory.ts';
import type { Run } from './types.ts';

const MOST_SAMPLES = 400;

/** Counts down from all tasks at `start` to none. */
function remainingTasks(ended: EndedTasks[], start: number): Run['remaining'] {
  ended.sort((a, b) => a.time - b.time);
  let join = ended.reduce((sum, batch) => sum + batch.join, 0);
  let split = ended.reduce((sum, batch) => sum + batch.split, 0);
  const remaining = [{ time: start, join, split }];
  const stride = Math.ceil(ended.length / MOST_SAMPLES);
  ended.forEach((batch, index) => {
    join -= batch.join;
    split -= batch.split;
    // The last few tasks can take most of the time, so all of those are kept.
    const after = ended.length - 1 - index;
    if (after % stride === 0 || after < 32) remaining.push({ time: batch.time, join, split });
  });
  return remaining;
}

export function describeRun(job: Job, reports: Report[]): Run {
  const lead = reports[0].spans;
  const growth = lead.find(({ phase }) => phase === 'arc growth');
  // All of it falls in the first phase.
  const waited = Math.min(...reports.map((report) => report.waited));
  return {
    method: job.method,
    threads: job.threads,
    phases: Object.fromEntries(lead.map(({ phase, start, end }, i) => [phase, end - start - (i ? 0 : waited)])),
    memoryBytes: Math.max(...reports.map(({ peakPages }) => peakPages)) * PAGE_BYTES,
    longestTask: Math.max(...reports.map(({ longestTask }) => longestTask)),
    timeline: reports.flatMap(({ spans }) => spans),
    arcTasks: reports.map(({ ended }) => ended.reduce((sum, { join, split }) => sum + join + split, 0)),
    remaining: remainingTasks(
      reports.flatMap(({ ended }) => ended),
      growth?.start ?? 0,
    ),
    trunkShare: reports[0].result?.trunkShare ?? {},
    seconds: clock() - job.began - waited,
  };
}
