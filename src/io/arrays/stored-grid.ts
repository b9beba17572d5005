import { InputError } from '../../field/errors.ts';
import { type Grid, type GridDescription, makeGrid, type Vec3 } from '../../field/field.ts';
import { type Samples, type SampleType, sampleType } from '../../field/samples.ts';
import { type Cropping, checkSizes, describeCropping, takeCropped } from './crop.ts';
import type { ArrayGeometry } from './geometry.ts';
import { exactSample, findSample } from './missing.ts';

/** How to get at the samples of a grid that are still in their file. */
export interface SampleReader {
  /** The type that `read` gives, or is likely to where there is a `typeIn`. */
  type: SampleType;
  /** `boxes` if any box costs about its own size. `slabs` if whole slices are decoded, or going back starts again. */
  access: 'boxes' | 'slabs';
  /** A part's samples, x fastest, holding little else. It is not called again before it has returned. */
  read: ((cropping: Cropping) => Promise<Samples>) & {
    /**
     * Set if it fills a new array, in which each sample is final once it is written. Being the function's, it is lost
     * to one that converts them.
     */
    fillsInOrder?: boolean;
  };
  /** Where the type depends on the samples: the one that `read` would give, found without holding the part. */
  typeIn?(cropping: Cropping): Promise<SampleType>;
}

/** A file's whole grid, of any size. Its `missingValues` need not occur. */
export interface StoredGrid extends Omit<GridDescription, 'kind'>, SampleReader {
  kind: 'stored';
  /** A value for "no sample" that the file states as text, perhaps to fewer digits than its samples have. */
  noData?: number;
}

export function storedGrid(file: string, dims: Vec3, reader: SampleReader, geometry: ArrayGeometry = {}): StoredGrid {
  checkSizes(file, dims);
  const { values: _, ...description } = makeGrid(file, dims, new Uint8Array(), geometry);
  return { ...description, ...reader, kind: 'stored' };
}

/** The same face on a grid that had to be read whole. */
export function asStored(grid: Grid | StoredGrid): StoredGrid {
  if (grid.kind === 'stored') return grid;
  const { values, ...description } = grid;
  const read = async (cropping: Cropping): Promise<Samples> => takeCropped(values, cropping);
  return { ...description, kind: 'stored', type: sampleType(values), access: 'boxes', read };
}

/** The grid with these even steps in place of its own. Its first sample and the directions of its axes stay. */
export function withSpacing(grid: StoredGrid, spacing: Vec3 | undefined): StoredGrid {
  if (!spacing) return grid;
  if (spacing.length !== 3 || !spacing.every((step) => step > 0 && step < Infinity))
    throw new InputError(grid.name, `its spacing cannot be ${spacing}`, 'Give --spacing three positive steps');
  const { axes, basis, points, header, ...rest } = grid;
  // A header would bring the old steps back into the results. That of FITS counts pixels, whatever their size.
  return { ...rest, spacing, ...(header?.format === 'fits' && { header }) };
}

/** All about a part of the grid but its samples. */
export function describePart(grid: StoredGrid, cropping: Cropping): GridDescription {
  const { type, access, read, typeIn, noData, missingValues, ...description } = grid;
  return describeCropping({ ...description, kind: 'grid' }, cropping);
}

/** A part as a grid of its own, with those of the missing values that occur in it. */
export async function readPart(grid: StoredGrid, cropping: Cropping): Promise<Grid> {
  const values = await grid.read(cropping);
  const missingValues = [
    ...(grid.missingValues ?? []).map((value) => exactSample(values, value)),
    grid.noData === undefined ? undefined : findSample(values, grid.noData),
  ].filter((value) => value !== undefined);
  return { ...describePart(grid, cropping), values, ...(missingValues.length > 0 && { missingValues }) };
}
