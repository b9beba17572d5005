// Runs of consecutive samples, on their way into this memory and out of it.
// The host copies shared memory a byte at a time unless both sides lie alike within 8 bytes, so buffers have 8 to spare.
import { copyIn, Source } from '../host';
import { sampleType, wide } from './keys';
import { SampleType } from './sample-type';

/** The address in a buffer at which to put a run that starts with vertex `from`. */
export function alignedLike(buffer: usize, from: i32, sampleBytes: i32): usize {
  return buffer + ((from * sampleBytes) & 7);
}

/** Returns the address of the samples. */
export function fetchSamples(buffer: usize, from: i32, to: i32): usize {
  const bytes = wide ? 8 : sampleType < SampleType.Int16 ? 1 : sampleType < SampleType.Int32 ? 2 : 4;
  const samples = alignedLike(buffer, from, bytes);
  copyIn(Source.Samples, from, to, samples);
  return samples;
}

function twoAsFloats<T>(at: usize): v128 {
  if (sizeof<T>() == 8) return f64x2(f64(load<T>(at)), f64(load<T>(at, 8)));
  const two = v128.load64_zero(at);
  if (isFloat<T>()) return f64x2.promote_low_f32x4(two);
  if (sizeof<T>() == 4) return isSigned<T>() ? f64x2.convert_low_i32x4_s(two) : f64x2.convert_low_i32x4_u(two);
  const shorts = sizeof<T>() == 2 ? two : isSigned<T>() ? i16x8.extend_low_i8x16_s(two) : i16x8.extend_low_i8x16_u(two);
  return f64x2.convert_low_i32x4_s(isSigned<T>() ? i32x4.extend_low_i16x8_s(shorts) : i32x4.extend_low_i16x8_u(shorts));
}

function widen<T>(samples: usize, count: i32, floats: usize): void {
  for (const end = floats + 8 * count; floats < end; floats += 16, samples += 2 * sizeof<T>()) {
    v128.store(floats, twoAsFloats<T>(samples));
  }
}

/** Writes one too many if the count is odd. */
export function toFloat64(samples: usize, count: i32, floats: usize): void {
  if (sampleType == SampleType.Int8) widen<i8>(samples, count, floats);
  else if (sampleType == SampleType.Uint8) widen<u8>(samples, count, floats);
  else if (sampleType == SampleType.Int16) widen<i16>(samples, count, floats);
  else if (sampleType == SampleType.Uint16) widen<u16>(samples, count, floats);
  else if (sampleType == SampleType.Int32) widen<i32>(samples, count, floats);
  else if (sampleType == SampleType.Uint32) widen<u32>(samples, count, floats);
  else if (sampleType == SampleType.Int64) widen<i64>(samples, count, floats);
  else if (sampleType == SampleType.Uint64) widen<u64>(samples, count, floats);
  else if (sampleType == SampleType.Float32) widen<f32>(samples, count, floats);
  else widen<f64>(samples, count, floats);
}
