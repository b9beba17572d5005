import type { SliceViewHandle, VolumeViewHandle } from '../views/viewProps.ts';

/** The mounted views, for saving their pictures and the camera. */
export const views: {
  volume?: VolumeViewHandle | null;
  slices?: SliceViewHandle | null;
  tree?: SVGSVGElement | null;
} = {};
