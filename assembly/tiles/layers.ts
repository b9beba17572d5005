// Counts the atoms of a tile's samples, and narrows them for a layer, a chunk of rows at a time.
// src/pipeline/tiles/layers.ts fills and reads the arrays.
import { areAll, LEVEL } from '../runtime/lanes';
import { Bytes, Ints, none } from '../runtime/vector';
import { array, clear, forgetAll } from '../tree/memory';

/** Whole rows of the closed box. */
export let rowAtoms = none<Ints>();
/** Their owned parts, as 1 more than each atom. */
export let rowNumbers = none<Bytes>();
/** By those numbers. */
export let numberSizes = none<Ints>();

export function reserveRows(samples: i32, atoms: i32): void {
  forgetAll();
  rowAtoms = array<i32>(samples + LEVEL);
  rowNumbers = array<u8>(4 * (samples + LEVEL));
  numberSizes = array<i32>(atoms + 1);
  clear(numberSizes, atoms + 1);
}

/** Takes the first `length` atoms of each row. */
export function countRows(rows: i32, stride: i32, length: i32): void {
  const atoms = rowAtoms;
  const sizes = numberSizes.from(1);
  for (let row = 0; row < rows; row++)
    for (let at = row * stride, end = at + length; at < end; )
      if (at + LEVEL <= end && inline.always(areAll(atoms.address(at), v128.load32_splat(atoms.address(at))))) {
        sizes[atoms[at]] += LEVEL;
        at += LEVEL;
      } else for (const stop = min(at + LEVEL, end); at < stop; at++) sizes[atoms[at]] += 1;
}

function numbersAt(at: usize): v128 {
  return i32x4.add(v128.load(at), i32x4.splat(1));
}

/** The same, into numbers of so many bytes. What it writes beyond a row, the next one writes over. */
export function narrowRows(rows: i32, stride: i32, length: i32, bytes: i32): void {
  for (let row = 0; row < rows; row++)
    for (let x = 0; x < length; x += 8) {
      const from = rowAtoms.address(row * stride + x);
      const to = rowNumbers.address(bytes * (row * length + x));
      const early = inline.always(numbersAt(from));
      const late = inline.always(numbersAt(from + 16));
      const shorts = i16x8.narrow_i32x4_u(early, late);
      v128.store(to, bytes == 1 ? i8x16.narrow_i16x8_u(shorts, shorts) : bytes == 2 ? shorts : early);
      if (bytes == 4) v128.store(to, late, 16);
    }
}
