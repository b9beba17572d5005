import { type KeyboardEvent, type MouseEvent, type ReactElement, useMemo } from 'react';
import { HUE_COLOURS } from '../../render/colours.ts';
import { branchPaths, rises } from '../../tree/branches.ts';
import { heightOf } from '../../tree/layout/layout.ts';
import { thresholdValue } from '../../tree/simplify/simplify.ts';
import { clamp, formatNumber, ticks } from '../numbers.ts';
import { branchOfFeature, rowOfFeature } from '../session/shown-tree.ts';
import { useColumns } from '../state/columns.ts';
import { selectFeature } from '../state/exploring.ts';
import { setPruning } from '../state/simplifying.ts';
import { currentView, useView } from '../state/store.ts';
import { isAdditive, pointIn } from '../widgets/events.ts';
import { triangle } from '../widgets/glyphs.ts';
import { type Size, useSize } from '../widgets/useSize.ts';
import { ColumnPlot } from './ColumnPlot.tsx';
import { PlotChoice } from './PlotChoice.tsx';

const MARGIN = { left: 60, right: 14, top: 12, bottom: 32 };
/** The most surviving branches that get a coloured mark; the rest are dots, darker than the pruned ones. */
const MARKED = 200;
const REACH = 12;

export function Diagram(): ReactElement {
  const [frame, size] = useSize();
  const plotted = useColumns((state) => state.plotted);
  return (
    <>
      <PlotChoice />
      <div ref={frame} className="plot">
        {size && (plotted ? <ColumnPlot keys={plotted} size={size} /> : <DiagramPlot size={size} />)}
      </div>
    </>
  );
}

