import type { Vec3 } from '../../field/field.ts';
import { triple } from './placement.ts';
import { countOf, type Voxels } from './voxels.ts';

/** The cells along a brick's side. */
export const BRICK = 8;

/** The lowest and highest tone in each block of voxels. A ray leaps over a block in which no surface can lie. */
export interface Bricks {
  dims: Vec3;
  ranges: Float32Array;
}

export function bricksOf({ dims: [nx, ny, nz], tones }: Voxels): Bricks {
  const dims = triple((axis) => Math.ceil(([nx, ny, nz][axis] - 1) / BRICK));
  const ranges = new Float32Array(2 * countOf(dims));
  let brick = 0;
  for (let z0 = 0; z0 < nz - 1; z0 += BRICK)
    for (let y0 = 0; y0 < ny - 1; y0 += BRICK)
      for (let x0 = 0; x0 < nx - 1; x0 += BRICK) {
        let lowest = Infinity;
        let highest = -Infinity;
        const width = Math.min(BRICK + 1, nx - x0);
        for (let z = z0; z <= z0 + BRICK && z < nz; z++)
          for (let y = y0; y <= y0 + BRICK && y < ny; y++)
            for (let at = x0 + nx * (y + ny * z), end = at + width; at < end; at++) {
              if (tones[at] < lowest) lowest = tones[at];
              if (tones[at] > highest) highest = tones[at];
            }
        ranges[brick++] = lowest;
        ranges[brick++] = highest;
      }
  return { dims, ranges };
}
