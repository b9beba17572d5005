/** The views' code, which the first screen does without. A view whose code cannot be fetched stays unset. */
export const loaded: Partial<typeof import('./VolumeView.tsx') & typeof import('./SliceView.tsx')> = {};

export async function loadViews(): Promise<void> {
  const results = await Promise.allSettled([import('./VolumeView.tsx'), import('./SliceView.tsx')]);
  for (const result of results) if (result.status === 'fulfilled') Object.assign(loaded, result.value);
}
