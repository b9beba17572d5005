import type { ReactElement } from 'react';

interface RangeProps {
  label: string;
  /** For a slider that stands beside what it belongs to. */
  hideLabel?: boolean;
  value: number;
  min?: number;
  max?: number;
  step?: number;
  onChange: (value: number) => void;
}

export function Range({ label, hideLabel, onChange, min = 0, max = 1, step = 0.01, value }: RangeProps): ReactElement {
  return (
    <label className="view-control view-range">
      <span className={hideLabel ? 'visually-hidden' : 'muted'}>{label}</span>
      <input type="range" {...{ min, max, step, value }} onChange={(event) => onChange(event.target.valueAsNumber)} />
    </label>
  );
}
