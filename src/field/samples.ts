/** The number types that a field's samples can have. They are never converted to a narrower one. */
export const SAMPLE_ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type SampleType = keyof typeof SAMPLE_ARRAYS;

export type Samples =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export const SAMPLE_TYPES = Object.keys(SAMPLE_ARRAYS) as SampleType[];

export function sampleType(samples: Samples): SampleType {
  const type = SAMPLE_TYPES.find((name) => samples instanceof SAMPLE_ARRAYS[name]);
  if (!type) throw new TypeError(`Samples must be a typed array of ${SAMPLE_TYPES.join(', ')}.`);
  return type;
}

export const sampleBytes = (type: SampleType): number => SAMPLE_ARRAYS[type].BYTES_PER_ELEMENT;

/** The sample of a type that is nearest to a number. An integer type rounds it as told. */
export function nearestSample(type: SampleType, value: number, round: (value: number) => number): number | bigint {
  if (type.startsWith('float')) return type === 'float32' ? Math.fround(value) : value;
  const bits = BigInt(8 * sampleBytes(type));
  const least = type.startsWith('u') ? 0n : -(2n ** (bits - 1n));
  const most = least + 2n ** bits - 1n;
  const whole = value <= least ? least : value >= most ? most : BigInt(round(value));
  return bits === 64n ? whole : Number(whole);
}

/** False in a page that is not cross-origin isolated. */
export const canShareMemory = typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;

/** Memory that workers can read without a copy, where the platform has it. */
export function allocateBuffer(bytes: number): ArrayBufferLike {
  return canShareMemory ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}

export function viewSamples(type: SampleType, buffer: ArrayBufferLike, byteOffset = 0, length?: number): Samples {
  return new SAMPLE_ARRAYS[type](buffer as ArrayBuffer, byteOffset, length);
}

/** Zeroed samples in memory from {@link allocateBuffer}. */
export function allocateSamples(type: SampleType, length: number): Samples {
  return viewSamples(type, allocateBuffer(length * sampleBytes(type)));
}

export const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export const isShared = ({ buffer }: ArrayBufferView): boolean => !(buffer instanceof ArrayBuffer);

/** The same array if workers can already read it, otherwise a copy that they can. */
export function shareSamples<T extends Samples>(samples: T): T {
  if (!canShareMemory || isShared(samples)) return samples;
  const shared = allocateSamples(sampleType(samples), samples.length);
  bytesOf(shared).set(bytesOf(samples));
  return shared as T;
}
