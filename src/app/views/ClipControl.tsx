import type { ReactElement } from 'react';
import type { Camera } from '../../render/scene/camera.ts';
import type { Clip } from '../../render/scene/staging.ts';
import { Range } from './Range.tsx';

interface ClipProps {
  clip?: Clip;
  camera: Camera;
  onChange: (clip?: Clip) => void;
}

export function ClipControl({ clip, camera, onChange }: ClipProps): ReactElement {
  // A new cut takes away the half that faces the viewer.
  const across = (axis: number): Clip => ({ axis, share: 0.5, keeps: camera.axes[2][axis] >= 0 ? 'low' : 'high' });
  return (
    <>
      <label className="view-control">
        <span className="muted">Clip</span>
        <select
          aria-label="Clipping plane"
          value={clip?.axis ?? ''}
          onChange={({ target }) => onChange(target.value ? across(Number(target.value)) : undefined)}
        >
          <option value="">off</option>
          {['x', 'y', 'z'].map((name, axis) => (
            <option key={name} value={axis}>
              {name}
            </option>
          ))}
        </select>
      </label>
      {clip && (
        <>
          <Range
            label="Clip position"
            hideLabel
            step={0.005}
            value={clip.share}
            onChange={(share) => onChange({ ...clip, share })}
          />
          <button type="button" onClick={() => onChange({ ...clip, keeps: clip.keeps === 'low' ? 'high' : 'low' })}>
            Flip
          </button>
        </>
      )}
    </>
  );
}
