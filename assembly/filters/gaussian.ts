// A Gaussian along one axis, in float64. The arithmetic for a sample is the same wherever it lies.
import { Ints, Vector, vector } from '../runtime/vector';

/** The weight of the centre, and then of the two samples at each distance. */
export type Weights = Vector<f64>;

/** {@link blend} reads and writes so many bytes at a time, and so up to that many beyond a line's end. */
export const BLEND_BYTES: usize = 128;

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

/** The same around a periodic axis, where distances that lead to the same two samples are one. */
export function wrappedGaussian(sigma: f64, reach: i32, size: i32): Weights {
  const weights = vector<f64>(min(reach, size >> 1) + 1);
  let total: f64 = 1;
  for (let distance = reach; distance > 0; distance--) total += 2 * bell(distance, sigma);
  for (let near = 0; near < weights.length; near++) {
    let sum: f64 = 0;
    for (let distance = near; distance <= reach; distance += size) sum += bell(distance, sigma);
    for (let distance = size - near; 2 * near < size && distance <= reach; distance += size)
      sum += bell(distance, sigma);
    weights[near] = sum / total;
  }
  return weights;
}

export function reachOf(weights: Weights): i32 {
  return weights.length - 1;
}

@unmanaged
class Pair {
  @inline
  static add(sum: v128, before: v128, after: v128, weight: v128): v128 {
    return f64x2.add(sum, f64x2.mul(f64x2.add(before, after), weight));
  }
}

/** The weighted sum of lines of `count` numbers, whose addresses are `lines[-reach]` to `lines[reach]`. */
export function blend(weights: Weights, lines: Ints, count: i32, target: usize): void {
  const reach = reachOf(weights);
  for (let at: usize = 0, end = usize(count) << 3; at < end; at += BLEND_BYTES) {
    const centre = usize(lines[0]) + at;
    let weight = v128.load64_splat(weights.address(0));
    let a = f64x2.mul(v128.load(centre), weight);
    let b = f64x2.mul(v128.load(centre, 16), weight);
    let c = f64x2.mul(v128.load(centre, 32), weight);
    let d = f64x2.mul(v128.load(centre, 48), weight);
    let e = f64x2.mul(v128.load(centre, 64), weight);
    let f = f64x2.mul(v128.load(centre, 80), weight);
    let g = f64x2.mul(v128.load(centre, 96), weight);
    let h = f64x2.mul(v128.load(centre, 112), weight);
    for (let k = 1; k <= reach; k++) {
      const before = usize(lines[-k]) + at;
      const after = usize(lines[k]) + at;
      weight = v128.load64_splat(weights.address(k));
      a = Pair.add(a, v128.load(before), v128.load(after), weight);
      b = Pair.add(b, v128.load(before, 16), v128.load(after, 16), weight);
      c = Pair.add(c, v128.load(before, 32), v128.load(after, 32), weight);
      d = Pair.add(d, v128.load(before, 48), v128.load(after, 48), weight);
      e = Pair.add(e, v128.load(before, 64), v128.load(after, 64), weight);
      f = Pair.add(f, v128.load(before, 80), v128.load(after, 80), weight);
      g = Pair.add(g, v128.load(before, 96), v128.load(after, 96), weight);
      h = Pair.add(h, v128.load(before, 112), v128.load(after, 112), weight);
    }
    v128.store(target + at, a);
    v128.store(target + at, b, 16);
    v128.store(target + at, c, 32);
    v128.store(target + at, d, 48);
    v128.store(target + at, e, 64);
    v128.store(target + at, f, 80);
    v128.store(target + at, g, 96);
    v128.store(target + at, h, 112);
  }
}

/** What {@link blend} makes of lines of one number, to the last bit. */
export function blendConstant(weights: Weights, value: f64): f64 {
  let sum = value * weights[0];
  for (let k = 1; k < weights.length; k++) sum += (value + value) * weights[k];
  return sum;
}
