// Which of each vertex's neighbours are lower than it, eight vertices at a time.
import { ALL, blocked, nx, ny, nz, offsets } from '../field/stencil';
import { JOIN, SPLIT } from '../job';
import { keys, size } from './block';
import { pushed } from './stack';
import { sweepOf } from './sweep';

export const EARLIER = (1 << 7) - 1;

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
}

/** Writes up to seven masks too many, which the next row overwrites. */
function maskRow(from: i32, to: i32, bounds: i32): void {
  const diagonal = usize(offsets[13] << 2);
  const plane = usize(offsets[11] << 2);
  const row = usize(offsets[9] << 2);
  const flip = i16x8.splat(i16(EARLIER));
  const inside = i16x8.splat(i16(bounds));
  let below = sweepOf(JOIN).lower.address(from);
  let above = sweepOf(SPLIT).lower.address(from);
  for (let at = keys.address(from), end = keys.address(to); at < end; at += 32, below += 16, above += 16) {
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
    bits = v128.xor(bits, flip);
    v128.store(below, v128.and(inside, bits));
    v128.store(above, v128.andnot(inside, bits));
  }
}

export function findMasks(): void {
  for (let side = JOIN; side <= SPLIT; side++) sweepOf(side).lower = pushed<u16>(size + 8);
  const first = u16(~blocked(0, 0, nx));
  const last = u16(~blocked(0, nx - 1, nx));
  for (let z = 0, v = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++, v += nx) {
      maskRow(v, v + nx, ALL & ~(blocked(1, y, ny) | blocked(2, z, nz)));
      for (let side = JOIN; side <= SPLIT; side++) {
        const lower = sweepOf(side).lower;
        lower[v] = lower[v] & first;
        lower[v + nx - 1] = lower[v + nx - 1] & last;
      }
    }
  }
}
