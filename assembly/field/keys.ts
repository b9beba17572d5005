// Turns samples of any type into signed integers in the same order. Vertices are ordered by (key, id).
// The key of a 64-bit sample is kept as two halves, the lower one also compared as signed.
import { copyIn, Source } from '../host';
import { Kind, kind } from '../job';
import { allocatePrivate } from '../runtime/arena';
import { Ints } from '../runtime/vector';

/** In the order of SAMPLE_TYPES in src/field/samples.ts. */
export enum SampleType {
  Int8,
  Uint8,
  Int16,
  Uint16,
  Int32,
  Uint32,
  Int64,
  Uint64,
  Float32,
  Float64,
}

/** Whether samples have 64 bits. */
export let wide = false;

let sampleType = SampleType.Float32;
let missingValueCount = 0;
let missingValues: usize = 0;

export function setSamples(type: SampleType, missingCount: i32): void {
  sampleType = type;
  wide = type == SampleType.Int64 || type == SampleType.Uint64 || type == SampleType.Float64;
  missingValueCount = missingCount;
  missingValues = allocatePrivate(8 * (missingCount + 1));
  copyIn(Source.MissingValues, 0, missingCount, missingValues);
}

/** Adding zero turns -0 into 0. Negative floats then count backward, so their magnitude is flipped. */
function keyOf<T>(value: T): i64 {
  if (isFloat<T>()) {
    const bits = sizeof<T>() == 4 ? i64(reinterpret<i32>(f32(value) + 0)) : reinterpret<i64>(f64(value) + 0);
    return bits ^ ((bits >> 63) & highestKey<T>());
  }
  return isSigned<T>() || sizeof<T>() < 4 ? i64(value) : i64(value) + ~highestKey<T>();
}

function highestKey<T>(): i64 {
  return sizeof<T>() == 8 ? i64.MAX_VALUE : sizeof<T>() == 4 ? i64(i32.MAX_VALUE) : 1 << 16;
}

function storeKey<T>(keys: Ints, lowKeys: Ints, i: i32, key: i64): void {
  keys[i] = i32(sizeof<T>() == 8 ? key >> 32 : key);
  if (sizeof<T>() == 8) lowKeys[i] = i32(key) ^ i32.MIN_VALUE;
}

function isMissing<T>(value: T): bool {
  for (let i = 0; i < missingValueCount; i++) if (value == load<T>(missingValues + i * sizeof<T>())) return true;
  return isFloat<T>() && F64.isNaN(f64(value));
}

/** Missing samples go to the background's end. Integers have no infinity, so they close up over a missing value. */
function convertWithMissing<T>(samples: usize, count: i32, keys: Ints, lowKeys: Ints): void {
  const upward = kind == Kind.Join;
  const infinity = isFloat<T>() ? keyOf<T>(<T>Infinity) : highestKey<T>();
  const vacated = keyOf<T>(load<T>(missingValues));
  for (let i = 0; i < count; i++) {
    const value = load<T>(samples + i * sizeof<T>());
    let key = keyOf<T>(value);
    if (isMissing<T>(value)) key = upward ? infinity : ~infinity;
    else if (!isFloat<T>()) key += upward ? -i64(key > vacated) : i64(key < vacated);
    storeKey<T>(keys, lowKeys, i, key);
  }
}

function fourKeys<T>(at: usize): v128 {
  if (sizeof<T>() == 2) return isSigned<T>() ? v128.load16x4_s(at) : v128.load16x4_u(at);
  if (sizeof<T>() == 1 && isSigned<T>()) return i32x4.extend_low_i16x8_s(v128.load8x8_s(at));
  if (sizeof<T>() == 1) return i32x4.extend_low_i16x8_u(v128.load8x8_u(at));
  if (!isFloat<T>()) return v128.xor(v128.load(at), i32x4.splat(isSigned<T>() ? 0 : i32.MIN_VALUE));
  const values = f32x4.add(v128.load(at), f32x4.splat(0));
  return v128.xor(values, i32x4.shr_u(i32x4.shr_s(values, 31), 1));
}

/** Returns false if it met a NaN. */
function convertPlain<T>(samples: usize, count: i32, keys: Ints, lowKeys: Ints): bool {
  let i = 0;
  if (sizeof<T>() < 8) {
    let nans = i32x4.splat(0);
    for (; i + 4 <= count; i += 4) {
      const at = samples + i * sizeof<T>();
      if (isFloat<T>()) nans = v128.or(nans, f32x4.ne(v128.load(at), v128.load(at)));
      v128.store(keys.address(i), fourKeys<T>(at));
    }
    if (v128.any_true(nans)) return false;
  }
  for (; i < count; i++) {
    const value = load<T>(samples + i * sizeof<T>());
    if (isFloat<T>() && F64.isNaN(f64(value))) return false;
    storeKey<T>(keys, lowKeys, i, keyOf<T>(value));
  }
  return true;
}

function convert<T>(samples: usize, count: i32, keys: Ints, lowKeys: Ints, labels: Ints): bool {
  if (changetype<usize>(labels)) {
    for (let i = 0; i < count; i++) labels[i] |= -i32(isMissing<T>(load<T>(samples + i * sizeof<T>())));
    return true;
  }
  if (missingValueCount == 0 && convertPlain<T>(samples, count, keys, lowKeys)) return false;
  convertWithMissing<T>(samples, count, keys, lowKeys);
  return true;
}

function byType(samples: usize, count: i32, keys: Ints, lowKeys: Ints, labels: Ints): bool {
  if (sampleType == SampleType.Int8) return convert<i8>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Uint8) return convert<u8>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Int16) return convert<i16>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Uint16) return convert<u16>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Int32) return convert<i32>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Uint32) return convert<u32>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Int64) return convert<i64>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Uint64) return convert<u64>(samples, count, keys, lowKeys, labels);
  if (sampleType == SampleType.Float32) return convert<f32>(samples, count, keys, lowKeys, labels);
  return convert<f64>(samples, count, keys, lowKeys, labels);
}

/** Writes the keys of the samples at an address. Returns whether any of them may be missing. */
export function convertSamples(samples: usize, count: i32, keys: Ints, lowKeys: Ints): bool {
  return byType(samples, count, keys, lowKeys, changetype<Ints>(0));
}

/** Gives the missing ones among the samples at an address the label -1. */
export function unlabelMissing(samples: usize, count: i32, labels: Ints): void {
  byType(samples, count, labels, labels, labels);
}