/** Each branch as a point: its lower value across and its upper value up. Persistence is height above the diagonal. */
function DiagramPlot({ size }: { size: Size }): ReactElement {
  const { work, pruning, simplified, selected } = useView((view) => view);
  const { ranking, pairs } = work.analysis;
  const { range } = ranking;
  const [width, height] = [size.width - MARGIN.left - MARGIN.right, size.height - MARGIN.top - MARGIN.bottom];
  const { x, y, dots } = useMemo(() => {
    const x = (value: number): number => MARGIN.left + width * heightOf(range, value);
    const y = (value: number): number => MARGIN.top + height * (1 - heightOf(range, value));
    const taken = new Uint8Array((size.width + 1) * (size.height + 1));
    let dots = '';
    for (let i = 0; i < pairs.length; i += 2) {
      const [left, top] = [Math.round(x(pairs[i]) / 2) * 2, Math.round(y(pairs[i + 1]) / 2) * 2];
      if (!taken[left + top * size.width]) dots += `M${left} ${top}h0`;
      taken[left + top * size.width] = 1;
    }
    return { x, y, dots };
  }, [pairs, range, size, width, height]);

  const { leafNode, saddleNode } = branchPaths(simplified);
  const kept = simplified.features.branch;
  const endsOf = (branch: number): number[] =>
    [leafNode, saddleNode].map((nodes) => simplified.nodeValue[nodes[branch]]);
  const marks = Array.from(kept.subarray(0, MARKED), (branch, row) => {
    const ends = endsOf(branch);
    const lit = selected.rows.has(row);
    return { branch, row, lit, x: x(Math.min(...ends)), y: y(Math.max(...ends)) };
  });
  const current = marks.find(({ lit }) => lit)?.row ?? -1;
  // biome-ignore lint/correctness/useExhaustiveDependencies: the ends follow from the tree.
  const keptDots = useMemo(() => {
    const dotOf = (branch: number): string =>
      `M${Math.round(x(Math.min(...endsOf(branch))))} ${Math.round(y(Math.max(...endsOf(branch))))}h0`;
    return [...new Set(Array.from(kept.subarray(MARKED), dotOf))].join('');
  }, [simplified, x, y]);

  const onClick = async (event: MouseEvent): Promise<void> => {
    const point = pointIn(event.currentTarget, event);
    const near = (left: number, top: number): number => Math.hypot(left - point.x, top - point.y);
    const [mark] = marks.toSorted((a, b) => near(a.x, a.y) - near(b.x, b.y));
    if (mark && near(mark.x, mark.y) < REACH / 2) {
      selectFeature(mark.row, isAdditive(event));
      return;
    }
    let best = { rank: -1, distance: REACH };
    for (let rank = 0; 2 * rank < pairs.length; rank++) {
      const distance = near(x(pairs[2 * rank]), y(pairs[2 * rank + 1]));
      if (distance < best.distance) best = { rank, distance };
    }
    if (best.rank < 0) return;
    const leaf = ranking.branches.leaf[best.rank];
    // A pruned branch is brought back, by lowering the threshold to it.
    if (branchOfFeature(simplified, leaf) < 0) await setPruning({ threshold: { keep: best.rank + 1 }, minSize: 0 });
    const row = rowOfFeature(currentView().simplified, leaf);
    if (row >= 0) selectFeature(row, isAdditive(event));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const move = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!move || !marks.length) return;
    event.preventDefault();
    selectFeature(clamp(current + move, 0, marks.length - 1));
  };

  const span = range[1] - range[0];
  const threshold = thresholdValue(ranking, pruning.threshold);
  const cut = Math.min(threshold / span, 1) || 0;
  const [left, bottom, right, top] = [MARGIN.left, MARGIN.top + height, MARGIN.left + width, MARGIN.top];
  const line = `M${left} ${bottom - cut * height}L${right - cut * width} ${top}`;
  return (
    <svg
      {...size}
      className="diagram"
      role="application"
      aria-label="Persistence diagram. Arrow keys step through the features."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys.
      tabIndex={0}
      onClick={onClick}
      onKeyDown={onKeyDown}
    >
      <path d={`${line}H${right}L${left} ${bottom}z`} fill="var(--raised)" />
      <path
        d={`M${left} ${top}V${bottom}H${right}M${left} ${bottom}L${right} ${top}`}
        fill="none"
        stroke="var(--line-strong)"
      />
      {ticks(...range, 5).map((value) => (
        <g key={value}>
          <path d={`M${x(value)} ${bottom}v4M${left} ${y(value)}h-4`} stroke="var(--line-strong)" />
          <text x={x(value)} y={bottom + 14} textAnchor="middle">
            {formatNumber(value, span)}
          </text>
          <text x={left - 7} y={y(value) + 3.5} textAnchor="end">
            {formatNumber(value, span)}
          </text>
        </g>
      ))}
      <text x={left + width / 2} y={size.height - 4} textAnchor="middle">
        lower end
      </text>
      <text transform={`translate(12 ${top + height / 2}) rotate(-90)`} textAnchor="middle">
        upper end
      </text>
      <path d={dots} stroke="var(--line-strong)" strokeWidth={2.5} strokeLinecap="round" opacity={0.7} />
      <path d={keptDots} stroke="var(--accent)" strokeWidth={3.5} strokeLinecap="round" />
      <path data-testid="threshold-line" d={line} stroke="var(--accent)" strokeWidth={1.5} strokeDasharray="5 3" />
      <text x={right} y={bottom - 8} textAnchor="end">
        Below the dashed line: under {formatNumber(threshold)}, so pruned
        {kept.some((branch) => simplified.branches.persistence[branch] < threshold) &&
          ', unless a stronger one holds it'}
      </text>
      {marks.toReversed().map((mark) => (
        <path
          key={mark.row}
          data-feature={mark.row + 1}
          d={triangle(mark.x, mark.y, mark.lit ? 6.5 : 5, rises(simplified, mark.branch))}
          fill={HUE_COLOURS[simplified.rowHues[mark.row]]}
          stroke={mark.lit ? 'var(--text)' : 'var(--panel)'}
          strokeWidth={mark.lit ? 1.5 : 0.75}
        />
      ))}
    </svg>
  );
}
