// Samples in another order of axes than x, y, z. An order lists the axes of an array's indices, 0 for x.
import type { GridDescription, Vec3 } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';

/** That of the array which the grid came from, where it is known. -1 is a further axis of length 1. */
export const sourceOrder = ({ arrayOrder }: GridDescription): number[] | undefined =>
  arrayOrder ? [...arrayOrder].map((letter) => 'xyz'.indexOf(letter)) : undefined;

/** How many samples lie between neighbours along x, y and z, in an array of `dims` whose last index is fastest. */
export function stridesIn(dims: Vec3, order: readonly number[]): Vec3 {
  const strides: [number, number, number] = [1, 0, 0];
  let stride = 1;
  for (const axis of order.toReversed()) {
    strides[axis] = stride;
    stride *= dims[axis];
  }
  return strides;
}

/** Copies a box from the start of `from`, in which x is fastest, to the start of `to`. */
export function copyBox([nx, ny, nz]: Vec3, from: Samples, fromDims: Vec3, to: Samples, toStrides: Vec3): void {
  const [alongX, alongY, alongZ] = toStrides;
  for (let z = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      const [start, at] = [fromDims[0] * (y + fromDims[1] * z), y * alongY + z * alongZ];
      if (alongX === 1) to.set(from.subarray(start, start + nx) as never, at);
      else for (let x = 0; x < nx; x++) to[at + x * alongX] = from[start + x];
    }
  }
}
