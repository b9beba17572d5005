import { InputError } from '../../field/errors.ts';
import type { Grid, Vec3 } from '../../field/field.ts';
import { checkFits, gibibytes } from '../../field/limits.ts';
import { allocateSamples, type Samples, type SampleType, sampleBytes, sampleType } from '../../field/samples.ts';
import { checkpoint, WHOLE_FILE_LIMIT } from '../sources/source.ts';
import type { ReadOptions } from '../types.ts';
import { type Cropping, chooseCropping, countOf, placeCropping, takeCropped } from './crop.ts';
import type { Geometry } from './geometry.ts';
import { commonType } from './rescale.ts';

/** A volume that is stored a slice at a time. */
interface Stack {
  dims: Vec3;
  /** The type that slices are expected to have. */
  type: SampleType;
  geometry?: Geometry;
  slice(z: number): Promise<Samples>;
}

/** Decodes only the slices that the options ask for, one at a time. If they differ in type, all take one that holds them. */
export async function readStack(file: string, stack: Stack, options: ReadOptions): Promise<Grid> {
  const window = chooseCropping(file, stack.dims, stack.type, options);
  const { whole, start, step, dims } = window;
  checkSliceFits(file, whole[0] * whole[1], stack.type);
  const inSlice: Cropping = {
    whole: [whole[0], whole[1], 1],
    start: [start[0], start[1], 0],
    step,
    dims: [dims[0], dims[1], 1],
  };
  let values: Samples = new Uint8Array();
  for (let z = 0; z < dims[2]; z++) {
    await checkpoint(options.signal);
    const slice = takeCropped(await stack.slice(start[2] + z * step), inSlice);
    const type = z === 0 ? sampleType(slice) : commonType(sampleType(values), sampleType(slice));
    if (z === 0 || type !== sampleType(values)) {
      checkFits(file, dims, type, step);
      const filled = values.subarray(0, z * slice.length);
      values = allocateSamples(type, countOf(dims));
      put(values, filled, 0);
    }
    put(values, slice, z * slice.length);
  }
  return placeCropping(file, window, values, stack.geometry);
}

function checkSliceFits(file: string, pixels: number, type: SampleType): void {
  const bytes = pixels * sampleBytes(type);
  if (bytes <= WHOLE_FILE_LIMIT) return;
  throw new InputError(
    file,
    `one image takes ${gibibytes(bytes)}, which is too large: images are decoded whole, and the limit is ${gibibytes(WHOLE_FILE_LIMIT)}`,
    'Save it as NRRD or raw, which --crop and --downsample read in parts',
  );
}

function put(target: Samples, part: Samples, at: number): void {
  if (typeof target[0] === typeof part[0]) (target as Float64Array).set(part as Float64Array, at);
  else for (let i = 0; i < part.length; i++) target[at + i] = Number(part[i]);
}
