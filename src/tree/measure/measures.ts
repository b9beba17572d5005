import { type Field, type Grid, position } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { startKernel } from '../kernel.ts';
import { nodeDegrees } from '../nodes.ts';
import { labelAt } from '../segment/labels.ts';
import type { Simplified } from '../types.ts';
import { sampleVolumes, voxelVolume } from './volumes.ts';

/** What is known of the unsimplified arcs after one pass over the vertices. Plain data, so it can be posted. */
export interface ArcSums {
  /** How many vertices have each arc's label. */
  size: Float64Array;
  /**
   * The vertices of the nodes with no single arc on either side, ascending. Only these can part from the rest
   * of their arc in a simplification, and a box cannot be shrunk again, so they are summed apart.
   */
  loose: Int32Array;
  /** A row for each arc, and then one for each loose vertex. */
  rows: Float64Array;
}

/** One entry a region, or x, y and z a region for places, which are in world space. NaN where there is no sample. */
export interface Measures {
  /** The number of samples. */
  size: Float64Array;
  /** Physical volume; area on a surface. */
  volume: Float64Array;
  /** The mean of the samples. */
  mean: Float64Array;
  /** The sum of each sample times its volume. */
  integral: Float64Array;
  /** The centre of the volume. */
  centroid: Float64Array;
  /** The corners of the samples' bounding box. */
  boxMin: Float64Array;
  boxMax: Float64Array;
}

// A row's columns. All before BOX_MIN add up.
const SIZE = 0;
const VOLUME = 1;
const SUM = 2;
const INTEGRAL = 3;
const MOMENT = 4;
const BOX_MIN = 7;
const BOX_MAX = 10;
const ROW = 13;

export function sumArcs(field: Field, tree: Tree): ArcSums {
  const { labels, nodeVertex } = tree;
  const arcs = tree.arcDown.length;
  const { above, below } = nodeDegrees(tree, nodeVertex.length);
  const loose = nodeVertex.filter((vertex, node) => above[node] !== 1 && below[node] !== 1 && labels[vertex] >= 0);
  const rows = emptyRows(arcs + loose.length);
  const isEven = field.kind === 'grid' && !field.axes && !field.points;
  if (isEven) sumEvenGrid(field, labels, loose, rows);
  else sumSamples(field, labels, loose, rows);

  const size = new Float64Array(arcs);
  for (let arc = 0; arc < arcs; arc++) size[arc] = rows[ROW * arc + SIZE];
  for (const vertex of loose) size[labels[vertex]]++;
  return { size, loose, rows };
}

/** How many vertices have each unsimplified arc's label: `ArcSums.size` without the rest. */
export function countLabels({ labels, arcDown }: Tree): Float64Array {
  const size = new Float64Array(arcDown.length);
  for (let vertex = 0; vertex < labels.length; ) {
    const label = labels[vertex];
    const first = vertex;
    while (++vertex < labels.length && labels[vertex] === label);
    if (label >= 0) size[label] += vertex - first;
  }
  return size;
}

/** How many vertices have each simplified arc's label. */
export function arcSizes(tree: Tree, sums: Pick<ArcSums, 'size' | 'loose'>, simplified: Simplified): Float64Array {
  const { arcMap } = simplified;
  const sizes = new Float64Array(simplified.arcDown.length);
  for (let arc = 0; arc < arcMap.length; arc++) sizes[arcMap[arc]] += sums.size[arc];
  for (const vertex of sums.loose) {
    sizes[arcMap[tree.labels[vertex]]]--;
    sizes[labelAt(tree, simplified, vertex)]++;
  }
  return sizes;
}

/** Measures the vertices that have each simplified arc's label. */
export function measureArcs(tree: Tree, sums: ArcSums, simplified: Simplified): Measures {
  return finish(gather(tree, sums, simplified, simplified.arcDown.length));
}

/** Measures each surviving branch's feature: the branch with all that hangs from it. */
export function measureBranches(tree: Tree, sums: ArcSums, simplified: Simplified): Measures {
  const { parent } = simplified.branches;
  const rows = gather(tree, sums, simplified, parent.length, simplified.arcBranch);
  for (let branch = parent.length - 1; branch >= 0 && parent[branch] >= 0; branch--)
    mergeRow(rows, parent[branch], rows, branch);
  return finish(rows);
}

/** How many vertices the kernel is given at a time: few enough to stay in the cache. */
const CHUNK = 2 ** 13;
/** The numbers in a row of assembly/tree/sums.ts. */
const KERNEL_ROW = 12;

