import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { clamp } from '../numbers.ts';

interface Props {
  label: string;
  /** A vertical splitter parts left from right. */
  orientation: 'vertical' | 'horizontal';
  /** How much of the parent, in percent, lies to the right or below. */
  share: number;
  onChange: (share: number) => void;
}

const [LEAST, MOST] = [25, 70];
const KEY_STEPS: Record<string, number> = { ArrowLeft: 5, ArrowUp: 5, ArrowRight: -5, ArrowDown: -5 };

/** The gap between two panels, which can be dragged. */
export function Splitter({ label, orientation, share, onChange }: Props): ReactElement {
  const moveTo = (wanted: number): void => onChange(clamp(wanted, LEAST, MOST));
  const onPointerMove = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const { right, bottom, width, height } = (currentTarget.parentElement as Element).getBoundingClientRect();
    moveTo(100 * (orientation === 'vertical' ? (right - clientX) / width : (bottom - clientY) / height));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    moveTo(share + KEY_STEPS[event.key]);
  };
  return (
    <hr
      className="splitter"
      tabIndex={0}
      aria-label={label}
      aria-orientation={orientation}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      aria-valuenow={Math.round(share)}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  );
}
