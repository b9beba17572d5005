// The filters of numcodecs, which turn a buffer of one NumPy type into a buffer of another.
import { bytesOf, type Samples } from '../../../field/samples.ts';
import { allocateUnshared } from '../../arrays/allocate.ts';
import { decodeSamples, fromHalfFloats, swapBytes } from '../../arrays/convert.ts';
import { containerOf, type StoredType, storedBytes, storedTypeNamed } from '../../arrays/stored-array.ts';
import type { Json } from './nodes.ts';

const KINDS: Record<string, string> = { i: 'int', u: 'uint', b: 'uint', f: 'float' };

/** The type that NumPy writes as "<f4". */
export function numpyType(dtype: unknown): StoredType | undefined {
  const [, kind, bytes] = /^[<>|]([iubf])(\d)$/.exec(`${dtype}`) ?? [];
  return storedTypeNamed(`${KINDS[kind]}${8 * Number(bytes)}`);
}

export interface NumberFilter {
  /** The bytes that are stored for each that it gives. */
  growth: number;
  decode(bytes: Uint8Array): Uint8Array;
}

type Compute = (stored: Samples, samples: Samples, settings: Json) => void;

/** As NumPy casts: towards zero. */
const casterFor = (samples: Samples): ((value: number | bigint) => number) =>
  typeof samples[0] === 'bigint'
    ? (value) => (typeof value === 'bigint' ? value : BigInt(Math.trunc(value))) as never
    : Number;

const cast: Compute = (stored, samples) => {
  const asSample = casterFor(samples);
  for (let i = 0; i < samples.length; i++) samples[i] = asSample(stored[i]);
};

const accumulate: Compute = (stored, samples) => {
  cast(stored, samples, {});
  for (let i = 1; i < samples.length; i++) (samples as Float64Array)[i] += samples[i - 1] as number;
};

const unscale: Compute = (stored, samples, { scale, offset }) => {
  const asSample = casterFor(samples);
  for (let i = 0; i < samples.length; i++) samples[i] = asSample(Number(stored[i]) / scale + offset);
};

const COMPUTES = new Map([
  ['astype', cast],
  ['quantize', cast],
  ['delta', accumulate],
  ['fixedscaleoffset', unscale],
]);

/** Undefined if there is no such filter, or none for its types. */
export function numberFilter(name: string, settings: Json): NumberFilter | undefined {
  const { decode_dtype, dtype = decode_dtype, encode_dtype = dtype, astype = encode_dtype } = settings;
  const [compute, from, to] = [COMPUTES.get(name), numpyType(astype), numpyType(dtype)];
  if (!compute || !from || !to || to === 'float16') return undefined;
  if (compute === unscale && !(settings.scale && Number.isFinite(settings.scale + settings.offset))) return undefined;
  return {
    growth: storedBytes(from) / storedBytes(to),
    decode(bytes) {
      const stored = decodeSamples(containerOf(from), bytes, astype[0] === '>');
      const samples = allocateUnshared(to, stored.length);
      compute(from === 'float16' ? fromHalfFloats(stored as Uint16Array) : stored, samples, settings);
      if (dtype[0] === '>') swapBytes(samples);
      return bytesOf(samples);
    },
  };
}
