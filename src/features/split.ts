// Splitting a feature by hand, which cuts through its atoms and so needs the samples.
import { isPeriodic, position } from '../field/field.ts';
import { dot, minus, times } from '../field/vectors.ts';
import type { Vertices } from '../field/vertices.ts';
import { rises } from '../tree/branches.ts';
import { type AtomTable, translated } from '../tree/segment/labels.ts';
import { samplesOf, withEntries } from '../tree/segment/members.ts';
import type { Simplified } from '../tree/types.ts';
import { dropAndJoin, type Edit, namedRows } from './edits.ts';
import type { Features } from './features.ts';

/** Where a field is held whole: each sample's atom, and the table from those to the features' rows. */
interface Rowed {
  features: Features;
  labels: Int32Array;
  table: AtomTable;
}

/**
 * Applies edits of any kind in turn. The parts of a feature take its place in the order, the highest first, and keep its
 * branch and its parent. Their samples become vertices with entries of their own in the table.
 */
export function applyEdits(
  vertices: Vertices,
  simplified: Simplified,
  { features: start, labels, table }: Rowed,
  edits: readonly Edit[],
): Omit<Rowed, 'labels'> {
  // A piece is one of the first features, or a part that has been split off.
  const members = samplesOf(table, labels, namedRows(start, edits).values());
  let features = start;
  let rows: Int32Array = start.branch.map((_, row) => row);
  for (const edit of edits) {
    if (!('split' in edit)) {
      const edited = dropAndJoin(features, [edit]);
      [features, rows] = [edited.features, rows.map((row) => (row < 0 ? -1 : edited.newRows[row]))];
      continue;
    }
    const row = features.extremum.indexOf(edit.split);
    const points = edit.points.filter((point) => point < labels.length);
    if (row < 0 || points.length < 2) continue;
    const pieces = [...members.keys()].filter((piece) => rows[piece] === row);
    const samples = ([] as number[]).concat(...pieces.map((piece) => members.get(piece) as number[]));
    const parts = partByNearest(vertices, samples, points, rises(simplified, features.branch[row]) ? 1 : -1);
    for (const piece of pieces) members.delete(piece);
    for (const [i, part] of parts.entries()) members.set(rows.length + i, part.samples);
    const moved = (old: number): number => (old > row ? old + parts.length - 1 : old);
    rows = spliced(
      rows.map(moved),
      rows.length,
      parts.map((_, i) => row + i),
    );
    features = {
      branch: spliced(
        features.branch,
        row,
        parts.map(() => features.branch[row]),
      ),
      extremum: spliced(
        features.extremum,
        row,
        parts.map(({ extremum }) => extremum),
      ),
      parent: spliced(
        features.parent,
        row,
        parts.map(() => features.parent[row]),
      ).map(moved),
      rowOf: features.rowOf.map(moved),
    };
  }
  const parts = new Map([...members].filter(([piece]) => piece >= start.branch.length));
  return { features, table: translated(withEntries(table, parts), rows) };
}

/** With several numbers in place of the one at an index, or after the last. */
function spliced(numbers: Int32Array, at: number, others: number[]): Int32Array {
  const after = numbers.subarray(at + 1);
  const result = new Int32Array(at + others.length + after.length);
  result.set(numbers.subarray(0, at));
  result.set(others, at);
  result.set(after, at + others.length);
  return result;
}

/** Those that have a sample, by falling extremum. Of points that are equally near, the first takes the sample. */
function partByNearest({ geometry, value }: Vertices, samples: number[], points: number[], sign: number) {
  const places = points.map((point) => position(geometry, point));
  const periods = [0, 1, 2].flatMap((axis) =>
    geometry.kind === 'grid' && isPeriodic(geometry, axis)
      ? [times(geometry.direction[axis], geometry.dims[axis] * geometry.spacing[axis])]
      : [],
  );
  const isHigher = (a: number, b: number): boolean =>
    value(a) === value(b) ? sign * (a - b) > 0 : value(a) > value(b) === sign > 0;
  const parts = points.map(() => ({ samples: [] as number[], extremum: -1 }));
  for (const vertex of samples) {
    const place = position(geometry, vertex);
    let [nearest, least] = [parts[0], Infinity];
    for (let i = 0; i < places.length; i++) {
      let way = minus(place, places[i]);
      for (const period of periods) way = minus(way, times(period, Math.round(dot(way, period) / dot(period, period))));
      if (dot(way, way) < least) [nearest, least] = [parts[i], dot(way, way)];
    }
    nearest.samples.push(vertex);
    if (nearest.extremum < 0 || isHigher(vertex, nearest.extremum)) nearest.extremum = vertex;
  }
  return parts.filter(({ extremum }) => extremum >= 0).sort((a, b) => (isHigher(a.extremum, b.extremum) ? -1 : 1));
}
