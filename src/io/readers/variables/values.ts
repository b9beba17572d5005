// The CF conventions on what stored numbers stand for: sections 2.5.1 (missing data) and 8.1 (packed data).
import { allocateSamples, type Samples, type SampleType, viewSamples } from '../../../field/samples.ts';
import { asSample } from '../../arrays/missing.ts';
import type { Scale } from '../../arrays/rescale.ts';
import { type Attributes, numbersOf, textOf, type Variable } from './variable.ts';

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
}

const isFloat = (type: SampleType): boolean => type.startsWith('float');

function scaleOf(attributes: Attributes): Scale {
  const [slope, intercept] = ['scale_factor', 'add_offset'].map((name) => Number(numbersOf(attributes, name)[0]));
  return { slope: Number.isFinite(slope) && slope ? slope : 1, intercept: Number.isFinite(intercept) ? intercept : 0 };
}

/** The least and greatest valid number, and whether they are stated as floats. */
function validRange(attributes: Attributes): { ends: (Value | undefined)[]; areFloats: boolean } {
  const range = numbersOf(attributes, 'valid_range');
  const stated = attributes.valid_range ?? attributes.valid_min ?? attributes.valid_max;
  return {
    ends: range.length === 2 ? range : ['valid_min', 'valid_max'].map((name) => numbersOf(attributes, name)[0]),
    areFloats: stated instanceof Float32Array || stated instanceof Float64Array,
  };
}

export function meaningOf({ type: stored, attributes, hasDefaultFill }: Variable): Meaning {
  const decoded = stored === 'float16' ? 'float32' : stored;
  // NetCDF-3 has no unsigned types.
  const isUnsigned = decoded.startsWith('int') && textOf(attributes, '_Unsigned')?.toLowerCase() === 'true';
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

  const scale = scaleOf(attributes);
  const fills = numbersOf(attributes, '_FillValue');
  if (fills.length === 0 && hasDefaultFill && !isUnsigned) fills.push(DEFAULT_FILLS[type] ?? Number.NaN);
  const missingValues = [...fills, ...numbersOf(attributes, 'missing_value')].flatMap(
    (value) => asSample(type, asStored(value)) ?? [],
  );

  const { ends, areFloats } = validRange(attributes);
  // Against the conventions, some packed files, such as NCEP's, state the range of the unpacked values.
  const areUnpacked = areFloats && !isFloat(type) && (scale.slope !== 1 || scale.intercept !== 0);
  const [first, second] = [ends[0] ?? -Infinity, ends[1] ?? Infinity].map((end, i) =>
    areUnpacked ? (Number(end) - scale.intercept) / scale.slope + (i - 0.5) * Math.sign(scale.slope) : asStored(end),
  );
  const [low, high] = areUnpacked && scale.slope < 0 ? [second, first] : [first, second];
  const hasRange = low < high && (low > -Infinity || high < Infinity);
  const invalid = hasRange ? (missingValues[0] ?? invalidSample(type, low, high)) : undefined;
  if (invalid === undefined) return { type, convert: inType, missingValues, scale };
  function convert(samples: Samples): Samples {
    const values = inType(samples);
    for (let i = 0; i < values.length; i++) if (values[i] < low || values[i] > high) values[i] = invalid as Value;
    return values;
  }
  return { type, convert, missingValues: missingValues.length > 0 || isFloat(type) ? missingValues : [invalid], scale };
}

/** A sample outside a range, if the type has one. */
function invalidSample(type: SampleType, low: Value, high: Value): Value | undefined {
  if (isFloat(type)) return Number.NaN;
  const bits = BigInt(type.replace(/\D/g, ''));
  const least = type.startsWith('int') ? -(2n ** (bits - 1n)) : 0n;
  const end = [least, least + 2n ** bits - 1n].find((value) => value < low || value > high);
  return end === undefined ? undefined : asSample(type, end);
}
