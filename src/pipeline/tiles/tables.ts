// What the tables take of the memory. Their rows are known only once the tree is built.
import { isVolume, type Output } from '../../export/outputs.ts';
import { needsShape } from '../../features/columns/needs.ts';
import { InputError } from '../../field/errors.ts';
import { sampleType } from '../../field/samples.ts';
import { printBytes } from '../options/building.ts';
import type { Segmentation } from '../segmentation.ts';
import type { Settings } from '../settings.ts';
import { simplificationOf } from '../steps/simplify.ts';
import type { Products } from '../whole/build.ts';
import { memoryAfterTiles, memoryAfterWhole } from './budget.ts';

/** A number's text, and in JSON its column's name too. */
const [BYTES_FOR_CELL, BYTES_FOR_NAME] = [12, 11];
/** The sums over a region's samples, and the measures made of them. */
const BYTES_FOR_SUMS = 300;
/** Where regions fill space, each brings about so many pairs that touch. */
const [NEIGHBOURS, BYTES_FOR_PAIR] = [7, 130];

function bytesForArc({ output, name }: Output, settings: Settings): number {
  const { measure = [] } = settings;
  const cell = BYTES_FOR_CELL + (/\.json$/i.test(name) ? BYTES_FOR_NAME : 0);
  if (output === 'arcs') return BYTES_FOR_SUMS + 24 * cell;
  if (output === 'nodes') return 6 * cell;
  // Every other arc brings a branch.
  if (output === 'contacts') return (NEIGHBOURS * (BYTES_FOR_PAIR + 5 * cell)) / 2;
  if (output !== 'features') return (5 * cell) / 2;
  return (BYTES_FOR_SUMS + (35 + (needsShape(settings) ? 7 : 0) + 5 * measure.length) * (8 + cell)) / 2;
}

/** Refuses a tree that leaves too little of `memory` to be ranked and to have its tables made. */
export function checkTablesFit(
  { vertices, tree, at, whole }: Segmentation & { whole?: Products },
  outputs: Output[],
  settings: Settings,
  threads: number,
): void {
  const { memory } = settings;
  if (memory === undefined) return;
  const { values } = whole?.prepared.field ?? {};
  const arcs = tree.arcDown.length;
  const held = values
    ? memoryAfterWhole(values.length, sampleType(values), arcs, settings, threads)
    : memoryAfterTiles(arcs, settings, threads);
  const tables = outputs.filter((output) => !isVolume(output));
  const bytes = tables.reduce((sum, table) => sum + bytesForArc(table, settings), 0);
  if (outputs.length === 0 || held + bytes * arcs <= memory) return;
  // Ranking is itself too much where the tree alone does not fit.
  const left = held > memory ? arcs : at(simplificationOf(settings)).skeleton().arcDown.length;
  const needed = held + bytes * left;
  if (needed <= memory) return;
  const what = `its tree of ${left} arcs${tables.length > 0 ? ', with the tables,' : ''}`;
  const cause = `${what} needs about ${Math.ceil(needed / 2 ** 20)}M of memory, and the limit is ${printBytes(memory)}`;
  throw new InputError(vertices.geometry.name, cause, 'Give more --memory, a higher --persistence or a lower --keep');
}
