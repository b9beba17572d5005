// Masks, patches and candidates where a vertex's neighbours are its 6 faces or all 26. A mask has a bit for each
// vertex of the cube around it, and too many bits for a table, so its connected parts are found by flooding.
import { allDirections, blocked, CUBE, nx, ny, nz, offsets } from '../field/stencil';
import { Connectivity, connectivity, JOIN } from '../job';
import { Ints, none } from '../runtime/vector';
import { keys, size } from './block';
import { pushed } from './stack';
import { Sweep } from './sweep';

const CENTRE = 13;
const EARLIER = (1 << CENTRE) - 1;
/** The bits that are not at the low end of x, or of y. */
const PAST_X = 0b110_110_110 * 0x40201;
const PAST_Y = 0b111_111_000 * 0x40201;
/** So many steps of a flood cover most sets that are connected. */
const QUICK_STEPS = 4;

/** Each vertex's lower vertices in its cube, neighbours or not. */
export let lowerInCube = none<Ints>();

/** Writes up to three masks too many, which the next row overwrites. */
function maskRow(side: i32, from: i32, to: i32, bounds: i32): void {
  const steps = offsets;
  const masks = lowerInCube;
  const inside = i32x4.splat(bounds);
  const flip = i32x4.splat(EARLIER ^ -side);
  for (let v = from; v < to; v += 4) {
    const at = keys.address(v);
    const own = v128.load(at);
    let later = i32x4.splat(0);
    let earlier = i32x4.splat(0);
    // As in masks.ts, every test is strict and the earlier bits are flipped.
    for (let k = CENTRE - 1; k >= 0; k--) {
      later = i32x4.sub(i32x4.add(later, later), i32x4.gt_s(own, v128.load(at + (steps[CENTRE + 1 + k] << 2))));
      earlier = i32x4.sub(i32x4.add(earlier, earlier), i32x4.gt_s(v128.load(at + (steps[k] << 2)), own));
    }
    v128.store(masks.address(v), v128.and(inside, v128.xor(flip, v128.or(i32x4.shl(later, CENTRE + 1), earlier))));
  }
}

export function findCubeMasks(side: i32): void {
  lowerInCube = pushed<i32>(size + 4);
  for (let z = 0, v = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++, v += nx) {
      maskRow(side, v, v + nx, CUBE & ~(blocked(1, y, ny) | blocked(2, z, nz)));
      lowerInCube[v] &= ~blocked(0, 0, nx);
      lowerInCube[v + nx - 1] &= ~blocked(0, nx - 1, nx);
    }
  }
}

/** As `findPatches` in basins.ts. */
export function findCubePatches(sweep: Sweep, starts: Ints): i32 {
  const masks = lowerInCube;
  const patchOf = sweep.patchOf;
  const steps = offsets;
  const forward = sweep.side == JOIN;
  const behind = allDirections & (forward ? EARLIER : ~EARLIER);
  let count = 0;
  for (let v = forward ? 0 : size - 1, end = forward ? size : -1; v != end; v += forward ? 1 : -1) {
    const passed = masks[v] & behind;
    const direction = forward ? ctz(passed | (1 << CENTRE)) : 31 - clz(passed | (1 << CENTRE));
    patchOf[v] = select<i32>(patchOf[v + steps[direction]], count, passed);
    starts[count] = v;
    count += i32(passed == 0);
  }
  return count;
}

@unmanaged
class Flood {
  @inline
  static along(bits: v128, past: i32, by: i32): v128 {
    const inside = i32x4.splat(past);
    return v128.or(v128.and(i32x4.shl(bits, by), inside), i32x4.shr_u(v128.and(bits, inside), by));
  }

  /** Adds to each of four sets the members of `within` that are its neighbours. */
  @inline
  static step(bits: v128, within: v128, isFull: bool): v128 {
    const wide = v128.or(bits, Flood.along(bits, PAST_X, 1));
    const flat = v128.or(wide, Flood.along(isFull ? wide : bits, PAST_Y, 3));
    const source = isFull ? flat : bits;
    return v128.and(within, v128.or(flat, v128.or(i32x4.shl(source, 9), i32x4.shr_u(source, 9))));
  }

  /** A bit for each of four masks whose neighbours may fall into several parts. */
  @inline
  static parted(within: v128, directions: v128, isFull: bool): i32 {
    const neighbours = v128.and(within, directions);
    let reached = v128.and(neighbours, i32x4.neg(neighbours));
    for (let step = isFull ? 1 : 0; step < QUICK_STEPS; step++) reached = Flood.step(reached, within, isFull);
    return 15 ^ i32x4.bitmask(i32x4.eq(v128.and(reached, directions), neighbours));
  }
}

/** For the first four. */
export function partedInCubes(masks: Ints): i32 {
  return Flood.parted(v128.load(masks.address(0)), i32x4.splat(allDirections), connectivity == Connectivity.Full);
}

/** Lists the vertices whose lower neighbours may fall into several parts. The list needs room for three more. */
export function listCubeCandidates(list: Ints): i32 {
  const masks = lowerInCube;
  const isFull = connectivity == Connectivity.Full;
  const directions = i32x4.splat(allDirections);
  let count = 0;
  for (let v = 0, total = size; v < total; v += 4) {
    const parted = Flood.parted(v128.load(masks.address(v)), directions, isFull);
    for (let lane = 0; lane < 4; lane++) {
      list[count] = v + lane;
      count += (parted >> lane) & 1;
    }
  }
  while (count > 0 && list[count - 1] >= size) count--;
  return count;
}

/** The part of a mask that has the bit `seed`. One that is not flooded to its end counts as two, which does no harm. */
export function floodInCube(mask: i32, seed: i32): i32 {
  const isFull = connectivity == Connectivity.Full;
  const within = i32x4.splat(mask);
  let reached = i32x4.splat(seed);
  for (let step = 0; step < QUICK_STEPS; step++) reached = Flood.step(reached, within, isFull);
  return i32x4.extract_lane(reached, 0);
}

/** One lower neighbour from each part. */
export function partsInCube(v: i32): i32 {
  const mask = lowerInCube[v];
  let chosen = 0;
  for (let left = mask & allDirections; left; left &= ~floodInCube(mask, left & -left)) chosen |= left & -left;
  return chosen;
}
