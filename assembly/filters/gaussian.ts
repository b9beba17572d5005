// A Gaussian along one axis, in float64. The arithmetic for a sample is the same wherever it lies.
import { Ints, Vector, vector } from '../runtime/vector';

/** The weight of the centre, and then of the two samples at each distance. */
export type Weights = Vector<f64>;

/** {@link blend} reads and writes so many bytes at a time, and so up to that many beyond a line's end. */
export const BLEND_BYTES: usize = 64;

function bell(distance: i32, sigma: f64): f64 {
  return distance == 0 ? 1 : Math.exp((-0.5 * f64(distance) * f64(distance)) / (sigma * sigma));
}

/** Every thread writes the same. From the axis's length on all see the edge samples, so their weights are one. */
export function gaussian(sigma: f64, reach: i32, size: i32): Weights {
  const last = size > 1 ? min(reach, size - 1) : 0;
  const weights = vector<f64>(last + 1);
  let total: f64 = 1;
  let tail: f64 = 0;
  for (let distance = reach; last > 0 && distance > 0; distance--) {
    total += 2 * bell(distance, sigma);
    if (distance >= last) tail += bell(distance, sigma);
  }
  for (let distance = 0; distance < last; distance++) weights[distance] = bell(distance, sigma) / total;
  weights[last] = last > 0 ? tail / total : 1;
  return weights;
}

export function reachOf(weights: Weights): i32 {
  return weights.length - 1;
}

@unmanaged
class Pair {
  @inline
  static add(sum: v128, before: usize, after: usize, weight: v128): v128 {
    return f64x2.add(sum, f64x2.mul(f64x2.add(v128.load(before), v128.load(after)), weight));
  }
}

/** The weighted sum of lines of `count` numbers, whose addresses are `lines[-reach]` to `lines[reach]`. */
export function blend(weights: Weights, lines: Ints, count: i32, target: usize): void {
  const reach = reachOf(weights);
  const middle = v128.load64_splat(weights.address(0));
  for (let at: usize = 0, end = usize(count) << 3; at < end; at += BLEND_BYTES) {
    const centre = usize(lines[0]) + at;
    let a = f64x2.mul(v128.load(centre), middle);
    let b = f64x2.mul(v128.load(centre, 16), middle);
    let c = f64x2.mul(v128.load(centre, 32), middle);
    let d = f64x2.mul(v128.load(centre, 48), middle);
    for (let k = 1; k <= reach; k++) {
      const before = usize(lines[-k]) + at;
      const after = usize(lines[k]) + at;
      const weight = v128.load64_splat(weights.address(k));
      a = Pair.add(a, before, after, weight);
      b = Pair.add(b, before + 16, after + 16, weight);
      c = Pair.add(c, before + 32, after + 32, weight);
      d = Pair.add(d, before + 48, after + 48, weight);
    }
    v128.store(target + at, a);
    v128.store(target + at, b, 16);
    v128.store(target + at, c, 32);
    v128.store(target + at, d, 48);
  }
}

/** What {@link blend} makes of lines of one number, to the last bit. */
export function blendConstant(weights: Weights, value: f64): f64 {
  let sum = value * weights[0];
  for (let k = 1; k < weights.length; k++) sum += (value + value) * weights[k];
  return sum;
}
