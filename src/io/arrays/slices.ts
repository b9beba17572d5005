import { InputError } from '../../field/errors.ts';
import { type Grid, valueAt } from '../../field/field.ts';
import type { Samples, SampleType } from '../../field/samples.ts';
import { baseName, stemOf } from '../detect/names.ts';
import { guarded, type Parsed } from '../reader.ts';
import type { ReadOptions, Source } from '../types.ts';
import { chooseCropping } from './crop.ts';
import { storedStack } from './stack.ts';
import { asStored, readWindow, type StoredGrid } from './stored-grid.ts';

/** Stacks a numbered run of images, given in order, into a volume. `readImage` opens one of them. */
export async function readSlices(
  sources: Source[],
  readImage: (source: Source) => Promise<Parsed>,
  options: ReadOptions,
): Promise<Parsed> {
  const first = await readImage(sources[0]);
  const { name, dims, type, spacing, unit } = asStored(first.field as StoredGrid);
  async function open(z: number): Promise<StoredGrid> {
    const image = asStored((z === 0 ? first : await readImage(sources[z])).field as StoredGrid);
    if (image.dims[2] > 1) {
      throw new InputError(
        image.name,
        'this is a whole volume, but was given as one of a run of slices',
        'Open it by itself',
      );
    }
    if (image.dims.join() !== dims.join()) {
      const sizes = [image.dims, dims].map(([x, y]) => `${x}x${y}`);
      throw new InputError(
        image.name,
        `its size, ${sizes[0]}, does not match the ${sizes[1]} of ${baseName(name)}`,
        'Give only the slices of one volume',
      );
    }
    return image;
  }
  const window = chooseCropping(name, dims, {});
  const slice = (z: number): Promise<Samples> =>
    guarded(sources[z].name, options.signal, async () => withMissingAsNaN(await readWindow(await open(z), window)));
  async function typeOfSlice(z: number): Promise<SampleType | undefined> {
    const image = await open(z);
    if (image.missingValues?.length || image.noData !== undefined) return undefined;
    return image.typeIn?.(window) ?? image.type;
  }
  const stack = {
    dims: [dims[0], dims[1], sources.length] as const,
    type,
    geometry: { spacing, unit },
    slice,
    typeOfSlice,
  };
  const notes = [...(first.notes ?? []), ...gapNote(sources)];
  return { field: storedStack(name, stack, options), choices: first.choices, notes };
}

/** Each slice may have a blank value of its own. */
function withMissingAsNaN(image: Grid): Grid['values'] {
  if (!image.missingValues) return image.values;
  return Float64Array.from({ length: image.values.length }, (_, vertex) => valueAt(image, vertex));
}

function gapNote(sources: Source[]): string[] {
  const numbers = sources.map(({ name }) => Number(stemOf(name).match(/\d+/g)?.at(-1)));
  const steps = numbers.slice(1).map((number, index) => number - numbers[index]);
  const least = steps.reduce((a, b) => Math.min(a, b));
  const gap = steps.findIndex((step) => step > least);
  return least > 0 && gap >= 0
    ? [`The slices' numbers jump after ${baseName(sources[gap].name)}; some may be missing.`]
    : [];
}
