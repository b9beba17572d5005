import { allocateSamples, bytesOf, type Samples, type SampleType, sampleBytes } from '../field/samples.ts';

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

/** A copy of stored bytes as samples that workers can share. */
export function decodeSamples(type: SampleType, bytes: Uint8Array, bigEndian = false): Samples {
  const samples = allocateSamples(type, Math.floor(bytes.length / sampleBytes(type)));
  bytesOf(samples).set(bytes.subarray(0, samples.byteLength));
  if (bigEndian) swapBytes(samples);
  return samples;
}

/** The length of each vector of `components` interleaved samples. */
export function magnitude(samples: Samples, components: number): Float64Array {
  const lengths = allocateSamples('float64', Math.floor(samples.length / components)) as Float64Array;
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
  const greys = allocateSamples('float64', Math.floor(samples.length / components)) as Float64Array;
  for (let i = 0, at = 0; i < greys.length; i++, at += components) {
    greys[i] = lumaOf(Number(samples[at]), Number(samples[at + 1]), Number(samples[at + 2]));
  }
  return greys;
}
