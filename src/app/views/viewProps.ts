import type { Field, Grid } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import type { ShownContour } from '../../render/appearance.ts';
import type { TrackPath } from '../../render/paths.ts';
import type { Display } from '../../render/prepare/display.ts';
import type { Regions } from '../../render/regions.ts';
import type { Pose } from '../../render/scene/pose.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import type { SettingsProps } from './settings.ts';

export type { ShownContour };

/** What the 3D view and the slices both take. Arcs are those of `simplified`. Props are compared by identity. */
interface RegionProps extends Regions, SettingsProps {
  simplified: ShownTree;
  display: Display;
  contours: readonly ShownContour[];
  paths: readonly TrackPath[];
  /** The vertices at which a feature is to be split. */
  points: readonly number[];
  /** Set while a click gives such a point, and selects nothing. `vertex` is unset for a click on no sample. */
  onPoint?: (vertex?: number) => void;
  /** `region` is -1 for a click on nothing; `additive` says that Shift, Ctrl or Cmd was held. */
  onPick: (region: number, additive: boolean) => void;
}

export interface VolumeViewProps extends RegionProps {
  field: Field;
  /** The vertices that a point can be at. */
  candidates: () => readonly number[];
  ref?: React.Ref<VolumeViewHandle>;
}

export interface VolumeViewHandle {
  getCamera(): Pose | undefined;
  /** Holds for the current `field`. */
  setCamera(pose: Pose): void;
  /** Resolves once it has drawn the current `field` at all, or cannot, or is hidden. */
  whenSeen(): Promise<void>;
  /** The view at full resolution. Rejects where there is no WebGL 2. */
  png(): Promise<Blob>;
}

export interface SliceViewProps extends RegionProps {
  field: Grid;
  tree: Tree;
  /** The slices move to this vertex whenever it changes. */
  focus?: number;
  ref?: React.Ref<SliceViewHandle>;
}

export interface SliceViewHandle {
  png(): Promise<Blob>;
}
