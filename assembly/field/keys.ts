// Turns samples of any type into signed integers in the same order. Vertices are ordered by (key, id).
import { copyIn, Input } from '../host';
import { Kind, kind, vertexCount } from '../job';
import { allocate, SCRATCH_BYTES, scratch } from '../runtime/arena';
import { alone, parallel } from '../runtime/team';
import { exists, Ints, Longs, none, vector } from '../runtime/vector';
import { isMesh } from './mesh';
import { offsets } from './stencil';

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

/** The key, or its upper half where samples have 64 bits. */
export let keys = none<Ints>();
/** The lower half, also compared as signed. Narrower samples have none. */
export let lowKeys = none<Ints>();
/** A bit for each vertex. */
export let missing = none<Longs>();

let sampleType = SampleType.Float32;
let missingValueCount = 0;
let missingValues: usize = 0;

export function setSamples(type: SampleType, missingCount: i32): void {
  sampleType = type;
  missingValueCount = missingCount;
}

/** Adding zero turns -0 into 0. Negative floats then count backward, so their magnitude is flipped. */
function keyOf<T>(value: T): i64 {
  if (isFloat<T>()) {
    const bits = sizeof<T>() == 4 ? i64(reinterpret<i32>(f32(value) + 0)) : reinterpret<i64>(f64(value) + 0);
    return bits ^ ((bits >> 63) & highestKey<T>());
  }
  // Short types count from zero, which leaves the sort fewer bits to look at.
  if (sizeof<T>() < 4) return i64(value) + (isSigned<T>() ? 1 << (8 * i32(sizeof<T>()) - 1) : 0);
  return isSigned<T>() ? i64(value) : i64(value) + ~highestKey<T>();
}

function highestKey<T>(): i64 {
  return sizeof<T>() == 8 ? i64.MAX_VALUE : i64(i32.MAX_VALUE);
}

function storeKey<T>(v: i32, key: i64): void {
  if (sizeof<T>() == 8) {
    keys[v] = i32(key >> 32);
    lowKeys[v] = i32(key) ^ i32.MIN_VALUE;
  } else {
    keys[v] = i32(key);
  }
}

function isMissing<T>(value: T): bool {
  for (let i = 0; i < missingValueCount; i++) if (value == load<T>(missingValues + i * sizeof<T>())) return true;
  return isFloat<T>() && F64.isNaN(f64(value));
}

/** Missing samples go to the background's end. Integers have no infinity, so they close up over a missing value. */
function convertWithMissing<T>(from: i32, to: i32): void {
  const upward = kind == Kind.Join;
  const infinity = isFloat<T>() ? keyOf<T>(<T>Infinity) : highestKey<T>();
  const vacated = keyOf<T>(load<T>(missingValues));
  for (let v = from, at = scratch; v < to; v++, at += sizeof<T>()) {
    const value = load<T>(at);
    let key = keyOf<T>(value);
    if (isMissing<T>(value)) {
      key = upward ? infinity : ~infinity;
      missing[v >> 6] = missing[v >> 6] | (i64(1) << v);
    } else if (!isFloat<T>()) {
      key += upward ? -i64(key > vacated) : i64(key < vacated);
    }
    storeKey<T>(v, key);
  }
}

/** The common case, four at a time. Returns false if it met a NaN. */
function convertFloats(from: i32, to: i32): bool {
  const zero = f32x4.splat(0);
  let nans = zero;
  for (let out = keys.address(from), end = keys.address(to), at = scratch; out < end; out += 16, at += 16) {
    const values = f32x4.add(v128.load(at), zero);
    nans = v128.or(nans, f32x4.ne(values, values));
    v128.store(out, v128.xor(values, i32x4.shr_u(i32x4.shr_s(values, 31), 1)));
  }
  return !v128.any_true(nans);
}

/** Returns false if it met a NaN. */
function convertPlain<T>(from: i32, to: i32): bool {
  if (isFloat<T>() && sizeof<T>() == 4) return convertFloats(from, to);
  for (let v = from, at = scratch; v < to; v++, at += sizeof<T>()) {
    const value = load<T>(at);
    if (isFloat<T>() && F64.isNaN(f64(value))) return false;
    storeKey<T>(v, keyOf<T>(value));
  }
  return true;
}

function convert<T>(from: i32, to: i32): void {
  if (missingValueCount || !convertPlain<T>(from, to)) convertWithMissing<T>(from, to);
}

const WORDS_IN_SCRATCH = i32(SCRATCH_BYTES) / 8 / 64;

/** Chunks are whole words of `missing`, so that no two threads share one. */
function convertWords(fromWord: i32, toWord: i32): void {
  memory.fill(missing.address(fromWord), 0, (toWord - fromWord) << 3);
  for (let word = fromWord; word < toWord; word += WORDS_IN_SCRATCH) {
    const from = word << 6;
    const to = min(min(word + WORDS_IN_SCRATCH, toWord) << 6, vertexCount);
    copyIn(Input.Samples, from, to, scratch);
    if (sampleType == SampleType.Int8) convert<i8>(from, to);
    else if (sampleType == SampleType.Uint8) convert<u8>(from, to);
    else if (sampleType == SampleType.Int16) convert<i16>(from, to);
    else if (sampleType == SampleType.Uint16) convert<u16>(from, to);
    else if (sampleType == SampleType.Int32) convert<i32>(from, to);
    else if (sampleType == SampleType.Uint32) convert<u32>(from, to);
    else if (sampleType == SampleType.Int64) convert<i64>(from, to);
    else if (sampleType == SampleType.Uint64) convert<u64>(from, to);
    else if (sampleType == SampleType.Float32) convert<f32>(from, to);
    else convert<f64>(from, to);
  }
}

function fetchMissingValues(): void {
  copyIn(Input.MissingValues, 0, missingValueCount, missingValues);
}

export function loadKeys(): void {
  const wide = sampleType == SampleType.Int64 || sampleType == SampleType.Uint64 || sampleType == SampleType.Float64;
  missingValues = allocate(8 * (missingValueCount + 1));
  if (missingValueCount) alone(fetchMissingValues);
  // The masks load every neighbour before they ask whether it exists, so memory must reach that far both ways.
  const margin = isMesh ? u64(0) : 4 * u64(16 + max(-offsets[0], 0));
  allocate(margin);
  keys = vector<i32>(vertexCount);
  lowKeys = wide ? vector<i32>(vertexCount) : none<Ints>();
  missing = vector<i64>((vertexCount + 63) >> 6);
  allocate(margin);
  parallel(missing.length, 2048, convertWords);
}

/** Lets ranks stand in for the keys. */
export function replaceKeys(ranks: Ints): void {
  keys = ranks;
  lowKeys = none<Ints>();
}

/** An id in the top bits of a word, so that the places of a plateau's vertices fill the gap to the next key. */
export function spreadId(v: i32): u32 {
  return u32(v) << clz(vertexCount);
}

/** A vertex's place in the order as one number. Only 64-bit samples can tie in it, and then the id decides. */
export function placeOf(v: i32): i64 {
  return (i64(keys[v]) << 32) | i64(exists(lowKeys) ? u32(lowKeys[v] ^ i32.MIN_VALUE) : spreadId(v));
}

export function precedes(place: i64, v: i32, otherPlace: i64, other: i32): bool {
  return place < otherPlace || (place == otherPlace && v < other);
}
