import type { ReactElement } from 'react';
import type { Histogram } from '../../field/histogram.ts';
import { valueAtHeight } from '../../tree/layout/layout.ts';
import { formatNumber, ticks } from '../numbers.ts';
import { cutOffOf } from '../state/preparing.ts';
import { useView } from '../state/store.ts';
import { tenths } from '../widgets/glyphs.ts';
import type { Size } from '../widgets/useSize.ts';
import { type Plot, valueAtY, yOfValue } from './plot.ts';
import { HISTOGRAM_WIDTH, MARGIN } from './viewport.ts';

const BARS_START = MARGIN.left - HISTOGRAM_WIDTH - 2;
/** Bins are taken together until a bar is this many pixels thick. */
const THINNEST_BAR = 2;
const TAG_INSET = 9;

/** Lengths go by the logarithm, since a background outnumbers what stands on it. */
function outline({ range, counts }: Histogram, scene: Plot, height: number): string {
  const edge = (bin: number): number => yOfValue(scene, valueAtHeight(range, bin / counts.length));
  const together = Math.max(1, Math.ceil(THINNEST_BAR / (edge(0) - edge(1))));
  const bars: { top: number; bottom: number; count: number }[] = [];
  for (let bin = 0; bin < counts.length; bin += together) {
    const count = counts.subarray(bin, bin + together).reduce((sum, more) => sum + more, 0);
    const [top, bottom] = [Math.max(edge(Math.min(bin + together, counts.length)), 0), Math.min(edge(bin), height)];
    if (top < bottom) bars.push({ top, bottom, count });
  }
  if (!bars.length) return '';
  const most = Math.log1p(Math.max(1, ...bars.map(({ count }) => count)));
  const steps = bars.map(
    ({ top, count }) => `H${tenths(BARS_START + (HISTOGRAM_WIDTH * Math.log1p(count)) / most)}V${tenths(top)}`,
  );
  return `M${BARS_START} ${tenths(bars[0].bottom)}${steps.join('')}H${BARS_START}z`;
}

/** The values up the tree's side, and how many samples have each. */
export function ValueAxis({ scene, size }: { scene: Plot; size: Size }): ReactElement {
  // The histogram is of the values that a floor cuts, and a tree of distances has another axis.
  const histogram = useView(({ work }) => (work.recipe.distance ? undefined : work.prepared.histogram));
  const { floor, ceiling } = useView((view) => view.work.prepared.limits);
  const unset = useView(({ work }) => cutOffOf(work.recipe));
  // The tag of one that is not set waits at the end of the axis.
  const tags = [
    floor === undefined ? unset === 'floor' && size.height - TAG_INSET : yOfValue(scene, floor),
    ceiling === undefined ? unset === 'ceiling' && TAG_INSET : yOfValue(scene, ceiling),
  ];
  const isCovered = (y: number): boolean => tags.some((tag) => histogram && tag !== false && Math.abs(tag - y) < 15);
  const [low, high] = [valueAtY(scene, size.height - MARGIN.bottom), valueAtY(scene, MARGIN.top)];
  return (
    <g fontSize={10.5} textAnchor="end" fill="var(--muted)" pointerEvents="none">
      {histogram ? (
        <path data-testid="histogram" d={outline(histogram, scene, size.height)} opacity={0.25} />
      ) : (
        <text transform={`translate(${MARGIN.left - 14} ${size.height / 2}) rotate(-90)`} textAnchor="middle">
          distance to the background
        </text>
      )}
      {ticks(low, high, Math.ceil(size.height / 60)).map((value) => {
        const y = Math.round(yOfValue(scene, value)) + 0.5;
        const label = formatNumber(value, high - low);
        const long = label.length > 6;
        return (
          <g key={value}>
            <path
              d={`M${histogram ? BARS_START : MARGIN.left} ${y}H${size.width}`}
              stroke="var(--line)"
              opacity={0.6}
            />
            <text x={long ? 4 : BARS_START - 5} y={long ? y - 3 : y + 3.5} textAnchor={long ? 'start' : undefined}>
              {!isCovered(y) && label}
            </text>
          </g>
        );
      })}
    </g>
  );
}
