import { type Kernel, startKernel } from './kernel.ts';
import { bytesOf, SAMPLE_TYPES, type Samples, sampleType } from './samples.ts';

/** The bytes that assembly/tree/extremes.ts takes at a time. */
export const EXTREMES_BYTES = 2 ** 15;

let isRefused = false;

/** A field can be read and described where the system gives WebAssembly no memory. */
function kernelIfAny(): Kernel | undefined {
  try {
    return isRefused ? undefined : startKernel(() => {});
  } catch {
    isRefused = true;
    return undefined;
  }
}

/** Gives the least and the greatest of the samples from an index on that fill so many bytes. With a NaN both are NaN. */
export function extremesIn(
  values: Exclude<Samples, BigInt64Array | BigUint64Array>,
): ((first: number) => Float64Array) | undefined {
  const kernel = kernelIfAny();
  if (!kernel) return undefined;
  const [room, found] = [kernel.bytes('EXTREMES_ROOM', EXTREMES_BYTES), kernel.floats('EXTREMES_ROOM', 2)];
  const [bytes, type] = [bytesOf(values), SAMPLE_TYPES.indexOf(sampleType(values))];
  return (first) => {
    const start = first * values.BYTES_PER_ELEMENT;
    room.set(bytes.subarray(start, start + EXTREMES_BYTES));
    kernel.run.findExtremes(type, EXTREMES_BYTES);
    return found;
  };
}
