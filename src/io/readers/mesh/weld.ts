import type { Coordinates } from '../../../field/field.ts';

/** Numbers the distinct positions among some points, in order of first appearance. */
export function weld(points: Coordinates): { ids: Uint32Array; distinct: number } {
  const ids = new Uint32Array(points.length / 3);
  const bits = 33 - Math.clz32(ids.length);
  /** An open hash table of the first point at each position. */
  const table = new Int32Array(2 ** bits).fill(-1);
  const place = new Float64Array(3);
  const words = new Int32Array(place.buffer);
  const isAtPlace = (point: number): boolean =>
    Object.is(points[3 * point] + 0, place[0]) &&
    Object.is(points[3 * point + 1] + 0, place[1]) &&
    Object.is(points[3 * point + 2] + 0, place[2]);
  let distinct = 0;
  for (let point = 0; point < ids.length; point++) {
    // Adding 0 turns -0 into 0.
    for (let c = 0; c < 3; c++) place[c] = points[3 * point + c] + 0;
    let hash = 0;
    for (let i = 0; i < 6; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x9e3779b1);
    let slot = hash >>> (32 - bits);
    while (table[slot] >= 0 && !isAtPlace(table[slot])) slot = (slot + 1) & (table.length - 1);
    if (table[slot] < 0) table[slot] = point;
    ids[point] = table[slot] === point ? distinct++ : ids[table[slot]];
  }
  return { ids, distinct };
}
