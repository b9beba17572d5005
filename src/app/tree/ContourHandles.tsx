import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { branchColour } from '../../render/colours.ts';
import { heightOf, valueAtHeight } from '../../tree/layout/layout.ts';
import { formatNumber } from '../numbers.ts';
import { branchRange, moveContour, removeContour, useContours } from '../state/contours.ts';
import { useView } from '../state/store.ts';
import { pointIn } from '../widgets/events.ts';
import { KEY_STEPS } from './key-steps.ts';
import type { Plot } from './plot.ts';

const STEPS: Record<string, number> = { ...KEY_STEPS, Home: -1, End: 1 };

/** A numbered knob on the tree for each single contour, which slides along its branch. */
export function ContourHandles({ scene: { layout, projection } }: { scene: Plot }): ReactElement[] {
  const contours = useContours();
  const simplified = useView((view) => view.simplified);
  return contours.flatMap(({ id, branch, value }) => {
    if (branch < 0 || branch >= layout.column.length) return [];
    const [low, high] = branchRange(simplified, branch);
    const onPointerMove = (event: PointerEvent<SVGGElement>): void => {
      if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
      const { y } = pointIn(event.currentTarget.ownerSVGElement as Element, event);
      moveContour(id, valueAtHeight(layout.range, projection.height(y)));
    };
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key === 'Delete' || event.key === 'Backspace') removeContour(id);
      else if (event.key in STEPS) moveContour(id, value + STEPS[event.key] * (high - low));
      else return;
      event.preventDefault();
    };
    return (
      <g
        key={id}
        className="contour-handle"
        role="slider"
        tabIndex={0}
        aria-label={`Contour ${id}`}
        aria-orientation="vertical"
        aria-valuemin={low}
        aria-valuemax={high}
        aria-valuenow={value}
        aria-valuetext={formatNumber(value, high - low)}
        transform={`translate(${projection.x(branch)} ${projection.y(heightOf(layout.range, value))})`}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={onPointerMove}
        onKeyDown={onKeyDown}
      >
        <rect
          x={-12}
          y={-8}
          width={24}
          height={16}
          rx={8}
          fill="var(--panel)"
          stroke={branchColour(simplified, branch)}
          strokeWidth={2.5}
        />
        <text y={3.5} textAnchor="middle" fontSize={10} fontWeight={600} fill="var(--text)">
          {id}
        </text>
      </g>
    );
  });
}
