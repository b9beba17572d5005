import { type KeyboardEvent, type PointerEvent, type ReactElement, useRef, useState } from 'react';
import { clamp, formatNumber, roundTo } from '../numbers.ts';
import type { Work } from '../session/types.ts';
import { changeSettings } from '../state/opening.ts';
import { type CutOff, cutOffOf, finestStep, showPreparing } from '../state/preparing.ts';
import { useRecipe, useView } from '../state/store.ts';
import { pointIn } from '../widgets/events.ts';
import type { Size } from '../widgets/useSize.ts';
import { KEY_STEPS } from './key-steps.ts';
import { type Plot, valueAtY, yOfValue } from './plot.ts';
import { MARGIN } from './viewport.ts';

const NAMES: Record<CutOff, string> = { floor: 'Floor', ceiling: 'Ceiling' };
const KNOB_HEIGHT = 16;

/** The values that a floor or a ceiling has cut off, which stay on the axis. */
export function axisReach({ recipe: { distance }, prepared }: Work): number[] {
  const { floor, ceiling } = prepared.limits;
  const [lowest, highest] = prepared.histogram.range;
  if (distance) return [];
  return [...(floor === undefined ? [] : [lowest, floor]), ...(ceiling === undefined ? [] : [highest, ceiling])];
}

interface Props {
  scene: Plot;
  size: Size;
}

/** The floor, or a join tree's ceiling, as a line across the tree. The other one shows only while it is set. */
export function CutOffLines(props: Props): ReactElement[] {
  const recipe = useRecipe();
  const limits = useView((view) => view.work.prepared.limits);
  const shown = useView((view) => view.work.recipe);
  if (shown.distance) return [];
  return (['floor', 'ceiling'] as const)
    .filter((name) => name === cutOffOf(shown) || recipe[name] !== undefined)
    .map((name) => (
      <CutOffLine
        key={name}
        {...props}
        name={name}
        set={typeof recipe[name] === 'string' ? limits[name] : recipe[name]}
      />
    ));
}

/** It takes effect when it is let go. Taken past the end of the axis, it is removed. */
function CutOffLine({ scene, size, name, set }: Props & { name: CutOff; set?: number }): ReactElement {
  const [lowest, highest] = useView((view) => view.work.prepared.histogram.range);
  const finest = useView((view) => finestStep(view.work));
  const [held, setHeld] = useState<{ value?: number }>();
  const grip = useRef(0);
  const value = held ? held.value : set;
  const isFloor = name === 'floor';
  const [top, bottom] = [MARGIN.top, size.height - MARGIN.bottom];
  const [first, last] = [KNOB_HEIGHT / 2 + 1, size.height - KNOB_HEIGHT / 2 - 1];
  const y = value === undefined ? (isFloor ? last : first) : clamp(yOfValue(scene, value), first, last);

  const holdAt = (wanted: number, step: number): void => {
    const removed = isFloor ? wanted < lowest : wanted > highest;
    setHeld({ value: removed ? undefined : roundTo(wanted, Math.max(step, finest)) });
  };
  const release = (): void => {
    if (held && held.value !== set) void changeSettings({ [name]: held.value });
    setHeld(undefined);
  };
  const onPointerDown = (event: PointerEvent<SVGGElement>): void => {
    grip.current = pointIn(event.currentTarget.ownerSVGElement as Element, event).y - y;
    event.currentTarget.setPointerCapture(event.pointerId);
  };
  const onPointerMove = (event: PointerEvent<SVGGElement>): void => {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const to = pointIn(event.currentTarget.ownerSVGElement as Element, event).y - grip.current;
    if (!held && Math.abs(to - y) < 2) return;
    if (isFloor ? to > bottom + 4 : to < top - 4) setHeld({});
    else holdAt(valueAtY(scene, clamp(to, top + 1, bottom - 1)), valueAtY(scene, 0) - valueAtY(scene, 1));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const [low, high] = [valueAtY(scene, bottom), valueAtY(scene, top)];
    const move = Math.sign(KEY_STEPS[key]) * Math.max(Math.abs(KEY_STEPS[key]) * (high - low), finest);
    if (move) holdAt((value ?? (isFloor ? low : high)) + move, (high - low) / 200);
    else if (key === 'Delete' || key === 'Backspace') setHeld({});
    else if (key === 'Escape') setHeld(undefined);
    else if (key === 'Enter') showPreparing(name);
    else return;
    event.preventDefault();
  };

  const words = value === undefined ? undefined : formatNumber(value, highest - lowest);
  const label = words === undefined ? `${NAMES[name]} ${isFloor ? '↑' : '↓'}` : `${NAMES[name]} ${words}`;
  const width = 14 + 6 * label.length;
  const ink = value === undefined ? 'var(--muted)' : 'var(--accent)';
  return (
    <g className={value === undefined ? 'unset' : undefined}>
      {value !== undefined && (
        <rect
          y={isFloor ? y : 0}
          width={size.width}
          height={isFloor ? size.height - y : y}
          fill="var(--line-strong)"
          opacity={0.14}
          pointerEvents="none"
        />
      )}
      <g
        className="cut-off"
        role="slider"
        tabIndex={0}
        aria-label={NAMES[name]}
        aria-orientation="vertical"
        aria-valuemin={Math.min(lowest, value ?? lowest)}
        aria-valuemax={Math.max(highest, value ?? highest)}
        aria-valuenow={value ?? (isFloor ? lowest : highest)}
        aria-valuetext={words ?? 'none'}
        transform={`translate(0 ${y})`}
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onPointerUp={release}
        onPointerCancel={() => setHeld(undefined)}
        onDoubleClick={() => showPreparing(name)}
        onKeyDown={onKeyDown}
        onKeyUp={release}
        onBlur={release}
      >
        <title>{`Drag to make all ${isFloor ? 'below' : 'above'} it background. Double-click to type a value.`}</title>
        {value !== undefined && (
          <>
            <path d={`M0 0H${size.width}`} stroke="transparent" strokeWidth={6} />
            <path d={`M0 0H${size.width}`} stroke={ink} strokeWidth={1.5} />
          </>
        )}
        <rect x={4} y={-KNOB_HEIGHT / 2} width={width} height={KNOB_HEIGHT} rx={8} fill="var(--panel)" stroke={ink} />
        <text x={4 + width / 2} y={3.5} textAnchor="middle" fontSize={10.5} fill={ink}>
          {label}
        </text>
      </g>
    </g>
  );
}
