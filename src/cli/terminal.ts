import type { Progress } from '../engine/types.ts';
import { timeLeft } from '../pipeline/tiles/meter.ts';

/** Names from files can hold line breaks and escape sequences. */
export const oneLine = (text: string): string => text.trim().replace(/[\p{Cc}\s]+/gu, ' ');

/** Replaces the line of progress, or without `text` clears it. Logs and pipes get none. */
export function showProgress(text = ''): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${oneLine(text)}`);
}

export const showFraction = ({ phase, fraction }: Progress): void =>
  showProgress(`${Math.round(100 * fraction)}% ${phase}`);

const [FIRST_REPORT, LONGEST_SILENCE] = [2000, 60_000];

/** Shows the progress of a long job with the time left. A log gets a line now and then. */
export function longProgress(): (progress: Progress) => void {
  let [last, pause] = [performance.now(), FIRST_REPORT];
  return ({ phase, fraction, secondsLeft }) => {
    const text = `${Math.floor(100 * fraction)}% ${phase}${secondsLeft === undefined ? '' : `, ${timeLeft(secondsLeft)}`}`;
    showProgress(text);
    if (process.stderr.isTTY || performance.now() < last + pause) return;
    console.error(`treeline: ${text}`);
    [last, pause] = [performance.now(), Math.min(2 * pause, LONGEST_SILENCE)];
  };
}

/** Called once the work has succeeded, so that a failure stays the only line on stderr. */
export function printNotes(notes: string[]): void {
  showProgress();
  for (const note of notes) console.error(oneLine(`treeline: note: ${note}`));
}

/** Prints names and values in two columns, leaving out the values that are undefined. */
export function printRows(rows: [string, string | number | undefined][]): void {
  const shown = rows.filter(([, value]) => value !== undefined);
  const width = Math.max(...shown.map(([name]) => name.length));
  for (const [name, value] of shown) console.log(`${name.padEnd(width)}  ${oneLine(String(value))}`);
}

/** One line of JSON. It keeps every digit of a 64-bit integer, and writes infinity as a number too large to hold. */
export function printJson(data: object): void {
  console.log(toJson(data));
}

function toJson(data: unknown): string {
  if (typeof data === 'bigint') return String(data);
  if (data === Infinity || data === -Infinity) return data > 0 ? '1e999' : '-1e999';
  if (Array.isArray(data)) return `[${data.map(toJson).join(',')}]`;
  if (typeof data !== 'object' || data === null) return JSON.stringify(data ?? null);
  const members = Object.entries(data).map(([name, value]) => `${JSON.stringify(name)}:${toJson(value)}`);
  return `{${members.join(',')}}`;
}
