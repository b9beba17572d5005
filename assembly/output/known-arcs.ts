// The memo of arcs, by path and key. A scan has few values, so the next vertex with the same path and key is nearly
// always on the same arc.
import { sampleType, wide } from '../field/keys';
import { SampleType } from '../field/sample-type';
import { createMemo, Entry, entriesAt, entryAt } from './memo';

/** Floats seldom repeat. With few arcs, those that agree in so many bits of their fractions share an entry. */
const FRACTION_BITS = 7;
const PATH_STEP = 0x13c7;

export let knownArcs: usize = 0;
export let keyShift = 0;

/** Called by every thread. */
export function forgetArcs(areFew: bool): void {
  knownArcs = createMemo();
  keyShift = areFew && sampleType >= SampleType.Float32 ? (wide ? 20 : 23) - FRACTION_BITS : 0;
}

/** The entries of a path's integer keys follow one another. Floats with short fractions differ in high bits alone. */
export function knownArcAt(path: i32, key: i32): Entry {
  const near = key >> keyShift;
  return entryAt(knownArcs, near + (near >> 13) + (near >> 19) + path * PATH_STEP);
}

/** The same for four. `table` is `knownArcs`, and `shift` is `keyShift`. */
export function knownArcsAt(table: v128, shift: i32, paths: v128, keys: v128): v128 {
  const near = i32x4.shr_s(keys, shift);
  const folded = i32x4.add(near, i32x4.add(i32x4.shr_s(near, 13), i32x4.shr_s(near, 19)));
  return inline.always(entriesAt(table, i32x4.add(folded, i32x4.mul(paths, i32x4.splat(PATH_STEP)))));
}
