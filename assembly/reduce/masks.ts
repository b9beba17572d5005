// Which of each grid vertex's neighbours are lower than it, eight vertices at a time.
import { keys, lowKeys } from '../field/keys';
import { DIRECTIONS, offsets } from '../field/stencil';
import { vertexCount } from '../job';
import { scratch } from '../runtime/arena';
import { exists, none, Shorts, vector } from '../runtime/vector';

const EARLIER = (1 << 7) - 1;

/** Bits for neighbours outside the grid mean nothing: use a mask with the vertex's bounds. */
export let masks = none<Shorts>();

export function allocateMasks(): void {
  masks = vector<u16>(vertexCount);
}

// Ties need no ids: an earlier neighbour is lower unless it is greater, and a later one only if it is less.
// So every test is one strict comparison, and the bits of the earlier neighbours are flipped at the end.
@unmanaged
class Lanes {
  @inline
  static append(bits: v128, first: v128, second: v128): v128 {
    return i16x8.sub(i16x8.add(bits, bits), i16x8.narrow_i32x4_s(first, second));
  }

  @inline
  static later(bits: v128, at: usize, first: v128, second: v128): v128 {
    return Lanes.append(bits, i32x4.gt_s(first, v128.load(at)), i32x4.gt_s(second, v128.load(at, 16)));
  }

  @inline
  static earlier(bits: v128, at: usize, first: v128, second: v128): v128 {
    return Lanes.append(bits, i32x4.gt_s(v128.load(at), first), i32x4.gt_s(v128.load(at, 16), second));
  }

  /** Whether four 64-bit keys exceed four others, given the addresses of their upper halves. */
  @inline
  static greaterWide(a: usize, b: usize, toLow: usize): v128 {
    const byLow = i32x4.gt_s(v128.load(a + toLow), v128.load(b + toLow));
    return v128.or(i32x4.gt_s(v128.load(a), v128.load(b)), v128.and(i32x4.eq(v128.load(a), v128.load(b)), byLow));
  }
}

function narrowMasks(from: i32, to: i32, out: usize): void {
  const diagonal = usize(offsets[13] << 2);
  const plane = usize(offsets[11] << 2);
  const row = usize(offsets[9] << 2);
  const flip = i16x8.splat(i16(EARLIER));
  for (let at = keys.address(from), end = keys.address(to); at < end; at += 32, out += 16) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    let bits = Lanes.later(i16x8.splat(0), at + diagonal, a, b);
    bits = Lanes.later(bits, at + diagonal - 4, a, b);
    bits = Lanes.later(bits, at + plane, a, b);
    bits = Lanes.later(bits, at + plane - 4, a, b);
    bits = Lanes.later(bits, at + row, a, b);
    bits = Lanes.later(bits, at + row - 4, a, b);
    bits = Lanes.later(bits, at + 4, a, b);
    bits = Lanes.earlier(bits, at - 4, a, b);
    bits = Lanes.earlier(bits, at - row + 4, a, b);
    bits = Lanes.earlier(bits, at - row, a, b);
    bits = Lanes.earlier(bits, at - plane + 4, a, b);
    bits = Lanes.earlier(bits, at - plane, a, b);
    bits = Lanes.earlier(bits, at - diagonal + 4, a, b);
    bits = Lanes.earlier(bits, at - diagonal, a, b);
    v128.store(out, v128.xor(bits, flip));
  }
}

function wideMasks(from: i32, to: i32, out: usize): void {
  const toLow = lowKeys.address(0) - keys.address(0);
  for (let at = keys.address(from), end = keys.address(to); at < end; at += 32, out += 16) {
    let bits = i16x8.splat(0);
    for (let k = DIRECTIONS - 1; k >= 0; k--) {
      const neighbour = at + usize(offsets[k] << 2);
      const a = k < 7 ? neighbour : at;
      const b = k < 7 ? at : neighbour;
      bits = Lanes.append(bits, Lanes.greaterWide(a, b, toLow), Lanes.greaterWide(a + 16, b + 16, toLow));
    }
    v128.store(out, v128.xor(bits, i16x8.splat(i16(EARLIER))));
  }
}

function writeMasks(from: i32, to: i32, out: usize): void {
  if (exists(lowKeys)) wideMasks(from, to, out);
  else narrowMasks(from, to, out);
}

export function computeMasks(from: i32, to: i32): void {
  const whole = from + ((to - from) & ~7);
  for (let v = from; v < whole; v += 4096) writeMasks(v, min(v + 4096, whole), masks.address(v));
  // The last few go by way of scratch, because the masks after them are another thread's.
  writeMasks(whole, to, scratch);
  memory.copy(masks.address(whole), scratch, (to - whole) << 1);
}
