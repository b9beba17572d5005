import { type KeyboardEvent, type MouseEvent, type ReactElement, useEffect, useMemo, useRef } from 'react';
import { freshPen } from '../../render/canvas.ts';
import { FADED_HUE, HUE_COLOURS } from '../../render/colours.ts';
import { clamp, formatNumber } from '../numbers.ts';
import type { ColumnValues } from '../session/table-calls.ts';
import { selectFeature } from '../state/exploring.ts';
import { useView } from '../state/store.ts';
import { isAdditive, pointIn } from '../widgets/events.ts';
import type { Size } from '../widgets/useSize.ts';
import { columnScale } from './columnScale.ts';
import { titleOf } from './featureColumns.ts';
import { type ColumnPair, useColumnPair } from './useColumn.ts';

const MARGIN = { left: 60, right: 22, top: 8, bottom: 20 };
/** Between the axes and the outermost points. */
const INSET = 6;
const REACH = 12;
const MOST_RINGS = 500;

/** Each feature as a point of two of its columns. Those that conditions leave out are faint. */
export function ColumnPlot({ keys, size }: { keys: readonly string[]; size: Size }): ReactElement | undefined {
  const pair = useColumnPair(keys);
  if (!pair) return undefined;
  if (pair.all.includes(undefined))
    return <p className="empty">The table no longer has that column. Choose another.</p>;
  return <Points {...(pair as Plotted)} size={size} />;
}

type Plotted = Pick<ColumnPair, 'simplified'> & Record<'all' | 'chosen', ColumnValues[]>;

function Points({ simplified, all, chosen, size }: Plotted & { size: Size }): ReactElement {
  const isCurrent = useView((view) => view.simplified === simplified);
  const selected = useView((view) => view.selected.rows);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [left, bottom, right] = [MARGIN.left, size.height - MARGIN.bottom, size.width - MARGIN.right];
  const { across, up, x, y } = useMemo(() => {
    const [across, up] = all.map(({ values }) => columnScale(values));
    const x = (value: number): number => left + INSET + (right - left - INSET) * across.place(value);
    const y = (value: number): number => bottom - INSET - (bottom - MARGIN.top - INSET) * up.place(value);
    return { across, up, x, y };
  }, [all, left, bottom, right]);
  const [xs, ys] = chosen.map(({ values }) => values);

  useEffect(() => {
    const pen = freshPen(canvas.current as HTMLCanvasElement, size.width, size.height);
    const radius = all[0].values.length > 2000 ? 1.5 : 3;
    const draw = ([{ values: xs }, { values: ys }]: ColumnValues[], hueOf: (row: number) => number): void => {
      // A point that would cover another is spared, so the stronger feature shows.
      const taken = new Uint8Array(size.width * size.height);
      const paths = HUE_COLOURS.map(() => new Path2D());
      for (let row = 0; row < xs.length; row++) {
        const [atX, atY] = [x(xs[row]), y(ys[row])];
        const cell = 2 * (Math.round(atX / 2) + size.width * Math.round(atY / 2));
        if (taken[cell] !== 0) continue;
        taken[cell] = 1;
        paths[hueOf(row)].moveTo(atX + radius, atY);
        paths[hueOf(row)].arc(atX, atY, radius, 0, 2 * Math.PI);
      }
      for (const [hue, path] of paths.entries()) Object.assign(pen, { fillStyle: HUE_COLOURS[hue] }).fill(path);
    };
    pen.globalAlpha = 0.3;
    if (all !== chosen) draw(all, () => FADED_HUE);
    pen.globalAlpha = 1;
    draw(chosen, (row) => simplified.rowHues[row]);
  }, [all, chosen, simplified, size, x, y]);

  const onClick = (event: MouseEvent): void => {
    const point = pointIn(event.currentTarget, event);
    let best = { row: -1, distance: REACH };
    for (let row = 0; row < xs.length; row++) {
      const distance = Math.hypot(x(xs[row]) - point.x, y(ys[row]) - point.y);
      if (distance < best.distance) best = { row, distance };
    }
    if (isCurrent && best.row >= 0) selectFeature(best.row, isAdditive(event));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const move = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!move || !isCurrent) return;
    event.preventDefault();
    const values = event.key === 'ArrowRight' || event.key === 'ArrowLeft' ? xs : ys;
    const order = [...values.keys()].filter((row) => Number.isFinite(xs[row] + ys[row]));
    order.sort((a, b) => values[a] - values[b]);
    if (order.length) selectFeature(order[clamp(order.indexOf(selected.members[0]) + move, 0, order.length - 1)]);
  };

  const [xTitle, yTitle] = all.map(({ heading, key }) => titleOf(heading, key));
  const ringed = isCurrent ? selected.members.slice(0, MOST_RINGS) : [];
  return (
    <>
      <canvas ref={canvas} className="fill" style={size} />
      <svg
        {...size}
        className="diagram"
        role="application"
        aria-label={`${yTitle} against ${xTitle}. Arrow keys step through the features along each axis.`}
        aria-busy={!isCurrent}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys.
        tabIndex={0}
        onClick={onClick}
        onKeyDown={onKeyDown}
      >
        <path d={`M${left} ${MARGIN.top}V${bottom}H${right}`} fill="none" stroke="var(--line-strong)" />
        {across.marks(5).map((value) => (
          <g key={value} transform={`translate(${x(value)} ${bottom})`}>
            <path d="M0 0v4" stroke="var(--line-strong)" />
            <text y={14} textAnchor="middle">
              {formatNumber(value, across.high - across.low)}
            </text>
          </g>
        ))}
        {up.marks(4).map((value) => (
          <g key={value} transform={`translate(${left} ${y(value)})`}>
            <path d="M0 0h-4" stroke="var(--line-strong)" />
            <text x={-7} y={3.5} textAnchor="end">
              {formatNumber(value, up.high - up.low)}
            </text>
          </g>
        ))}
        {ringed
          .filter((row) => Number.isFinite(xs[row] + ys[row]))
          .map((row) => (
            <circle
              key={row}
              data-feature={row + 1}
              {...{ cx: x(xs[row]), cy: y(ys[row]), r: 5.5 }}
              fill={HUE_COLOURS[simplified.rowHues[row]]}
              stroke="var(--text)"
              strokeWidth={2}
            />
          ))}
      </svg>
    </>
  );
}
