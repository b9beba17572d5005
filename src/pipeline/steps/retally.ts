// An edit changes few features, so only those are tallied again. A region's sums do not depend on any other's.
import { type Edit, featuresOfEdit } from '../../features/edits.ts';
import type { Tally } from '../../features/tally.ts';
import { translated } from '../../tree/segment/labels.ts';
import type { Segments } from './measure.ts';

/** The last tally of one simplified tree's features, and the edits that they had been given. */
export interface LastTally {
  last?: { edits: readonly Edit[]; withShape: boolean; tally: Tally };
}

type Rows = Float64Array | Uint8Array;

/** For each feature, its row in the last tally, or -1. Undefined unless the edits only go on from that one's. */
function rowsBefore({ last }: LastTally, edits: readonly Edit[], withShape: boolean, anchors: Float64Array) {
  if (!last?.tally.anchors?.length || last.withShape !== withShape) return undefined;
  if (JSON.stringify(edits.slice(0, last.edits.length)) !== JSON.stringify(last.edits)) return undefined;
  const rows = new Map<number, number>();
  for (const [row, anchor] of last.tally.anchors.entries()) rows.set(anchor, row);
  for (const feature of edits.slice(last.edits.length).flatMap(featuresOfEdit)) rows.delete(feature);
  return Int32Array.from(anchors, (anchor) => rows.get(anchor) ?? -1);
}

/** Row i is row `sources[i]` of `known`, or where that is negative the next of `fresh`. */
function mergeRows(sources: Int32Array, width: number, known: Rows, fresh?: Rows): Rows {
  const merged =
    known instanceof Uint8Array ? new Uint8Array(width * sources.length) : new Float64Array(width * sources.length);
  for (let row = 0, next = 0; row < sources.length; row++) {
    const from = sources[row] < 0 ? (fresh as Rows) : known;
    const at = width * (sources[row] < 0 ? next++ : sources[row]);
    for (let column = 0; column < width; column++) merged[width * row + column] = from[at + column];
  }
  return merged;
}

/** `anchors` are the features' extrema, as ids in the whole field. */
export async function tallyFeatures(
  { atoms, rows }: Segments,
  anchors: Float64Array,
  withShape: boolean,
  edits: readonly Edit[],
  memory: LastTally,
): Promise<Tally> {
  const [known, sources] = [memory.last?.tally, rowsBefore(memory, edits, withShape, anchors)];
  let tally: Tally;
  if (known && sources) {
    let count = 0;
    const freshRows = sources.map((source) => (source < 0 ? count++ : -1));
    const changed = anchors.filter((_, row) => sources[row] < 0);
    const fresh = count
      ? await atoms.tally('source', translated(rows, freshRows), count, changed, withShape)
      : undefined;
    const before = (known.anchors as Float64Array).length;
    const parts = (Object.entries(known) as [keyof Tally, Rows | undefined][]).map(([name, part]) => [
      name,
      part && mergeRows(sources, part.length / before, part, fresh?.[name]),
    ]);
    tally = Object.fromEntries(parts);
  } else tally = await atoms.tally('source', rows, anchors.length, anchors, withShape);
  memory.last = { edits, withShape, tally };
  return tally;
}
