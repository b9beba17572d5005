// Corrections by hand. An edit names its features by their extrema, and rests while there are no such features.
import type { Features } from './features.ts';
import { regrouped } from './where.ts';

export type Edit =
  /** The feature becomes background. */
  | { drop: number }
  /** The features become one, which is the most persistent of them. */
  | { join: readonly number[] }
  /** Each of the feature's samples goes to the nearest of these vertices. */
  | { split: number; points: readonly number[] };

/** Features as edits have left them, with the row that takes in each of the rows before, or -1. */
export interface Edited {
  features: Features;
  newRows: Int32Array;
}

export const featuresOfEdit = (edit: Edit): readonly number[] =>
  'drop' in edit ? [edit.drop] : 'join' in edit ? edit.join : [edit.split];

/** The row of each of the features that the edits name. `idOf` gives a vertex's id in the whole field. */
export function namedRows(
  { extremum }: Features,
  edits: readonly Edit[],
  idOf = (vertex: number): number => vertex,
): Map<number, number> {
  const named = new Set(edits.flatMap(featuresOfEdit));
  const rows = new Map<number, number>();
  for (let row = 0; row < extremum.length; row++)
    if (named.has(idOf(extremum[row]))) rows.set(idOf(extremum[row]), row);
  return rows;
}

/** Applies the drops and the joins, which need no samples. Splits are passed over: split.ts has those. */
export function dropAndJoin(features: Features, edits: readonly Edit[], idOf?: (vertex: number) => number): Edited {
  const named = namedRows(features, edits, idOf);
  // Each row's own number while it stands; then the row that took it in, which is always an earlier one, or -1.
  const into = features.branch.map((_, row) => row);
  const standing = (id: number): number[] => {
    const row = named.get(id) ?? -1;
    return into[row] === row ? [row] : [];
  };
  for (const edit of edits) {
    if ('drop' in edit) for (const row of standing(edit.drop)) into[row] = -1;
    if (!('join' in edit)) continue;
    const rows = edit.join.flatMap(standing).sort((a, b) => a - b);
    for (const row of rows) into[row] = rows[0];
  }
  const kept = into.filter((target, row) => target === row);
  const newRows = new Int32Array(into.length);
  for (let row = 0, count = 0; row < into.length; row++)
    newRows[row] = into[row] === row ? count++ : into[row] < 0 ? -1 : newRows[into[row]];
  return { features: regrouped(features, kept, newRows), newRows };
}
