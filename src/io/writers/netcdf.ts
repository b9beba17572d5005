// NetCDF's classic format with 64-bit offsets, which every reader takes; or its version 5, for 64-bit integers.
import type { CfAttributes } from '../../field/header.ts';
import { bytesOf, SAMPLE_ARRAYS, type Samples, type SampleType, sampleBytes, sampleType } from '../../field/samples.ts';
import { swapBytes } from '../arrays/convert.ts';
import { encodeText } from './parts.ts';
import { convertRuns, type FileLayout, type SampleRuns } from './runs.ts';

export interface NetcdfVariable {
  name: string;
  /** The last is the fastest. */
  dimensions: { name: string; size: number }[];
  attributes: Record<string, CfAttributes[string] | Samples | undefined>;
  samples: SampleRuns;
}

/** Narrow unsigned samples are stored as signed ones, under the attribute `_Unsigned`. */
const TYPE_CODES: Record<SampleType, number> = {
  int8: 1,
  uint8: 1,
  int16: 3,
  uint16: 3,
  int32: 4,
  uint32: 4,
  float32: 5,
  float64: 6,
  int64: 10,
  uint64: 11,
};
const TEXT = 2;
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const LARGEST_WORD = 2 ** 32 - 1;

const paddingOf = (bytes: number): Uint8Array => new Uint8Array((4 - (bytes % 4)) % 4);
const byteCount = ({ samples }: NetcdfVariable): number => samples.length * sampleBytes(samples.type);

function bigEndian(from: Samples, to: Samples = new SAMPLE_ARRAYS[sampleType(from)](from.length)): Uint8Array {
  bytesOf(to).set(bytesOf(from));
  swapBytes(to);
  return bytesOf(to);
}

/** `start` is where the samples begin. */
function headerOf(variables: NetcdfVariable[], ofFile: CfAttributes, start: number): Uint8Array[] {
  const isWide = variables.some(({ samples }) => samples.type.endsWith('int64'));
  const word = (number: number): Uint8Array => bigEndian(Uint32Array.of(number));
  const long = (number: number): Uint8Array => bigEndian(BigUint64Array.of(BigInt(number)));
  // Only the last variable may be larger than its size can tell.
  const size = (number: number): Uint8Array => (isWide ? long(number) : word(Math.min(number, LARGEST_WORD)));
  const counted = (count: number, bytes: Uint8Array): Uint8Array[] => [size(count), bytes, paddingOf(bytes.length)];
  const text = (words: string): Uint8Array[] => counted(encodeText(words).length, encodeText(words));
  const list = (tag: number, items: Uint8Array[][]): Uint8Array[] => [
    word(items.length > 0 ? tag : 0),
    size(items.length),
    ...items.flat(),
  ];
  function attributeList(attributes: NetcdfVariable['attributes']): Uint8Array[] {
    const items = Object.entries(attributes).flatMap(([name, value]) => {
      if (value === undefined) return [];
      if (typeof value === 'string') return [[...text(name), word(TEXT), ...text(value)]];
      const numbers = ArrayBuffer.isView(value) ? value : Float64Array.from([value].flat());
      return [[...text(name), word(TYPE_CODES[sampleType(numbers)]), ...counted(numbers.length, bigEndian(numbers))]];
    });
    return list(ATTRIBUTES, items);
  }

  const sizes = new Map(variables.flatMap(({ dimensions }) => dimensions.map((each) => [each.name, each.size])));
  const names = [...sizes.keys()];
  let end = start;
  const entries = variables.map((variable) => {
    const { name, dimensions, attributes, samples } = variable;
    const [begin, bytes] = [end, byteCount(variable) + paddingOf(byteCount(variable)).length];
    end += bytes;
    return [
      ...text(name),
      size(dimensions.length),
      ...dimensions.map((dimension) => size(names.indexOf(dimension.name))),
      ...attributeList({ ...attributes, _Unsigned: /^uint(8|16|32)/.test(samples.type) ? 'true' : undefined }),
      ...[word(TYPE_CODES[samples.type]), size(bytes), long(begin)],
    ];
  });
  const dimensions = [...sizes].map(([name, length]) => [...text(name), size(length)]);
  return [
    Uint8Array.of(...encodeText('CDF'), isWide ? 5 : 2),
    // No dimension counts records.
    size(0),
    ...list(DIMENSIONS, dimensions),
    ...attributeList(ofFile),
    ...list(VARIABLES, entries),
  ];
}

const lengthOf = (parts: Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);

/** The last variable may be of any size. */
export function* encodeNetcdf(variables: NetcdfVariable[], attributes: CfAttributes): FileLayout {
  const header = new Uint8Array(lengthOf(headerOf(variables, attributes, 0)));
  let at = 0;
  for (const part of headerOf(variables, attributes, header.length)) {
    header.set(part, at);
    at += part.length;
  }
  yield header;
  for (const variable of variables)
    yield* [convertRuns(variable.samples, variable.samples.type, bigEndian), paddingOf(byteCount(variable))];
}
