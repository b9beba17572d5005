// From a tile's own labels to atoms of the small tree.
import type { Grid } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { inShortRuns } from '../../field/short-runs.ts';
import { fillValuesAt } from '../../field/values.ts';
import { CHUNK, fillerOf } from '../../tree/measure/chunks.ts';
import { type Descent, type Places, placesIn, startDescent } from './descent.ts';
import type { TileLabels } from './groups.ts';
import { setTile } from './ids.ts';
import type { TileJob } from './job.ts';
import { keyOf } from './rooted.ts';
import { type Group, idInBox } from './tiling.ts';

/** The samples, which get the value of the vertex where they hang on the small tree, or `background` if it is missing. */
export interface Flattening {
  flat: Samples;
  background: number | bigint;
}

export interface Placing {
  tile: Group;
  field: Grid;
  descent: Descent;
  /** Of the tile's summary. */
  marks: Places;
  flattening?: Flattening;
}

/** Replaces the labels by atoms. */
export function placeSamples(job: TileJob, { labels, mark, vertex }: TileLabels, placing: Placing): void {
  const { tile, field, descent, marks, flattening } = placing;
  const [{ closed }, whole] = [tile, job.plan.grid.dims];
  const kernel = startDescent(job.kernel, descent, marks, mark.length, (run) => run.reserveAtoms(mark.length, CHUNK));
  const { run } = kernel;
  const arcs = placesIn(kernel, mark.length);
  arcs.arc.set(mark);
  fillValuesAt(field, vertex, arcs.value);
  kernel.ints('likelyAtom', vertex.length).set(vertex);
  setTile(kernel, job, tile);
  inShortRuns(0, mark.length, run.placeArcs);

  const [labelRoom, valueRoom] = [kernel.ints('chunkLabels', CHUNK), kernel.floats('chunkValues', CHUNK)];
  const fill = fillerOf(field, kernel);
  const idOf = (index: number): number => idInBox(closed, whole, index);
  for (let first = 0; first < labels.length; first += CHUNK) {
    const own = labels.subarray(first, first + CHUNK);
    fill(first, valueRoom.subarray(0, own.length));
    if (flattening) flatten(descent.sign, arcs, own, valueRoom, first, idOf, flattening);
    labelRoom.set(own);
    run.findAtoms(first, own.length);
    own.set(labelRoom.subarray(0, own.length));
  }
}

function flatten(
  sign: number,
  arcs: Places,
  labels: Int32Array,
  values: Float64Array,
  first: number,
  idOf: (index: number) => number,
  { flat, background }: Flattening,
): void {
  const asSample = typeof background === 'bigint' ? BigInt : Number;
  for (let i = 0; i < labels.length; i++) {
    const level = arcs.value[labels[i]];
    const key = keyOf(sign, level);
    const own = sign * values[i];
    if (own > key || (own === key && sign * (idOf(first + i) - arcs.id[labels[i]]) > 0))
      flat[first + i] = Number.isNaN(level) ? background : asSample(level);
  }
}
