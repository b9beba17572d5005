import { type ReactElement, useId } from 'react';
import type { Show } from '../../render/appearance.ts';
import { PRESETS, type PresetName } from '../../render/volume/presets.ts';

const NAMES: Record<Show, string> = { regions: 'Regions', volume: 'Volume', both: 'Both' };

export function ShowControl({ show, onChange }: { show: Show; onChange: (show: Show) => void }): ReactElement {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label="Show">
      {(Object.keys(NAMES) as Show[]).map((choice) => (
        <label key={choice}>
          <input type="radio" name={name} checked={choice === show} onChange={() => onChange(choice)} />
          {NAMES[choice]}
        </label>
      ))}
    </div>
  );
}

export function PresetControl(props: { preset: PresetName; onChange: (preset: PresetName) => void }): ReactElement {
  return (
    <select
      aria-label="Preset"
      value={props.preset}
      onChange={({ target }) => props.onChange(target.value as PresetName)}
    >
      {Object.entries(PRESETS).map(([value, { name }]) => (
        <option key={value} value={value}>
          {name}
        </option>
      ))}
    </select>
  );
}
