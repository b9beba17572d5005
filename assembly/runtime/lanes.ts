// Tests on four lanes of 32 bits at a time, with no branch.
import { Ints } from './vector';

export const LANES = i32x4(0, 1, 2, 3);

/** For each mask of four bits, the lanes that are set, a byte each. */
const SET_LANES = memory.data<u32>([
  0, 0, 1, 0x100, 2, 0x200, 0x201, 0x20100, 3, 0x300, 0x301, 0x30100, 0x302, 0x30200, 0x30201, 0x3020100,
]);

/** Appends `first` plus each lane in `mask`, and returns the new count. It writes four entries whatever the mask. */
export function appendLanes(list: Ints, count: i32, first: i32, mask: i32): i32 {
  const lanes = i32x4.extend_low_i16x8_u(v128.load8x8_u(SET_LANES + (mask << 2)));
  v128.store(list.address(count), i32x4.add(lanes, i32x4.splat(first)));
  return count + popcnt(mask);
}

/** The least length of a stretch of equal numbers that is worth noticing. */
export const LEVEL = 16;

/** Whether the LEVEL numbers at an address are all those of `lanes`. */
export function areAll(at: usize, lanes: v128): bool {
  const early = v128.or(v128.xor(lanes, v128.load(at)), v128.xor(lanes, v128.load(at, 16)));
  const late = v128.or(v128.xor(lanes, v128.load(at, 32)), v128.xor(lanes, v128.load(at, 48)));
  return !v128.any_true(v128.or(early, late));
}
