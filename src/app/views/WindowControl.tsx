import type { ReactElement } from 'react';
import type { ValueScale } from '../../render/prepare/value-scale.ts';
import { type GreyWindow, greysOf } from '../../render/volume/presets.ts';
import { formatNumber } from '../numbers.ts';
import { Range } from './Range.tsx';

interface WindowProps {
  scale: ValueScale;
  greyWindow: GreyWindow;
  onChange: (greyWindow: GreyWindow) => void;
}

export function WindowControl({ scale, greyWindow, onChange }: WindowProps): ReactElement {
  const { width, level } = greyWindow;
  const [black, white] = greysOf(scale, greyWindow);
  return (
    <>
      <Range label="Window" min={0.005} step={0.005} value={width} onChange={(width) => onChange({ width, level })} />
      <Range label="Level" step={0.005} value={level} onChange={(level) => onChange({ width, level })} />
      <span className="muted" title="The values drawn black and white">
        {formatNumber(black, white - black)} to {formatNumber(white, white - black)}
      </span>
    </>
  );
}
