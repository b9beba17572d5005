// Turns samples of any type into signed integers in the same order. Vertices are ordered by (key, id).
// The key of a 64-bit sample is kept as two halves, the lower one also compared as signed.
import { copyIn, Source } from '../host';
import { Kind, kind } from '../job';
import { allocatePrivate } from '../runtime/arena';
import { exists, Ints, Longs, none } from '../runtime/vector';
import { SampleType } from './sample-type';

export let sampleType = SampleType.Float32;
/** Whether samples have 64 bits. */
export let wide = false;
/** The key of a missing sample, once {@link setMissingApart} has made it one that no other has. */
export let missingKey: i64 = 0;

/** Whether every sample of the last conversion was missing. */
export let allMissing = false;

/** A sample is missing unless its key lies from the least to the most, which no NaN's does, and is none of the named. */
let leastKey: i64 = 0;
let mostKey: i64 = 0;
let namedKeys = none<Longs>();
let namedCount = 0;
/** Whether anything but NaN can be missing. */
let namesMissing = false;
/** Integers have no infinity, so they close up over the key of some missing value, and leave one end free. */
let vacated: i64 = 0;

/** Whether unequal samples always lie at unequal heights from a third, in float64. */
export function hasExactHeights(): bool {
  return sampleType <= SampleType.Uint32 && !namesMissing;
}