function sumEvenGrid(grid: Grid, labels: Int32Array, loose: Int32Array, rows: Float64Array): void {
  const { values, dims, origin, spacing, direction } = grid;
  const count = rows.length / ROW;
  const kernel = startKernel((run) => run.reserveSums(count, CHUNK));
  const steps = direction.map((axis, i) => axis.map((component) => component * spacing[i]));
  kernel.floats('frame', 16).set([origin, ...steps].flatMap((vector) => [...vector, 0]));
  const [chunkLabels, chunkValues] = [kernel.ints('chunkLabels', CHUNK), kernel.floats('chunkValues', CHUNK)];
  for (let first = 0, next = 0; first < labels.length; first += CHUNK) {
    const part = values.subarray(first, first + CHUNK);
    if (part instanceof BigInt64Array || part instanceof BigUint64Array)
      for (let i = 0; i < part.length; i++) chunkValues[i] = Number(part[i]);
    else chunkValues.set(part);
    chunkLabels.set(labels.subarray(first, first + CHUNK));
    for (; loose[next] < first + CHUNK; next++) chunkLabels[loose[next] - first] = count - loose.length + next;
    kernel.run.addChunk(first, part.length, dims[0], dims[1]);
  }
  copyKernelRows(kernel.floats('rows', KERNEL_ROW * count), rows, voxelVolume(grid));
}

function copyKernelRows(sums: Float64Array, rows: Float64Array, voxel: number): void {
  for (let from = 0, at = 0; at < rows.length; from += KERNEL_ROW, at += ROW) {
    rows[at + SIZE] = sums[from];
    rows[at + VOLUME] = sums[from] * voxel;
    rows[at + SUM] = sums[from + 1];
    rows[at + INTEGRAL] = sums[from + 1] * voxel;
    for (let c = 0; c < 3; c++) {
      rows[at + MOMENT + c] = sums[from + 2 + c] * voxel;
      rows[at + BOX_MIN + c] = sums[from + 6 + c];
      rows[at + BOX_MAX + c] = -sums[from + 9 + ((c + 1) % 3)];
    }
  }
}

function sumSamples(field: Field, labels: Int32Array, loose: Int32Array, rows: Float64Array): void {
  const volumeOf = sampleVolumes(field);
  const firstLoose = rows.length / ROW - loose.length;
  for (let vertex = 0, next = 0; vertex < labels.length; vertex++) {
    if (labels[vertex] < 0) continue;
    const at = ROW * (loose[next] === vertex ? firstLoose + next++ : labels[vertex]);
    const value = Number(field.values[vertex]);
    const volume = volumeOf(vertex);
    const place = position(field, vertex);
    rows[at + SIZE]++;
    rows[at + VOLUME] += volume;
    rows[at + SUM] += value;
    rows[at + INTEGRAL] += value * volume;
    for (let c = 0; c < 3; c++) {
      rows[at + MOMENT + c] += volume * place[c];
      stretchBox(rows, at + c, place[c], place[c]);
    }
  }
}

/** `at` is the start of a row plus an axis. */
function stretchBox(rows: Float64Array, at: number, low: number, high: number): void {
  if (low < rows[at + BOX_MIN]) rows[at + BOX_MIN] = low;
  if (high > rows[at + BOX_MAX]) rows[at + BOX_MAX] = high;
}

function emptyRows(count: number): Float64Array {
  const rows = new Float64Array(ROW * count);
  for (let at = 0; at < rows.length; at += ROW)
    for (let c = 0; c < 3; c++) {
      rows[at + BOX_MIN + c] = Number.POSITIVE_INFINITY;
      rows[at + BOX_MAX + c] = Number.NEGATIVE_INFINITY;
    }
  return rows;
}

function mergeRow(into: Float64Array, target: number, from: Float64Array, source: number): void {
  const to = ROW * target;
  const at = ROW * source;
  for (let column = 0; column < BOX_MIN; column++) into[to + column] += from[at + column];
  for (let c = 0; c < 3; c++) stretchBox(into, to + c, from[at + BOX_MIN + c], from[at + BOX_MAX + c]);
}

/** Merges the sums into a row for each simplified arc, or for each group of them. */
function gather(tree: Tree, sums: ArcSums, simplified: Simplified, count: number, groups?: Int32Array): Float64Array {
  const { arcMap } = simplified;
  const rows = emptyRows(count);
  for (let row = 0; row < arcMap.length + sums.loose.length; row++) {
    const arc = row < arcMap.length ? arcMap[row] : labelAt(tree, simplified, sums.loose[row - arcMap.length]);
    mergeRow(rows, groups ? groups[arc] : arc, sums.rows, row);
  }
  return rows;
}

function finish(rows: Float64Array): Measures {
  const count = rows.length / ROW;
  const [size, volume, mean, integral] = [1, 1, 1, 1].map(() => new Float64Array(count));
  const [centroid, boxMin, boxMax] = [3, 3, 3].map((width) => new Float64Array(width * count));
  for (let i = 0, at = 0; i < count; i++, at += ROW) {
    size[i] = rows[at + SIZE];
    volume[i] = rows[at + VOLUME];
    mean[i] = rows[at + SUM] / size[i];
    integral[i] = rows[at + INTEGRAL];
    for (let c = 0; c < 3; c++) {
      const low = size[i] ? rows[at + BOX_MIN + c] : Number.NaN;
      const high = size[i] ? rows[at + BOX_MAX + c] : Number.NaN;
      boxMin[3 * i + c] = low;
      boxMax[3 * i + c] = high;
      // Flat regions get their exact coordinate, and those without volume the middle of their box.
      centroid[3 * i + c] = volume[i] && low < high ? rows[at + MOMENT + c] / volume[i] : (low + high) / 2;
    }
  }
  return { size, volume, mean, integral, centroid, boxMin, boxMax };
}
