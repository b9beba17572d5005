// The connected parts of any set of a grid vertex's neighbours, as a table.
import { ALL, DIRECTIONS, step } from '../field/stencil';
import { scratch } from '../runtime/arena';
import { inChunks } from '../runtime/team';
import { Bytes, none, Shorts, Vector, vector } from '../runtime/vector';

/** For each mask, one neighbour from each of its parts. */
export let parts = none<Shorts>();
/** For each mask, the part that has its lowest bit. */
export let firstPart = none<Shorts>();
/** For each mask: 1 if it has several parts. */
export let parted = none<Bytes>();

function adjacent(a: i32, b: i32): bool {
  for (let k = 0; k < DIRECTIONS; k++) {
    let matches = true;
    for (let axis = 0; axis < 3; axis++) matches = matches && step(a, axis) + step(k, axis) == step(b, axis);
    if (matches) return true;
  }
  return false;
}

function tabulate(from: i32, to: i32): void {
  const touching = changetype<Vector<i32>>(scratch);
  for (let mask = from; mask < to; mask++) {
    let chosen = 0;
    for (let left = mask; left; ) {
      let front = left & -left;
      chosen |= front;
      while (front) {
        const k = ctz(front);
        left &= ~(1 << k);
        front = (front | touching[k]) & left;
      }
      if (popcnt(chosen) == 1) firstPart[mask] = u16(mask ^ left);
    }
    parts[mask] = u16(chosen);
    parted[mask] = u8(popcnt(chosen) > 1);
  }
}

export function tabulateLinks(): void {
  const touching = changetype<Vector<i32>>(scratch);
  for (let a = 0; a < DIRECTIONS; a++) {
    touching[a] = 0;
    for (let b = 0; b < DIRECTIONS; b++) touching[a] = touching[a] | (i32(adjacent(a, b)) << b);
  }
  parts = vector<u16>(ALL + 1);
  firstPart = vector<u16>(ALL + 1);
  parted = vector<u8>(ALL + 1);
  inChunks(ALL + 1, 512, tabulate);
}
