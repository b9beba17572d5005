import type { ReactElement } from 'react';
import type { Recipe } from '../session/types.ts';
import { reopen } from '../state/opening.ts';

/** Offers to open numbered files again, each as a frame. Empty for other files. */
export function AsFrames({ recipe }: { recipe: Recipe }): ReactElement | undefined {
  const { input } = recipe;
  const patterns = 'files' in input ? input.files.map(({ name }) => name.replace(/\d+/g, '#')) : [];
  if (recipe.frames || new Set(patterns).size === patterns.length) return undefined;
  const take = (): Promise<void> => reopen({ ...recipe, input: { ...input } }, { frames: 'all', series: undefined });
  return (
    <div className="row">
      <button type="button" onClick={take}>
        Take them as frames
      </button>
      <span className="muted">The numbers in the files’ names count time.</span>
    </div>
  );
}
