/** Numbers as the page prints them. */

export const formatCount = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

/** Four significant digits, and more where a value is large beside the `span` in which it must be told apart. */
export function formatNumber(value: number, span = 0): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '–' : value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  const extra = span > 0 && size > span ? Math.floor(Math.log10(size / span)) : 0;
  const whole = size < 1e7 ? Math.floor(Math.log10(size)) + 1 : 0;
  const rounded = Number(value.toPrecision(Math.min(17, Math.max(4 + extra, whole))));
  return size >= 1e7 || (size < 1e-3 && size > 0) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** As `formatNumber`, with thousands set apart. */
export const formatAmount = (value: number): string =>
  Math.abs(value) >= 1000 && Math.abs(value) < 1e9 ? formatCount(Math.round(value)) : formatNumber(value);

export const formatSeconds = (seconds: number): string =>
  seconds < 1 ? `${(1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0)} ms` : `${seconds.toFixed(2)} s`;

/** About `count` round values from `low` to `high`. */
export function ticks(low: number, high: number, count: number): number[] {
  const rough = high / count - low / count;
  if (!(rough > 0)) return [low];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power * 1.4 >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const values = Array.from({ length: 2 * count + 2 }, (_, i) => (first + i) * step);
  return [...new Set(values)].filter((value) => value <= high + step / 1e6);
}

/** The value without the digits that lie below `step`. */
export function roundTo(value: number, step: number): number {
  if (!(step > 0)) return value;
  const power = Math.floor(Math.log10(step));
  return Number(`${Math.round(value / 10 ** power)}e${power}`) || 0;
}

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);
