// A smaller copy of a field and of its labels, for pictures: every so many samples, taken as the tiles are labelled.
import type { Grid, GridDescription } from '../../field/field.ts';
import { allocateSamples, type Samples } from '../../field/samples.ts';
import { countOf, describeCropping } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';
import type { TileJob } from './job.ts';
import type { LabelledTile } from './label.ts';
import { preparedType } from './samples.ts';
import type { Group } from './tiling.ts';

const MOST_SAMPLES = 2 ** 24;

export function describeCopy(grid: GridDescription): GridDescription & Required<Pick<Grid, 'copyOf'>> {
  const dimsAt = (step: number): Grid['dims'] => perAxis((axis) => Math.ceil(grid.dims[axis] / step));
  let step = 1;
  while (countOf(dimsAt(step)) > MOST_SAMPLES) step++;
  const copy = describeCropping(grid, { whole: grid.dims, start: [0, 0, 0], step, dims: dimsAt(step) });
  const part = grid.part ? { ...grid.part, step: grid.part.step * step } : copy.part;
  return { ...copy, part, copyOf: { dims: grid.dims, step } };
}

export class SmallCopy {
  /** As it was read. */
  readonly source: Grid & Required<Pick<Grid, 'copyOf'>>;
  /** After smoothing, if there is any. */
  readonly values: Samples;
  readonly arcs: Int32Array;
  readonly basins?: Int32Array;

  constructor(job: TileJob) {
    const { plan, settings } = job;
    const copy = describeCopy(plan.grid);
    const count = countOf(copy.dims);
    this.source = { ...copy, values: allocateSamples(plan.type, count) };
    this.values = settings.smooth ? allocateSamples(preparedType(job), count) : this.source.values;
    this.arcs = allocateSamples('int32', count) as Int32Array;
    if (settings.regions === 'basins') this.basins = allocateSamples('int32', count) as Int32Array;
  }

  take({ tile, source, field, arcs, basins }: LabelledTile): void {
    this.copy(tile, source.values, this.source.values);
    if (this.values !== this.source.values) this.copy(tile, field.values, this.values);
    this.copy(tile, arcs, this.arcs);
    if (basins && this.basins) this.copy(tile, basins, this.basins);
  }

  private copy({ owned, closed }: Group, from: Samples, into: Samples): void {
    const { dims, copyOf } = this.source;
    const { step } = copyOf;
    const first = owned.start.map((index) => Math.ceil(index / step));
    const end = owned.start.map((index, axis) => Math.ceil((index + owned.dims[axis]) / step));
    const [x0, y0, z0] = closed.start;
    for (let z = first[2]; z < end[2]; z++)
      for (let y = first[1]; y < end[1]; y++) {
        const row = closed.dims[0] * (y * step - y0 + closed.dims[1] * (z * step - z0)) - x0;
        for (let x = first[0]; x < end[0]; x++) into[x + dims[0] * (y + dims[1] * z)] = from[row + x * step];
      }
  }
}
