import type { SliceViewHandle, VolumeViewHandle } from '../views/viewProps.ts';

/** The mounted views, for saving their pictures and the camera. */
export const views: {
  volume?: VolumeViewHandle | null;
  slices?: SliceViewHandle | null;
  tree?: SVGSVGElement | null;
} = {};

/** The views' code, which the first screen does without. A view whose code cannot be fetched stays unset. */
export const loaded: Partial<typeof import('../views/VolumeView.tsx') & typeof import('../views/SliceView.tsx')> = {};

export async function loadViews(): Promise<void> {
  const results = await Promise.allSettled([import('../views/VolumeView.tsx'), import('../views/SliceView.tsx')]);
  for (const result of results) if (result.status === 'fulfilled') Object.assign(loaded, result.value);
}
