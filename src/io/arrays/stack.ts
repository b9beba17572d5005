import { InputError } from '../../field/errors.ts';
import type { Vec3 } from '../../field/field.ts';
import { gibibytes } from '../../field/limits.ts';
import { type Samples, type SampleType, sampleBytes, sampleType } from '../../field/samples.ts';
import { checkpoint, WHOLE_FILE_LIMIT } from '../sources/source.ts';
import type { ReadOptions } from '../types.ts';
import { allocateFor } from './allocate.ts';
import { putSamples } from './convert.ts';
import { type Cropping, countOf, takeCropped } from './crop.ts';
import type { ArrayGeometry } from './geometry.ts';
import { commonType } from './rescale.ts';
import { type StoredGrid, storedGrid } from './stored-grid.ts';

/** A volume that is stored a slice at a time. */
interface Stack {
  dims: Vec3;
  /** The type that slices are expected to have. */
  type: SampleType;
  geometry?: ArrayGeometry;
  slice(z: number): Promise<Samples>;
  /** The type that a slice has, if that can be told without decoding it. */
  typeOfSlice?(z: number): Promise<SampleType | undefined>;
}

/** Decodes only the slices that are asked for, one at a time. If they differ in type, all take one that holds them. */
export function storedStack(file: string, stack: Stack, { signal }: ReadOptions): StoredGrid {
  async function decode(z: number): Promise<Samples> {
    checkImageFits(file, stack.dims[0] * stack.dims[1], stack.type);
    await checkpoint(signal);
    return stack.slice(z);
  }

  async function read(cropping: Cropping): Promise<Samples> {
    const { whole, start, step, dims } = cropping;
    const inSlice: Cropping = {
      whole: [whole[0], whole[1], 1],
      start: [start[0], start[1], 0],
      step,
      dims: [dims[0], dims[1], 1],
    };
    let values: Samples = new Uint8Array();
    for (let z = 0; z < dims[2]; z++) {
      const slice = takeCropped(await decode(start[2] + z * step), inSlice);
      const type = z === 0 ? sampleType(slice) : commonType(sampleType(values), sampleType(slice));
      if (z === 0 || type !== sampleType(values)) {
        const filled = values.subarray(0, z * slice.length);
        values = allocateFor(cropping, type, countOf(dims));
        putSamples(values, filled, 0);
      }
      putSamples(values, slice, z * slice.length);
    }
    return values;
  }

  async function typeIn({ start, step, dims }: Cropping): Promise<SampleType> {
    const types: SampleType[] = [];
    for (let z = start[2]; types.length < dims[2] && types.at(-1) !== 'float64'; z += step)
      types.push((await stack.typeOfSlice?.(z)) ?? sampleType(await decode(z)));
    return types.reduce(commonType);
  }

  return storedGrid(file, stack.dims, { type: stack.type, access: 'slabs', read, typeIn }, stack.geometry);
}

export function checkImageFits(file: string, pixels: number, type: SampleType): void {
  const bytes = pixels * sampleBytes(type);
  if (bytes <= WHOLE_FILE_LIMIT) return;
  throw new InputError(
    file,
    `one image takes ${gibibytes(bytes)}, which is too large: images are decoded whole, and the limit is ${gibibytes(WHOLE_FILE_LIMIT)}`,
    'Save it as NRRD or raw, which --crop and --downsample read in parts',
  );
}
