import type { Vec3 } from '../field/field.ts';
import type { Contour } from '../tree/types.ts';
import type { TrackPath } from './paths.ts';
import type { WorldBox } from './prepare/placement.ts';
import type { Plane } from './prepare/tetrahedra.ts';
import type { Regions } from './regions.ts';
import type { GreyWindow, PresetName } from './volume/presets.ts';

export interface ShownContour {
  contour: Contour;
  value: number;
  /** As "#rrggbb". */
  colour: string;
}

/** The colours of the background and of what is written on it, as "#rrggbb". */
export interface Theme {
  paper: string;
  ink: string;
}

/** The regions, the samples themselves, or the regions over the samples. */
export type Show = 'regions' | 'volume' | 'both';

/** All that decides the 3D picture, but for the field and the camera. Parts are compared by identity. */
export interface Appearance {
  show: Show;
  regions: Regions;
  /** How the samples are shown. */
  preset: PresetName;
  greyWindow: GreyWindow;
  contours: readonly ShownContour[];
  paths: readonly TrackPath[];
  /** The vertices at which a feature is to be split. */
  points: readonly number[];
  theme: Theme;
  /** From 0 to 1. */
  opacity: number;
  plane?: Plane;
  /** How far an image's or a series' highest values are raised above its lowest; zero for other fields. */
  lift: Vec3;
  /** The field's box, with room for the lift. */
  box: WorldBox;
}

/** Two appearances with the same way are drawn by the same shaders, at about the same cost. */
export const wayOf = ({ show, preset, regions }: Appearance): string => [show, preset, Boolean(regions.objects)].join();
