// What HDF5, NetCDF and Zarr have in common: named arrays with attributes, and with other arrays as their coordinates.
import type { Samples } from '../../../field/samples.ts';
import type { Axis } from '../../arrays/axes.ts';
import type { ChunkedArray } from '../../arrays/chunks.ts';

/** Text, typed numbers, or whatever JSON holds. */
export type Attributes = Readonly<Record<string, unknown>>;

/** A variable as a file lists it. */
export interface Listed {
  /** Its path, without a first slash. */
  name: string;
  shape: number[];
  /** Whether its samples are plain numbers. */
  isNumeric: boolean;
  /** Set where they are single characters, which are read as bytes. */
  isText?: boolean;
  attributes(): Attributes;
  /** Throws if its samples cannot be read. */
  open(): Promise<Variable>;
}

export interface Dimension {
  name?: string;
  /** The variable that holds the position of each index. */
  coordinate?: Listed;
  /** What the file's convention says of it, in place of that. */
  stated?: Partial<Axis>;
}

export interface Variable extends ChunkedArray {
  shape: number[];
  attributes: Attributes;
  /** Set where any part of a slice costs as much as all of it. */
  inSlabs?: boolean;
  /** Set in NetCDF, where each type has a fill value unless another is stated. */
  hasDefaultFill?: boolean;
  /** Set where a part of a chunk costs no more than its own bytes. */
  isUnpacked?: boolean;
  dimensions(): Promise<Dimension[]>;
}

/** Numbers at hand as a variable of one axis. */
export function listedNumbers(name: string, numbers: number[], attributes: Attributes): Listed {
  const [samples, shape] = [Float64Array.from(numbers), [numbers.length]];
  const variable: Variable = {
    type: 'float64',
    shape,
    chunk: shape,
    attributes,
    dimensions: async () => [],
    readChunk: async ([{ start, step }]) => ({ samples, first: start, strides: [step] }),
  };
  return { name, shape, isNumeric: true, attributes: () => attributes, open: async () => variable };
}

export function textOf(attributes: Attributes, name: string): string | undefined {
  const [text] = [attributes[name]].flat();
  return typeof text === 'string' ? text.trim() : undefined;
}

export function numbersOf(attributes: Attributes, name: string): (number | bigint)[] {
  const value = attributes[name];
  if (ArrayBuffer.isView(value)) return [...(value as Samples)];
  const numbers = [value].flat().map((item) => (typeof item === 'string' && item.trim() ? Number(item) : item));
  return numbers.filter((item) => typeof item === 'number');
}
