// A **tally** is the sums of one array over regions. Tallies add up, so one can be taken box by box, and that of
// small regions can be folded into that of their unions.
import { cellAreaKm2, isGeographic } from '../field/coordinates/globe.ts';
import type { Box, Geometry, GridDescription } from '../field/field.ts';
import { type Chunk, type Labelled, vertexIn } from '../tree/measure/chunks.ts';
import { type Details, detailRegions } from '../tree/measure/details.ts';
import { foldMoments, MOMENTS } from '../tree/measure/moments.ts';
import { foldStatistics, STATISTICS } from '../tree/measure/statistics.ts';
import { addRow, emptySums, type Sums, sumRegions } from '../tree/measure/sums.ts';

/** A row for each region. Only with anchors has it more than the sums. */
export interface Tally extends Partial<Details> {
  sums: Sums;
  /** The vertex id, in the whole field, about which each region's moments are taken. */
  anchors?: Float64Array;
  /** On longitude and latitude: the true area, and the integral over that. */
  onGlobe?: Float64Array;
}

export const emptyTally = (count: number, anchors?: Float64Array): Tally => ({ sums: emptySums(count), anchors });

/** `geometry` is that of the whole field. */
export function tallySamples(
  geometry: Geometry,
  samples: Labelled,
  count: number,
  anchors?: Float64Array,
  withPlainMoments = false,
): Tally {
  if (!anchors) return { sums: sumRegions(geometry, samples, count) };
  const onGlobe = isGeographic(geometry) ? new Float64Array(2 * count) : undefined;
  const alongside = onGlobe && globeAdder(geometry as GridDescription, samples.box, onGlobe);
  return { ...detailRegions(geometry, samples, { anchors, withPlainMoments, alongside }), anchors, onGlobe };
}

function globeAdder(grid: GridDescription, box: Box | undefined, onGlobe: Float64Array): (chunk: Chunk) => void {
  const vertexAt = vertexIn(grid, box);
  const [nx] = box?.dims ?? grid.dims;
  const areLinesEven = !grid.axes && !grid.points && grid.direction[0][1] === 0;
  return ({ first, labels, values }) => {
    for (let i = 0; i < labels.length; i++) {
      if (labels[i] < 0) continue;
      const end = areLinesEven ? Math.min(labels.length, i + nx - ((first + i) % nx)) : i + 1;
      addEqualCells(labels, values, i, end, cellAreaKm2(grid, vertexAt(first + i)), onGlobe);
      i = end - 1;
    }
  };
}

function addEqualCells(
  labels: Int32Array,
  values: Float64Array,
  from: number,
  to: number,
  area: number,
  onGlobe: Float64Array,
): void {
  for (let i = from; i < to; ) {
    const label = labels[i];
    const start = i;
    let sum = 0;
    for (; i < to && labels[i] === label; i++) sum += values[i];
    if (label < 0) continue;
    onGlobe[2 * label] += area * (i - start);
    onGlobe[2 * label + 1] += area * sum;
  }
}

/** Adds each row of `from` to the row of `into` that `targets` names, unless that is negative. */
export function foldTally(geometry: Geometry, from: Tally, targets: Int32Array, into: Tally): Tally {
  for (let row = 0; row < targets.length; row++) if (targets[row] >= 0) addRow(into.sums, targets[row], from.sums, row);
  if (!from.anchors || !into.anchors) return into;
  const count = into.anchors.length;
  for (const name of ['moments', 'plainMoments'] as const) {
    if (!from[name]) continue;
    into[name] ??= new Float64Array(MOMENTS * count);
    foldMoments(geometry, from[name], from.anchors, targets, into[name], into.anchors);
  }
  if (from.statistics)
    into.statistics = foldStatistics(from.statistics, targets, into.statistics ?? new Float64Array(STATISTICS * count));
  if (from.onEdge) into.onEdge ??= new Uint8Array(count);
  if (from.onGlobe) into.onGlobe ??= new Float64Array(2 * count);
  for (const [row, target] of targets.entries()) {
    if (target < 0) continue;
    if (from.onEdge && into.onEdge) into.onEdge[target] |= from.onEdge[row];
    if (from.onGlobe && into.onGlobe) for (const i of [0, 1]) into.onGlobe[2 * target + i] += from.onGlobe[2 * row + i];
  }
  return into;
}
