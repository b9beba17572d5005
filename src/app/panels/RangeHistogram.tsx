import { type KeyboardEvent, type PointerEvent, type ReactElement, useMemo, useRef } from 'react';
import { clamp, formatNumber, roundTo } from '../numbers.ts';
import type { Bounds } from '../state/conditions.ts';
import { pointIn } from '../widgets/events.ts';
import { columnScale } from './columnScale.ts';

const [WIDTH, HEIGHT, SIDE, FOOT] = [380, 116, 16, 20];
const [INNER, BASE] = [WIDTH - 2 * SIDE, HEIGHT - FOOT];
const MOST_BINS = 48;
/** A press this many pixels from an end takes hold of it. */
const REACH = 8;
const MOVES: Record<string, number> = {
  ...{ ArrowLeft: -0.02, ArrowDown: -0.02, ArrowRight: 0.02, ArrowUp: 0.02 },
  ...{ PageDown: -0.1, PageUp: 0.1, Home: -1, End: 1 },
};
const ENDS = { from: 'Lower end', to: 'Upper end' } as const;
type End = keyof typeof ENDS;

interface Props {
  title: string;
  values: Float64Array;
  bounds: Bounds;
  onChange: (change: Bounds) => void;
}

/** A column's histogram, in which a range is dragged. An end that is taken to the edge is open. */
export function RangeHistogram({ title, values, bounds, onChange }: Props): ReactElement {
  const scale = useMemo(() => columnScale(values), [values]);
  const { low, high, isWhole } = scale;
  const bars = useMemo(() => {
    const usual = clamp(Math.round(2 * Math.sqrt(values.length)), 12, MOST_BINS);
    // Each of a few whole numbers has a bar at its own place.
    const steps = isWhole && !scale.isLogarithmic && high > low && high - low < 2 * usual ? high - low : 0;
    const counts = new Float64Array(steps ? steps + 1 : usual);
    for (const value of values) {
      const bin = steps ? value - low : Math.min(usual - 1, Math.floor(usual * scale.place(value)));
      if (Number.isFinite(value)) counts[bin]++;
    }
    const [most, width] = [Math.max(...counts), steps ? Math.min(INNER / steps, 2 * SIDE) : INNER / usual];
    const bar = (count: number, bin: number): string => {
      const left = SIDE + (steps ? (INNER * bin) / steps - width / 2 : bin * width);
      return count ? `M${left + 0.5} ${BASE}v${-Math.max(2, ((BASE - 6) * count) / most)}h${width - 1}V${BASE}z` : '';
    };
    return Array.from(counts, bar).join('');
  }, [values, scale, low, high, isWhole]);

  const placeOf = (end: End): number => {
    const value = bounds[end];
    return value === undefined ? Number(end === 'to') : clamp(scale.place(value), 0, 1);
  };
  const xOf = (end: End): number => SIDE + INNER * placeOf(end);
  const valueFor = (end: End, place: number): number | undefined => {
    if (end === 'from' ? place <= 0 : place >= 1) return undefined;
    const at = clamp(place, 0, 1);
    const value = roundTo(scale.valueAt(at), scale.valueAt(at + 1 / INNER) - scale.valueAt(at));
    return isWhole ? (end === 'from' ? Math.ceil : Math.floor)(value) : value;
  };
  const uncrossed = (end: End, value?: number): Bounds => ({
    [end]:
      value === undefined
        ? undefined
        : end === 'from'
          ? Math.min(value, bounds.to ?? Infinity)
          : Math.max(value, bounds.from ?? -Infinity),
  });

  const held = useRef<End | number>(0);
  const pointed = (event: PointerEvent): number => (pointIn(event.currentTarget, event).x - SIDE) / INNER;
  const onPointerDown = (event: PointerEvent): void => {
    const place = pointed(event);
    const away = (end: End): number => INNER * Math.abs(placeOf(end) - place);
    const nearer = away('from') < away('to') || place < placeOf('from') ? 'from' : 'to';
    held.current = bounds[nearer] !== undefined && away(nearer) < REACH ? nearer : place;
    // An open end is taken by its knob. Above that, a drag from the edge is a new range.
    if (away(nearer) < REACH && pointIn(event.currentTarget, event).y > BASE - REACH) held.current = nearer;
    event.currentTarget.setPointerCapture(event.pointerId);
  };
  const onPointerMove = (event: PointerEvent): void => {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const [start, place] = [held.current, pointed(event)];
    if (typeof start === 'string') onChange(uncrossed(start, valueFor(start, place)));
    else if (INNER * Math.abs(place - start) > 2)
      onChange({ from: valueFor('from', Math.min(start, place)), to: valueFor('to', Math.max(start, place)) });
  };
  const onKeyDown = (event: KeyboardEvent, end: End): void => {
    const move = MOVES[event.key];
    if (move) {
      const [now, next] = [bounds[end] ?? (end === 'from' ? low : high), valueFor(end, placeOf(end) + move)];
      // Rounding to a whole number must not undo the step.
      const value = isWhole && next === now ? now + Math.sign(move) : next;
      onChange(uncrossed(end, value));
    } else if (event.key === 'Delete' || event.key === 'Backspace') onChange({ [end]: undefined });
    else return;
    event.preventDefault();
  };

  const [left, right] = [bounds.from === undefined ? 0 : xOf('from'), bounds.to === undefined ? WIDTH : xOf('to')];
  return (
    // biome-ignore lint/a11y/useSemanticElements: it is a drawing.
    <svg
      width={WIDTH}
      height={HEIGHT}
      className="histogram diagram"
      role="group"
      aria-label={`Histogram of ${title}`}
      onPointerDown={onPointerDown}
      onPointerMove={onPointerMove}
    >
      <clipPath id="chosen-range">
        <rect x={left} width={Math.max(0, right - left)} height={BASE} />
      </clipPath>
      <path d={bars} fill="var(--line-strong)" opacity={0.45} />
      <path d={bars} fill="var(--accent)" clipPath="url(#chosen-range)" />
      <path d={`M${SIDE} ${BASE}h${INNER}`} stroke="var(--line-strong)" />
      {scale.marks(5).map((value) => (
        <g key={value} transform={`translate(${SIDE + INNER * scale.place(value)} ${BASE})`}>
          <path d="M0 0v4" stroke="var(--line-strong)" />
          <text y={17} textAnchor="middle">
            {formatNumber(value, high - low)}
          </text>
        </g>
      ))}
      {(['from', 'to'] as const).map((end) => (
        <g
          key={end}
          role="slider"
          tabIndex={0}
          aria-label={ENDS[end]}
          aria-valuemin={Math.min(low, bounds[end] ?? low)}
          aria-valuemax={Math.max(high, bounds[end] ?? high)}
          aria-valuenow={bounds[end] ?? (end === 'from' ? low : high)}
          aria-valuetext={String(bounds[end] ?? 'none')}
          transform={`translate(${xOf(end)} ${BASE})`}
          onKeyDown={(event) => onKeyDown(event, end)}
        >
          {bounds[end] !== undefined && <path d={`M0 0V${-BASE}`} />}
          <circle r={5.5} />
        </g>
      ))}
    </svg>
  );
}
