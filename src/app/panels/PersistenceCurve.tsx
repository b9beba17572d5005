import { type ReactElement, useMemo } from 'react';
import { countBelow } from '../../tree/nodes.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import { formatNumber, plural } from '../numbers.ts';
import { tenths } from '../widgets/glyphs.ts';
import type { Size } from '../widgets/useSize.ts';
import type { PersistenceScale } from './persistenceScale.ts';

/** Half the slider's thumb, which never reaches the track's ends. */
const INSET = 7;
const AXIS = 18;

interface Props {
  ranking: Ranking;
  scale: PersistenceScale;
  place: number;
  size: Size;
}

/** How many branches survive each threshold. A level stretch is a gap between noise and features. */
export function PersistenceCurve({ ranking, scale, place, size }: Props): ReactElement {
  const width = size.width - 2 * INSET;
  const floor = size.height - AXIS;
  const { outline, marks, counts } = useMemo(() => {
    const total = ranking.branches.leaf.length;
    const y = (count: number): number => tenths(floor - ((floor - 4) * Math.log(1.5 * count)) / Math.log(1.5 * total));
    let outline = `M0 ${y(total)}`;
    for (let x = 1; x <= width; x++)
      outline += `H${x}V${y(total - countBelow(ranking.history.level, scale.threshold(x / width)))}`;
    const marks = [{ value: 0, x: 0 }];
    const [first, last] = [1 / 50, 1].map((at) => Math.floor(Math.log10(scale.threshold(at))));
    for (const multiple of [1, 5, 2])
      for (let power = last; power >= first; power--) {
        const value = Number(`${multiple}e${power}`);
        const x = width * scale.place(value);
        if (x < width - 16 && marks.every((mark) => Math.abs(mark.x - x) > 44)) marks.push({ value, x });
      }
    const decades = [10, 1000, 100_000].filter((count) => count < total && y(count) > 18);
    return { outline: total ? outline : '', marks, counts: decades.map((count) => ({ count, y: y(count) })) };
  }, [ranking, scale, width, floor]);
  const area = outline && `${outline}V${floor}H0z`;
  return (
    <svg {...size} aria-hidden="true" className="curve">
      <clipPath id="kept">
        <rect x={place * width} width={size.width} height={size.height} />
      </clipPath>
      <g transform={`translate(${INSET})`}>
        <path d={area} fill="var(--raised)" />
        <path data-testid="persistence-curve" d={outline} fill="none" stroke="var(--line-strong)" />
        <g clipPath="url(#kept)">
          <path d={area} fill="var(--accent-soft)" />
          <path d={outline} fill="none" stroke="var(--accent)" strokeWidth={1.5} />
        </g>
        {counts.map(({ count, y }) => (
          <g key={count}>
            <path d={`M0 ${y}H${width}`} stroke="var(--line)" strokeDasharray="2 3" />
            <text x={8} y={y - 2}>
              {plural(count, 'feature')}
            </text>
          </g>
        ))}
        <path
          d={`M0 ${floor}H${width}${marks.map(({ x }) => `M${x} ${floor}v4`).join('')}`}
          stroke="var(--line-strong)"
        />
        {marks.map(({ value, x }) => (
          <text key={value} x={x} y={size.height - 2} textAnchor="middle">
            {formatNumber(value)}
          </text>
        ))}
      </g>
    </svg>
  );
}
