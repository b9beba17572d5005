/** Ways of showing the samples themselves. Each is laid over the window, so window and level steer them all. */
import type { Sampled } from '../regions.ts';

/** The values drawn black and white, as their distance and their middle, in shares of the field's range. */
export interface GreyWindow {
  width: number;
  level: number;
}

export const greysOf = ({ low, high }: Sampled['scale'], { width, level }: GreyWindow): [number, number] => {
  const valueAt = (share: number): number => (1 - share) * low + share * high;
  return [valueAt(level - width / 2), valueAt(level + width / 2)];
};

interface Preset {
  name: string;
  /**
   * From black at 0 to white at 1: the opacity of a layer a hundredth of the field's radius thick, and its colour.
   * Unset for the brightest sample along each ray.
   */
  ramp?: readonly (readonly [at: number, opacity: number, colour: string])[];
  /** The window on a CT, from black to white in Hounsfield units. */
  hounsfield: readonly [number, number];
  /** On any other field, the window puts this one of the scale's partings near where the ramp begins. */
  parting: 0 | 1;
}

export const PRESETS = {
  plain: {
    name: 'Greys',
    ramp: [
      [0.15, 0, '#606060'],
      [0.35, 0.04, '#909090'],
      [0.65, 0.2, '#d0d0d0'],
      [1, 0.7, '#ffffff'],
    ],
    hounsfield: [-400, 700],
    parting: 0,
  },
  bone: {
    name: 'Bone',
    ramp: [
      [0.36, 0, '#a8683f'],
      [0.42, 0.35, '#dcbc90'],
      [0.55, 0.9, '#f4ead4'],
      [1, 1, '#ffffff'],
    ],
    hounsfield: [-500, 1300],
    parting: 1,
  },
  tissue: {
    name: 'Soft tissue',
    ramp: [
      [0.3, 0, '#6e2015'],
      [0.52, 0.12, '#b8503a'],
      [0.75, 0.5, '#e8a070'],
      [1, 0.9, '#fff4e0'],
    ],
    hounsfield: [-160, 240],
    parting: 0,
  },
  brightest: { name: 'Brightest along the ray', ramp: undefined, hounsfield: [-200, 1100], parting: 0 },
} as const satisfies Record<string, Preset>;

export type PresetName = keyof typeof PRESETS;

const known = new WeakMap<Float64Array, boolean>();

/** A CT has air at -1000 and tissue near 0, whatever its file says or leaves unsaid. */
export function isHounsfield({ probes: { values } }: Sampled): boolean {
  const share = (from: number, to: number): number =>
    values.filter((value) => value >= from && value <= to).length / values.length;
  const isCt = known.get(values) ?? (share(-1050, -950) > 0.03 + 2 * share(-650, -550) && share(-200, 200) > 0.02);
  known.set(values, isCt);
  return isCt;
}

export const usualPreset = (sampled: Sampled): PresetName => (isHounsfield(sampled) ? 'bone' : 'plain');

/** The window of the slices until one is chosen. */
export const wholeWindow = ({ brightest }: Sampled['scale']): GreyWindow => ({
  width: brightest,
  level: brightest / 2,
});

/** The window that a preset starts from. */
export function presetWindow(sampled: Sampled, name: PresetName): GreyWindow {
  const { low, high, partings, brightest, median } = sampled.scale;
  const { ramp, hounsfield, parting }: Preset = PRESETS[name];
  const start = ramp?.[0][0] ?? 0.15;
  // A ramp begins clear, so it begins a little toward the background.
  const onset = partings[parting] - 0.2 * Math.max(0, partings[parting] - median);
  const top = Math.max(brightest, partings[parting] + 0.05);
  const [black, white] = isHounsfield(sampled)
    ? hounsfield.map((value) => (value - low) / (high - low))
    : [Math.max(0, (onset - start * top) / (1 - start)), top];
  return { width: white - black, level: (black + white) / 2 };
}
