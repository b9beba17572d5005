import { useState } from 'react';
import type { Field } from '../../field/field.ts';
import type { Show } from '../../render/appearance.ts';
import type { GreyWindow, PresetName } from '../../render/volume/presets.ts';

/** How the samples are shown. The 3D view and the slices share these, and they outlast a new tree. */
export interface ViewSettings {
  show: Show;
  /** These two are unset until they are chosen, and then follow from the samples. */
  preset?: PresetName;
  greyWindow?: GreyWindow;
}

export interface SettingsProps {
  settings: ViewSettings;
  onSettings: (change: Partial<ViewSettings>) => void;
}

/** They start afresh for a new file, and the window does for new values, such as smoothed ones. */
export function useViewSettings(datasetKey: number, { values }: Field): SettingsProps {
  const [kept, keep] = useState({ datasetKey, values, settings: { show: 'regions' } as ViewSettings });
  if (kept.datasetKey !== datasetKey) keep({ datasetKey, values, settings: { show: 'regions' } });
  else if (kept.values !== values) keep({ datasetKey, values, settings: { ...kept.settings, greyWindow: undefined } });
  return {
    settings: kept.settings,
    onSettings: (change) => keep((old) => ({ ...old, settings: { ...old.settings, ...change } })),
  };
}
