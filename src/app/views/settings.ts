import { useState } from 'react';
import { printOptions } from '../../pipeline/settings.ts';
import type { Show } from '../../render/appearance.ts';
import type { Display } from '../../render/prepare/display.ts';
import { type GreyWindow, type PresetName, wholeWindow } from '../../render/volume/presets.ts';
import type { Work } from '../session/types.ts';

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

/** They start afresh for another array, and the window does for values on another scale, such as distances. */
export function useViewSettings(array: string, scale: string): SettingsProps {
  const [kept, keep] = useState({ array, scale, settings: { show: 'regions' } as ViewSettings });
  if (kept.array !== array) keep({ array, scale, settings: { show: 'regions' } });
  else if (kept.scale !== scale) keep({ array, scale, settings: { ...kept.settings, greyWindow: undefined } });
  return {
    settings: kept.settings,
    onSettings: (change) => keep((old) => ({ ...old, settings: { ...old.settings, ...change } })),
  };
}

/** For a file with frames, the whole window of the first that was shown, so that a grey means the same in all. */
export function useSteadyWindow({ recipe, dataset }: Work, display?: Display): GreyWindow | undefined {
  const key = JSON.stringify(printOptions({ ...recipe, frame: undefined }, 'read', 'prepare'));
  const [kept, keep] = useState<{ key: string; greyWindow: GreyWindow }>();
  const varies = dataset.summary.highest > dataset.summary.lowest;
  if (dataset.choices.frames && display && varies && kept?.key !== key)
    keep({ key, greyWindow: wholeWindow(display.scale) });
  return kept?.key === key ? kept.greyWindow : undefined;
}