/** The sample that has this key, where heights are exact. */
export function valueOfKey(key: i32): f64 {
  return sampleType == SampleType.Uint32 ? f64(u32(key ^ i32.MIN_VALUE)) : f64(key);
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

function keyAt(samples: usize, i: i32): i64 {
  if (sampleType == SampleType.Int8) return keyOf<i8>(load<i8>(samples + i));
  if (sampleType == SampleType.Uint8) return keyOf<u8>(load<u8>(samples + i));
  if (sampleType == SampleType.Int16) return keyOf<i16>(load<i16>(samples + 2 * i));
  if (sampleType == SampleType.Uint16) return keyOf<u16>(load<u16>(samples + 2 * i));
  if (sampleType == SampleType.Int32) return keyOf<i32>(load<i32>(samples + 4 * i));
  if (sampleType == SampleType.Uint32) return keyOf<u32>(load<u32>(samples + 4 * i));
  if (sampleType == SampleType.Int64) return keyOf<i64>(load<i64>(samples + 8 * i));
  if (sampleType == SampleType.Uint64) return keyOf<u64>(load<u64>(samples + 8 * i));
  if (sampleType == SampleType.Float32) return keyOf<f32>(load<f32>(samples + 4 * i));
  return keyOf<f64>(load<f64>(samples + 8 * i));
}

/** The host has `count` samples that are missing: the floor if there is one, then the ceiling, then the named values. */
export function setSamples(type: SampleType, count: i32, hasFloor: bool, hasCeiling: bool): void {
  sampleType = type;
  wide = type == SampleType.Int64 || type == SampleType.Uint64 || type == SampleType.Float64;
  const keys = changetype<Longs>(allocatePrivate(8 * (count + 1)));
  copyIn(Source.MissingValues, 0, count, keys.address(0));
  // Last first, since a key is wider than its sample.
  for (let i = count - 1; i >= 0; i--) keys[i] = keyAt(keys.address(0), i);
  namesMissing = count > 0;
  vacated = keys[0];
  namedKeys = keys.from(i32(hasFloor) + i32(hasCeiling));
  namedCount = count - i32(hasFloor) - i32(hasCeiling);

  let infinity = wide ? highestKey<i64>() : type < SampleType.Int32 ? highestKey<i16>() : highestKey<i32>();
  if (type >= SampleType.Float32) infinity = wide ? keyOf<f64>(Infinity) : keyOf<f32>(Infinity);
  missingKey = kind == Kind.Join ? infinity : ~infinity;
  const floor = keys[0];
  const ceiling = keys[i32(hasFloor)];
  const leavesNone = (hasFloor && floor == infinity) || (hasCeiling && ceiling == ~infinity);
  leastKey = leavesNone ? 1 : hasFloor ? floor + 1 : ~infinity;
  mostKey = leavesNone ? 0 : hasCeiling ? ceiling - 1 : infinity;
}

export function mayBeMissing(): bool {
  return namesMissing || sampleType >= SampleType.Float32;
}

/** Puts missing samples beyond the infinite ones, with which they otherwise tie. */
export function setMissingApart(): void {
  if (sampleType >= SampleType.Float32) missingKey += kind == Kind.Join ? 1 : -1;
}

function isMissing(key: i64): bool {
  for (let i = 0; i < namedCount; i++) if (key == namedKeys[i]) return true;
  return key < leastKey || key > mostKey;
}

function fourKeys<T>(at: usize): v128 {
  if (sizeof<T>() == 2) return isSigned<T>() ? v128.load16x4_s(at) : v128.load16x4_u(at);
  if (sizeof<T>() == 1 && isSigned<T>()) return i32x4.extend_low_i16x8_s(v128.load8x8_s(at));
  if (sizeof<T>() == 1) return i32x4.extend_low_i16x8_u(v128.load8x8_u(at));
  if (!isFloat<T>()) return v128.xor(v128.load(at), i32x4.splat(isSigned<T>() ? 0 : i32.MIN_VALUE));
  const values = f32x4.add(v128.load(at), f32x4.splat(0));
  return v128.xor(values, i32x4.shr_u(i32x4.shr_s(values, 31), 1));
}

/** For samples of 32 bits at most. `count` is a multiple of four. */
function convertFours<T>(samples: usize, count: i32, keys: Ints, labels: Ints): bool {
  if (!isFloat<T>() && !namesMissing) {
    allMissing = false;
    for (let i = 0; exists(keys) && i < count; i += 4)
      v128.store(keys.address(i), fourKeys<T>(samples + i * sizeof<T>()));
    return false;
  }
  const least = i32x4.splat(i32(leastKey));
  const most = i32x4.splat(i32(mostKey));
  const gap = i32x4.splat(i32(vacated));
  const background = i32x4.splat(i32(missingKey));
  const upward = kind == Kind.Join;
  const named = namedCount;
  let any = i32x4.splat(0);
  let all = i32x4.splat(-1);
  for (let i = 0; i < count; i += 4) {
    let four = fourKeys<T>(samples + i * sizeof<T>());
    let missing = v128.or(i32x4.gt_s(least, four), i32x4.gt_s(four, most));
    for (let k = 0; k < named; k++) missing = v128.or(missing, i32x4.eq(four, v128.load32_splat(namedKeys.address(k))));
    any = v128.or(any, missing);
    all = v128.and(all, missing);
    if (sizeof<T>() == 4 && !isFloat<T>()) {
      four = upward ? i32x4.add(four, i32x4.gt_s(four, gap)) : i32x4.sub(four, i32x4.gt_s(gap, four));
    }
    if (exists(keys)) v128.store(keys.address(i), v128.bitselect(background, four, missing));
    else v128.store(labels.address(i), v128.or(v128.load(labels.address(i)), missing));
  }
  allMissing = i32x4.all_true(all);
  return v128.any_true(any);
}

/** Writes the keys, or if there are none, -1 to the labels of the missing samples. */
function convert<T>(samples: usize, count: i32, keys: Ints, lowKeys: Ints, labels: Ints): bool {
  allMissing = true;
  let i = sizeof<T>() < 8 ? count & ~3 : 0;
  let any = sizeof<T>() < 8 && convertFours<T>(samples, i, keys, labels);
  const closesUp = sizeof<T>() >= 4 && !isFloat<T>() && namesMissing;
  for (; i < count; i++) {
    let key = keyOf<T>(load<T>(samples + i * sizeof<T>()));
    if (isMissing(key)) {
      any = true;
      key = missingKey;
      if (!exists(keys)) labels[i] = -1;
    } else {
      allMissing = false;
      if (closesUp) key += kind == Kind.Join ? -i64(key > vacated) : i64(key < vacated);
    }
    if (!exists(keys)) continue;
    keys[i] = i32(sizeof<T>() == 8 ? key >> 32 : key);
    if (sizeof<T>() == 8) lowKeys[i] = i32(key) ^ i32.MIN_VALUE;
  }
  return any;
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

/** Writes the keys of the samples at an address. Returns whether any of them is missing. */
export function convertSamples(samples: usize, count: i32, keys: Ints, lowKeys: Ints): bool {
  return byType(samples, count, keys, lowKeys, none<Ints>());
}

/** Gives the missing ones among the samples at an address the label -1. Returns whether there are any. */
export function unlabelMissing(samples: usize, count: i32, labels: Ints): bool {
  return byType(samples, count, none<Ints>(), none<Ints>(), labels);
}
