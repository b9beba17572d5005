// What sums.ts adds up for a feature beyond an arc's sums, a run of one label at a time. The rows are those of
// src/tree/measure/statistics.ts and moments.ts.
import { Bytes, Ints, none, Vector } from '../runtime/vector';
import { array, clear } from './memory';

export let statistics = none<Vector<f64>>();
const COUNT = 0;
const SUM = 1;
const OFFSETS = 2;
const SQUARES = 3;
const REFERENCE = 4;
const LEAST = 5;
const MOST = 6;
const STATISTICS = 7;

export let moments = none<Vector<f64>>();
export let plainMoments = none<Vector<f64>>();
const MOMENTS = 10;
let hasPlainMoments = false;

export let onEdge = none<Bytes>();
/** The x, y and z index of each label's anchor. */
export let anchors = none<Ints>();
/** For each axis: its length if it wraps around, or 0. */
export let periods = none<Ints>();
/** For each axis: the indices of its two edges, which are out of reach if it has none. */
export let edges = none<Ints>();

export function reserveDetails(labels: i32, withPlainMoments: bool): void {
  hasPlainMoments = withPlainMoments;
  periods = zeros<i32>(3);
  edges = array<i32>(6);
  anchors = array<i32>(3 * labels);
  onEdge = zeros<u8>(labels);
  statistics = zeros<f64>(STATISTICS * labels);
  moments = zeros<f64>(MOMENTS * labels);
  plainMoments = zeros<f64>(withPlainMoments ? MOMENTS * labels : 0);
}

function zeros<T>(length: i32): Vector<T> {
  const vector = array<T>(length);
  clear(vector, length);
  return vector;
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Leaves out NaN, and reads one value past the run. With `isPlaced` it adds moments too, for a run at x, y, z from the anchor. */
function addValues(label: i32, values: Vector<f64>, count: i32, isPlaced: bool, x: f64, y: f64, z: f64): f64 {
  const row = statistics.from(STATISTICS * label);
  if (row[COUNT] == 0) {
    let at = 0;
    while (at < count && F64.isNaN(values[at])) at++;
    if (at == count) return 0;
    row[REFERENCE] = row[LEAST] = row[MOST] = values[at];
  }
  const reference = f64x2.splat(row[REFERENCE]);
  const end = f64x2.splat(count);
  let step = f64x2(0, 1);
  let least = reference;
  let most = reference;
  let present = i64x2.splat(0);
  let sum = present;
  let offsets = present;
  let squares = present;
  let first = present;
  let second = present;
  for (let at = 0; at < count; at += 2) {
    const read = v128.load(values.address(at));
    const isPresent = v128.and(f64x2.lt(step, end), f64x2.eq(read, read));
    const value = v128.and(read, isPresent);
    const orReference = v128.or(value, v128.andnot(reference, isPresent));
    const offset = f64x2.sub(orReference, reference);
    present = i64x2.sub(present, isPresent);
    sum = f64x2.add(sum, value);
    offsets = f64x2.add(offsets, offset);
    squares = f64x2.add(squares, f64x2.mul(offset, offset));
    least = f64x2.pmin(least, orReference);
    most = f64x2.pmax(most, orReference);
    if (isPlaced) {
      const moment = f64x2.mul(value, step);
      first = f64x2.add(first, moment);
      second = f64x2.add(second, f64x2.mul(moment, step));
    }
    step = f64x2.add(step, f64x2.splat(2));
  }
  row[COUNT] += f64(i32x4.extract_lane(present, 0) + i32x4.extract_lane(present, 2));
  row[SUM] += total(sum);
  row[OFFSETS] += total(offsets);
  row[SQUARES] += total(squares);
  least = f64x2.pmin(least, i64x2.shuffle(least, least, 1, 0));
  most = f64x2.pmax(most, i64x2.shuffle(most, most, 1, 0));
  row[LEAST] = f64x2.extract_lane(f64x2.pmin(least, f64x2.splat(row[LEAST])), 0);
  row[MOST] = f64x2.extract_lane(f64x2.pmax(most, f64x2.splat(row[MOST])), 0);
  if (isPlaced) addMoments(moments.from(MOMENTS * label), x, y, z, total(sum), total(first), total(second));
  return total(sum);
}

/** The run has the sums of weight times 1, step and step². */
function addMoments(row: Vector<f64>, x: f64, y: f64, z: f64, weight: f64, first: f64, second: f64): void {
  const alongX = weight * x + first;
  row[0] += weight;
  row[1] += alongX;
  row[2] += weight * y;
  row[3] += weight * z;
  row[4] += (alongX + first) * x + second;
  row[5] += weight * y * y;
  row[6] += weight * z * z;
  row[7] += weight * y * z;
  row[8] += alongX * z;
  row[9] += alongX * y;
}

export function addStatistics(label: i32, values: Vector<f64>, count: i32): void {
  inline.always(addValues(label, values, count, false, 0, 0, 0));
}

/** Of a run along x that starts at these indices. Returns its sum. */
export function addDetails(label: i32, values: Vector<f64>, count: i32, x: i32, y: i32, z: i32): f64 {
  const atEnd = u8(x == edges[0]) | u8(x + count - 1 == edges[1]);
  onEdge[label] |= atEnd | u8(y == edges[2]) | u8(y == edges[3]) | u8(z == edges[4]) | u8(z == edges[5]);
  const fromX = f64(x - anchors[3 * label]);
  const fromY = f64(y - anchors[3 * label + 1]);
  const fromZ = f64(z - anchors[3 * label + 2]);
  if (hasPlainMoments) {
    const length = f64(count);
    const steps = (length * (length - 1)) / 2;
    addMoments(plainMoments.from(MOMENTS * label), fromX, fromY, fromZ, length, steps, (steps * (2 * length - 1)) / 3);
  }
  return inline.always(addValues(label, values, count, true, fromX, fromY, fromZ));
}
