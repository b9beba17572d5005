import type { Vec3 } from '../../field/field.ts';
import { triple } from '../../field/vectors.ts';
import { countOf, type Voxels } from './voxels.ts';

/** The cells along a brick's side. */
export const BRICK = 8;

/** The lowest and highest intensity in each block of voxels. A ray leaps over a block in which no surface can lie. */
export interface Bricks {
  dims: Vec3;
  ranges: Float32Array;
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

export function bricksOf({ dims: [nx, ny, nz], intensities }: Voxels): Bricks {
  const dims = triple((axis) => Math.ceil(([nx, ny, nz][axis] - 1) / BRICK));
  const ranges = new Float32Array(2 * countOf(dims)).map((_, i) => (i % 2 ? -Infinity : Infinity));
  let brick = 0;
  for (let z0 = 0; z0 < nz - 1; z0 += BRICK)
    for (let y0 = 0; y0 < ny - 1; y0 += BRICK, brick += dims[0])
      for (let z = z0; z <= z0 + BRICK && z < nz; z++)
        for (let y = y0; y <= y0 + BRICK && y < ny; y++) includeRow(ranges, brick, intensities, nx * (y + ny * z), nx);
  return { dims, ranges };
}
