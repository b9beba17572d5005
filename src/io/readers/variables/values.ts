// The CF conventions on what stored numbers stand for: sections 2.5.1 (missing data) and 8.1 (packed data).
import { allocateSamples, type Samples, type SampleType, viewSamples } from '../../../field/samples.ts';
import { readChunks } from '../../arrays/chunks.ts';
import { countOf } from '../../arrays/crop.ts';
import { asSample } from '../../arrays/missing.ts';
import type { Scale } from '../../arrays/rescale.ts';
import { type Attributes, type Listed, numbersOf, textOf, type Variable } from './variable.ts';

type Value = number | bigint;

/** NetCDF fills what was never written with these. Its guide says to assume none for bytes. */
const DEFAULT_FILLS: Partial<Record<SampleType, Value>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -9223372036854775806n,
  uint64: 18446744073709551614n,
  float32: 15 * 2 ** 119,
  float64: 15 * 2 ** 119,
};

export interface Meaning {
  /** Of the samples that `convert` gives. */
  type: SampleType;
  /** Brings samples to that type, and those outside the valid range to a missing value. May change them in place. */
  convert(stored: Samples): Samples;
  /** Before scaling. */
  missingValues: Value[];
  scale: Scale;
  /** On what was guessed. */
  notes: string[];
}

const isFloat = (type: SampleType): boolean => type.startsWith('float');

function scaleOf(attributes: Attributes): Scale {
  const [slope, intercept] = ['scale_factor', 'add_offset'].map((name) => Number(numbersOf(attributes, name)[0]));
  return { slope: Number.isFinite(slope) && slope ? slope : 1, intercept: Number.isFinite(intercept) ? intercept : 0 };
}

/** The least and the greatest number of an integer type. */
function limitsOf(type: SampleType): [bigint, bigint] {
  const bits = BigInt(type.replace(/\D/g, ''));
  const least = type.startsWith('int') ? -(2n ** (bits - 1n)) : 0n;
  return [least, least + 2n ** bits - 1n];
}

interface ValidRange {
  ends: (Value | undefined)[];
  /** Against the conventions, some packed files, such as NCEP's, state the range of the unpacked values. */
  areUnpacked: boolean;
  isGuess: boolean;
}

function validRange(attributes: Attributes, type: SampleType, { slope, intercept }: Scale): ValidRange {
  const range = numbersOf(attributes, 'valid_range');
  const ends = range.length === 2 ? range : ['valid_min', 'valid_max'].map((name) => numbersOf(attributes, name)[0]);
  const stated = attributes.valid_range ?? attributes.valid_min ?? attributes.valid_max;
  if (isFloat(type) || (slope === 1 && intercept === 0)) return { ends, areUnpacked: false, isGuess: false };
  if (ArrayBuffer.isView(stated))
    return { ends, areUnpacked: stated instanceof Float32Array || stated instanceof Float64Array, isGuess: false };
  // JSON does not tell 150 from 150.0. Such a range is unpacked if that makes it wider, and it then still fits the type.
  const numbers = ends.filter((end) => end !== undefined).map(Number);
  const [least, most] = limitsOf(type).map(Number);
  const fits = (end: number): boolean => (end - intercept) / slope > least - 1 && (end - intercept) / slope < most + 1;
  const areWhole = numbers.every(Number.isInteger);
  const isGuess = areWhole && numbers.length === 2 && intercept !== 0 && Math.abs(slope) < 1 && numbers.every(fits);
  return { ends, areUnpacked: !areWhole || isGuess, isGuess };
}

/** Section 2.2: a byte or a short is unsigned if its valid range is. The upper end may itself be stored signed. */
function hasUnsignedRange(type: SampleType, { ends: [low = 0, high = 0], areUnpacked }: ValidRange): boolean {
  if (areUnpacked || (type !== 'int8' && type !== 'int16')) return false;
  const [least, most] = limitsOf(type);
  return low >= 0 && ((high > most && high <= most - least) || (high < 0 && high >= least));
}

export function meaningOf({ type: stored, attributes, hasDefaultFill }: Variable): Meaning {
  const decoded = stored === 'float16' ? 'float32' : stored;
  const scale = scaleOf(attributes);
  const range = validRange(attributes, decoded, scale);
  // NetCDF-3 has no unsigned types.
  const said = textOf(attributes, '_Unsigned')?.toLowerCase();
  const isUnsigned = decoded.startsWith('int') && (said ? said === 'true' : hasUnsignedRange(decoded, range));
  const type = isUnsigned ? (`u${decoded}` as SampleType) : decoded;
  const inType = (samples: Samples): Samples => viewSamples(type, samples.buffer, samples.byteOffset, samples.length);
  function asStored(value: Value): Value {
    if (type === 'float32') return Math.fround(Number(value));
    const signed = isUnsigned ? asSample(decoded, value) : undefined;
    if (signed === undefined) return value;
    const one = allocateSamples(decoded, 1);
    one[0] = signed;
    return inType(one)[0];
  }

  const fills = numbersOf(attributes, '_FillValue');
  if (fills.length === 0 && hasDefaultFill && !isUnsigned) fills.push(DEFAULT_FILLS[type] ?? Number.NaN);
  const missingValues = [...fills, ...numbersOf(attributes, 'missing_value')].flatMap(
    (value) => asSample(type, asStored(value)) ?? [],
  );

  const { ends, areUnpacked, isGuess } = range;
  const notes = isGuess ? [`The valid range ${ends.join(' to ')} was taken to be that of the unpacked values.`] : [];
  const [first, second] = [ends[0] ?? -Infinity, ends[1] ?? Infinity].map((end, i) =>
    areUnpacked ? (Number(end) - scale.intercept) / scale.slope + (i - 0.5) * Math.sign(scale.slope) : asStored(end),
  );
  const [low, high] = areUnpacked && scale.slope < 0 ? [second, first] : [first, second];
  const hasRange = low < high && (low > -Infinity || high < Infinity);
  const invalid = hasRange ? (missingValues[0] ?? invalidSample(type, low, high)) : undefined;
  if (invalid === undefined) return { type, convert: inType, missingValues, scale, notes };
  function convert(samples: Samples): Samples {
    const values = inType(samples);
    for (let i = 0; i < values.length; i++) if (values[i] < low || values[i] > high) values[i] = invalid as Value;
    return values;
  }
  return {
    type,
    convert,
    missingValues: missingValues.length > 0 || isFloat(type) ? missingValues : [invalid],
    scale,
    notes,
  };
}

/** A sample outside a range, if the type has one. */
function invalidSample(type: SampleType, low: Value, high: Value): Value | undefined {
  if (isFloat(type)) return Number.NaN;
  const end = limitsOf(type).find((value) => value < low || value > high);
  return end === undefined ? undefined : asSample(type, end);
}

const MOST_NUMBERS = 2 ** 24;

/** All of a small array of up to three axes, as it is stored. */
export async function readNumbers(listed: Listed | undefined, signal?: AbortSignal): Promise<number[] | undefined> {
  if (!listed?.isNumeric) return undefined;
  const { shape } = listed;
  if (shape.length < 1 || shape.length > 3 || !(countOf(shape) > 0 && countOf(shape) <= MOST_NUMBERS)) return undefined;
  const spans = shape.map((count) => ({ start: 0, count, step: 1 }));
  const along = [1, 2, 3].map((back) => Math.max(-1, shape.length - back));
  return Array.from((await readChunks(await listed.open(), spans, along, { signal })) as Float64Array, Number);
}
