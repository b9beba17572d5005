/** "Count cells": the one recipe that did best on outlined images of nuclei. */
import type { Grid } from '../../field/field.ts';
import type { Settings } from '../../pipeline/settings.ts';
import { withBounds } from './conditions.ts';
import { changeSettings } from './opening.ts';
import { usePreparing } from './preparing.ts';
import { currentRecipe, currentView, updateView, useStore } from './store.ts';

/** In samples. */
const [PERSISTENCE, LEAST_SIZE] = [0.2, 50];

/** Distances are in world units, so the persistence is scaled by the finest step. */
export function cellsRecipe({ dims, spacing }: Grid, areDark: boolean, where?: readonly string[]): Settings {
  const step = Math.min(...spacing.filter((_, axis) => dims[axis] > 1).map(Math.abs));
  return {
    ...{ kind: 'split', connectivity: 'full', islandsFrom: undefined, smooth: 0.5 },
    ...{ floor: areDark ? undefined : 'li', ceiling: areDark ? 'li' : undefined },
    ...{ fillHoles: true, distance: true, smoothDistance: 1 },
    ...{ persistence: Number((PERSISTENCE * step).toPrecision(4)), keep: undefined, minSize: 0 },
    ...{ regions: 'basins', where: withBounds(where, 'size', { from: LEAST_SIZE }) },
  };
}

/** Cells are taken to be dark where pits are shown, or where only a ceiling is set. */
export async function countCells(): Promise<void> {
  const { kind, floor, ceiling } = currentRecipe();
  const { work, asked } = currentView();
  const areDark = kind === 'join' || (ceiling !== undefined && floor === undefined);
  const recipe = cellsRecipe(work.dataset.field as Grid, areDark, asked.where);
  await changeSettings(recipe);
  const { busy, failure } = useStore.getState();
  if (busy || failure || currentView().work === work) return;
  usePreparing.setState(true, true);
  const remark =
    `Count cells set the Prepare bar for ${areDark ? 'dark' : 'bright'} cells, Whole objects, a persistence of ` +
    `${recipe.persistence} and a Min. size of ${LEAST_SIZE}. Raise the slider if cells fall apart; lower it if they stay joined.`;
  updateView({ remarks: [...currentView().remarks, remark] });
}
