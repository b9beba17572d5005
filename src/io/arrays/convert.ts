import { bytesOf, type Samples, type SampleType, sampleBytes, sampleType } from '../../field/samples.ts';
import { allocateLike, allocateUnshared } from './allocate.ts';

/** Reverses the bytes of each sample, in place. */
export function swapBytes(samples: Samples): void {
  const bytes = bytesOf(samples);
  const width = samples.BYTES_PER_ELEMENT;
  for (let low = 0, high = width - 1; low < high; low++, high--) {
    for (let at = 0; at < bytes.length; at += width) {
      const byte = bytes[at + low];
      bytes[at + low] = bytes[at + high];
      bytes[at + high] = byte;
    }
  }
}

/** A copy of stored bytes as samples. */
export function decodeSamples(
  type: SampleType,
  bytes: Uint8Array,
  bigEndian = false,
  allocate = allocateUnshared,
): Samples {
  const samples = allocate(type, Math.floor(bytes.length / sampleBytes(type)));
  bytesOf(samples).set(bytes.subarray(0, samples.byteLength));
  if (bigEndian) swapBytes(samples);
  return samples;
}

/** The length of each vector of `components` interleaved samples. */
export function magnitude(samples: Samples, components: number): Float64Array {
  const lengths = allocateLike(samples, 'float64', Math.floor(samples.length / components)) as Float64Array;
  for (let i = 0, at = 0; i < lengths.length; i++) {
    let sum = 0;
    for (let c = 0; c < components; c++) sum += Number(samples[at++]) ** 2;
    lengths[i] = Math.sqrt(sum);
  }
  return lengths;
}

/** Rec. 709 luma. Written about green so that a grey pixel keeps exactly its value. */
export const lumaOf = (red: number, green: number, blue: number): number =>
  green + 0.2126 * (red - green) + 0.0722 * (blue - green);

/** The luma of each pixel of `components` interleaved samples, of which the first three are red, green and blue. */
export function luma(samples: Samples, components: number): Float64Array {
  const greys = allocateLike(samples, 'float64', Math.floor(samples.length / components)) as Float64Array;
  for (let i = 0, at = 0; i < greys.length; i++, at += components) {
    greys[i] = lumaOf(Number(samples[at]), Number(samples[at + 1]), Number(samples[at + 2]));
  }
  return greys;
}

export function fromHalfFloats(halves: Uint16Array): Float32Array {
  const table = Float32Array.from({ length: 2 ** 16 }, (_, bits) => {
    const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
    if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
    return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
  });
  const floats = allocateLike(halves, 'float32', halves.length) as Float32Array;
  for (let i = 0; i < halves.length; i++) floats[i] = table[halves[i]];
  return floats;
}

/** Unsigned numbers of up to 16 bits, packed from the high bit down in rows that each start on a byte. */
export function unpackBits(bytes: Uint8Array, bits: number, rowLength: number, rows: number): Uint8Array | Uint16Array {
  const numbers = new (bits > 8 ? Uint16Array : Uint8Array)(rowLength * rows);
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  for (let row = 0, to = 0; row < rows; row++) {
    for (let i = 0, bit = 0; i < rowLength; i++, bit += bits) {
      const at = row * rowBytes + (bit >>> 3);
      const three = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
      numbers[to++] = (three >> (24 - bits - (bit & 7))) & ((1 << bits) - 1);
    }
  }
  return numbers;
}

/** One value a pixel: the first component of grey pixels, with or without alpha, and the luma of coloured ones. */
export function greyOf(samples: Samples, components: number): Samples {
  return components >= 3 ? luma(samples, components) : component(samples, components, 0);
}

export function component(samples: Samples, components: number, index: number): Samples {
  if (components === 1) return samples;
  const one = allocateLike(samples, sampleType(samples), samples.length / components);
  for (let i = 0; i < one.length; i++) one[i] = samples[i * components + index];
  return one;
}

/** Samples that come a whole channel after another, with each pixel's together instead. */
export function interleave(samples: Samples, channels: number): Samples {
  if (channels === 1) return samples;
  const mixed = allocateLike(samples, sampleType(samples), samples.length);
  for (let channel = 0, from = 0; channel < channels; channel++) {
    for (let to = channel; to < mixed.length; to += channels) mixed[to] = samples[from++];
  }
  return mixed;
}

/** Each index replaced by its palette entry. */
export function lookUp(indices: Samples, palette: ArrayLike<number>): Float64Array {
  const values = allocateLike(indices, 'float64', indices.length) as Float64Array;
  for (let i = 0; i < values.length; i++) values[i] = palette[Math.min(Number(indices[i]), palette.length - 1)];
  return values;
}

/** Copies samples into an array of a type that holds them all. */
export function putSamples(target: Samples, part: Samples, at: number): void {
  if (typeof target[0] === typeof part[0]) (target as Float64Array).set(part as Float64Array, at);
  else for (let i = 0; i < part.length; i++) target[at + i] = Number(part[i]);
}
