// Statistics, and tables in Markdown.
import type { Run } from '../src/engine/types.ts';

export const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);

export function median(numbers: number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const geometricMean = (numbers: number[]): number => Math.exp(sum(numbers.map(Math.log)) / numbers.length);

/** From the least to the greatest, as a share of the median. */
export const spread = (numbers: number[]): number => (Math.max(...numbers) - Math.min(...numbers)) / median(numbers);

/**
 * The workers' time outside parallel loops, over their time inside. At two threads this bounds the serial share from
 * above: it counts what one thread does alone, every wait at the end of a loop, and the messages to and fro.
 */
export function serialShare({ threads, seconds, timeline }: Run): number {
  const busy = sum(timeline.map((span) => span.busy));
  return (threads * seconds - busy) / Math.max(1, threads - 1) / busy;
}

const unless = (value: number, text: string): string => (Number.isFinite(value) ? text : '');
export const seconds = (value: number): string => unless(value, value.toPrecision(3));
export const times = (value: number): string => unless(value, `${value.toFixed(value < 3 ? 2 : 1)}×`);
export const mebibytes = (bytes: number): string => String(Math.round(bytes / 2 ** 20));
export const percent = (value: number): string => unless(value, `${(100 * value).toFixed(value < 0.1 ? 1 : 0)}%`);

export function printTable(title: string, head: string[], rows: string[][]): void {
  const widths = head.map((name, i) => Math.max(3, name.length, ...rows.map((row) => row[i]?.length ?? 0)));
  const line = (cells: string[]): string =>
    `| ${widths.map((width, i) => (i ? (cells[i] ?? '').padStart(width) : cells[i].padEnd(width))).join(' | ')} |`;
  const rule = widths.map((width, i) => (i ? `${'-'.repeat(width - 1)}:` : '-'.repeat(width)));
  console.log(`\n${title}\n\n${[head, rule, ...rows].map(line).join('\n')}`);
}
