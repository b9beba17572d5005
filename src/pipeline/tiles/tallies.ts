// One tile's counts and tallies, with a row for each atom that occurs in it.
import type { MeasuredChannel } from '../../features/channels.ts';
import { type Tally, tallySamples } from '../../features/tally.ts';
import type { GridDescription } from '../../field/field.ts';
import type { Borders } from '../../tree/measure/borders.ts';
import type { Labelled } from '../../tree/measure/chunks.ts';
import { translate } from '../../tree/segment/translate.ts';
import type { Arena } from './arena.ts';

export interface Counts {
  atoms: Int32Array;
  size: Float64Array;
  /** The lowest key, where islands are measured from that. */
  least?: Float64Array;
}

export interface TileTally {
  atoms: Int32Array;
  tally: Tally;
  channels?: MeasuredChannel[];
}

export interface TileBorders {
  atoms: Int32Array;
  borders: Borders;
}

/** The samples with the rows of these atoms for their regions. No other atom may occur. */
export function inRows(samples: Labelled, atoms: Int32Array, arena: Arena): Labelled {
  const table = { byLabel: arena.take('int32', (atoms.at(-1) ?? 0) + 1), unlabelled: -1 };
  for (let row = 0; row < atoms.length; row++) table.byLabel[atoms[row]] = row;
  return { ...samples, relabel: (labels) => translate(labels, table, labels) };
}

/** `anchors` has a vertex id for each atom of the whole field. */
export function tallyAtoms(
  grid: GridDescription,
  samples: Labelled,
  { atoms }: Counts,
  arena: Arena,
  anchors?: Float64Array,
  withShape?: boolean,
): TileTally {
  const own = anchors && Float64Array.from(atoms, (atom) => anchors[atom]);
  return { atoms, tally: tallySamples(grid, inRows(samples, atoms, arena), atoms.length, own, withShape) };
}
