import type { Vec3 } from '../../field/field.ts';
import { triple } from '../../field/vectors.ts';
import { countOf, type Voxels } from './resample.ts';

/** The cells along a brick's side. */
export const BRICK = 8;

/** The lowest and highest intensity in each brick of cells. A ray leaps over a brick in which no surface can lie. */
export class Bricks {
  readonly dims: Vec3;
  readonly ranges: Float32Array;
  private z = 0;

  constructor(voxels: Vec3) {
    this.dims = triple((axis) => Math.ceil((voxels[axis] - 1) / BRICK));
    this.ranges = new Float32Array(2 * countOf(this.dims)).map((_, i) => (i % 2 ? -Infinity : Infinity));
  }

  /** Takes in the next slab along z. A voxel on the face between two bricks counts for both. */
  include({ dims: [nx, ny, slices], intensities }: Voxels): void {
    const [across, down, deep] = this.dims;
    for (let slice = 0; slice < slices; slice++, this.z++)
      for (let layer = Math.max(0, Math.ceil(this.z / BRICK) - 1); layer < deep && layer * BRICK <= this.z; layer++)
        for (let row = 0; row < down; row++)
          for (let y = row * BRICK; y <= (row + 1) * BRICK && y < ny; y++)
            includeRow(this.ranges, across * (row + down * layer), intensities, nx * (y + ny * slice), nx);
  }
}

/** Widens the ranges of a row of bricks, from `brick` on, to take in the row of intensities at `start`. */
function includeRow(ranges: Float32Array, brick: number, intensities: Float32Array, start: number, nx: number): void {
  for (let x0 = 0, at = 2 * brick; x0 < nx - 1; x0 += BRICK, at += 2) {
    let lowest = ranges[at];
    let highest = ranges[at + 1];
    for (let i = start + x0, end = start + Math.min(x0 + BRICK + 1, nx); i < end; i++) {
      const intensity = intensities[i];
      if (intensity < lowest) lowest = intensity;
      if (intensity > highest) highest = intensity;
    }
    ranges[at] = lowest;
    ranges[at + 1] = highest;
  }
}
