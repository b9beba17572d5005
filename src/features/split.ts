// Splitting a feature by hand, which parts its atoms and so needs the samples.
import { isPeriodic, position } from '../field/field.ts';
import { dot, minus, times } from '../field/vectors.ts';
import type { Vertices } from '../field/vertices.ts';
import { rises } from '../tree/branches.ts';
import type { Simplified } from '../tree/types.ts';
import { dropAndJoin, type Edit, namedRows } from './edits.ts';
import type { Features } from './features.ts';

/** A field that is held whole, with each sample's atom and each atom's row. */
interface Parted {
  features: Features;
  labels: Int32Array;
  rows: Int32Array;
}

/**
 * Applies edits of any kind in turn. `labels` has each sample's row, or -1, and becomes the atoms: a part is a new one.
 * The parts of a feature take its place in the order, the highest first, and keep its branch and its parent.
 */
export function applyEdits(
  vertices: Vertices,
  simplified: Simplified,
  start: Features,
  labels: Int32Array,
  edits: readonly Edit[],
): Parted {
  const members = samplesOf(labels, start.branch.length, namedRows(start, edits).values());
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
    const atoms = [...members.keys()].filter((atom) => rows[atom] === row);
    const samples = atoms.flatMap((atom) => members.get(atom) ?? []);
    const parts = partByNearest(vertices, samples, points, rises(simplified, features.branch[row]) ? 1 : -1);
    for (const atom of atoms) members.delete(atom);
    for (const [i, part] of parts.entries()) {
      members.set(rows.length + i, part.samples);
      for (const vertex of part.samples) labels[vertex] = rows.length + i;
    }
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
  return { features, labels, rows };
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

/** The samples of some of `count` labels, in one pass. */
function samplesOf(labels: Int32Array, count: number, wanted: Iterable<number>): Map<number, number[]> {
  const members = new Map(Array.from(wanted, (label): [number, number[]] => [label, []]));
  const isWanted = new Uint8Array(count + 1);
  for (const label of members.keys()) isWanted[label + 1] = 1;
  for (let vertex = 0; vertex < labels.length; vertex++)
    if (isWanted[labels[vertex] + 1]) members.get(labels[vertex])?.push(vertex);
  return members;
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
