// The header of NetCDF's classic formats: version 1, version 2 with 64-bit offsets, and version 5 with 64-bit sizes too.
import { type SampleType, sampleBytes } from '../../../field/samples.ts';
import { decodeSamples } from '../../arrays/convert.ts';
import { damaged, truncated } from '../../reader.ts';
import { viewOf } from '../../sources/source.ts';
import { decodeText } from '../../text.ts';
import type { Source } from '../../types.ts';
import type { Attributes } from '../variables/variable.ts';

/** By their codes, from 1. */
const TYPES = [
  'int8',
  'text',
  'int16',
  'int32',
  'float32',
  'float64',
  'uint8',
  'uint16',
  'uint32',
  'int64',
  'uint64',
] as const;
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const [FIRST_READ, LONGEST_HEADER] = [2 ** 14, 2 ** 26];
/** The library's own limit. */
const MOST_DIMENSIONS = 1024;

export interface HeaderVariable {
  name: string;
  /** The one of size 0 counts records. */
  dimensions: { name: string; size: number }[];
  attributes: Attributes;
  type: SampleType | 'text';
  begin: number;
}

export interface NetcdfHeader {
  /** Undefined where the file was written as a stream, and only its size tells. */
  records: number | undefined;
  variables: HeaderVariable[];
  attributes: Attributes;
}

export const widthOf = (type: SampleType | 'text'): number => (type === 'text' ? 1 : sampleBytes(type));

export const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

/** Throws a RangeError where the bytes end too soon. */
function parse(file: string, bytes: Uint8Array): NetcdfHeader {
  const version = bytes[3];
  let at = 4;
  function take(length: number): Uint8Array {
    const start = at;
    at += padded(length);
    if (at > bytes.length) throw new RangeError('The bytes end within the header.');
    return bytes.subarray(start, start + length);
  }
  const word = (): number => viewOf(take(4)).getUint32(0);
  const long = (): number => 2 ** 32 * word() + word();
  const size = version === 5 ? long : word;
  const name = (): string => decodeText(take(size()));
  function several<T>(count: number, read: () => T): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
  function list<T>(tag: number, read: () => T): T[] {
    const [found, count] = [word(), size()];
    if (found !== tag && (found !== 0 || count !== 0)) throw damaged(file, 'its NetCDF header is not valid');
    return several(count, read);
  }
  function type(): HeaderVariable['type'] {
    const code = word();
    if (!TYPES[code - 1]) throw damaged(file, `its NetCDF header gives the unknown type ${code}`);
    return TYPES[code - 1];
  }
  function attribute(): [string, unknown] {
    const [key, kind] = [name(), type()];
    const value = take(size() * widthOf(kind));
    return [key, kind === 'text' ? decodeText(value).replaceAll('\0', '') : decodeSamples(kind, value, true)];
  }

  const records = size();
  const all = list(DIMENSIONS, () => ({ name: name(), size: size() }));
  const ofFile = Object.fromEntries(list(ATTRIBUTES, attribute));
  const variables = list(VARIABLES, (): HeaderVariable => {
    const [own, rank] = [name(), size()];
    const dimensions = several(Math.min(rank, MOST_DIMENSIONS), () => all[size()]);
    if (dimensions.length < rank || !dimensions.every((each, axis) => each && (each.size > 0 || axis === 0)))
      throw damaged(file, 'its NetCDF header gives a variable impossible dimensions');
    const [attributes, kind] = [Object.fromEntries(list(ATTRIBUTES, attribute)), type()];
    // The size that is stated here cannot tell 4 GiB or more.
    size();
    return { name: own, dimensions, attributes, type: kind, begin: version === 1 ? word() : long() };
  });
  return {
    records: records === (version === 5 ? 2 ** 64 : 2 ** 32 - 1) ? undefined : records,
    variables,
    attributes: ofFile,
  };
}

export async function readHeader(source: Source): Promise<NetcdfHeader> {
  for (let length = FIRST_READ; length <= LONGEST_HEADER; length *= 8) {
    const bytes = await source.read(0, length);
    try {
      return parse(source.name, bytes);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (bytes.length < length) throw truncated(source.name, 'it ends within its header');
    }
  }
  throw damaged(source.name, 'its NetCDF header has no end');
}
