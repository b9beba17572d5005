import type { Vec3 } from '../../field/field.ts';
import { type Samples, sampleType } from '../../field/samples.ts';
import { allocateLike } from './allocate.ts';
import { countOf } from './crop.ts';

/** The samples of a box with x fastest, from an array in which x, y and z lie `strides` apart. May return `samples`. */
export function xFastest(samples: Samples, dims: Vec3, strides: Vec3, first = 0): Samples {
  const [nx, ny, nz] = dims;
  const isInOrder = [1, nx, nx * ny].every((stride, axis) => dims[axis] === 1 || strides[axis] === stride);
  if (isInOrder && first === 0 && samples.length === countOf(dims)) return samples;
  const ordered = allocateLike(samples, sampleType(samples), countOf(dims));
  for (let z = 0, to = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      let from = first + y * strides[1] + z * strides[2];
      for (let x = 0; x < nx; x++, from += strides[0]) ordered[to++] = samples[from];
    }
  }
  return ordered;
}
