// Finds the vertices of a face that have no higher neighbour in it. src/pipeline/tiles/ports.ts fills and reads the arrays.
import { Bytes, Ints, none, Vector } from '../runtime/vector';
import { array, clear, forgetAll } from '../tree/memory';
import { keyOf, setSign, sign } from './order';

/** Row by row, and at last the ports alone. */
export let faceVertices = none<Ints>();
/** Given as values. */
export let faceKeys = none<Vector<f64>>();
let isBeaten = none<Bytes>();
let width = 0;
let area = 0;

/** The face's vertices are `first + i * iStride + j * jStride`. */
export function reserveFace(given: f64, first: i32, columns: i32, rows: i32, iStride: i32, jStride: i32): void {
  forgetAll();
  setSign(given);
  width = columns;
  area = columns * rows;
  faceVertices = array<i32>(area);
  faceKeys = array<f64>(area);
  isBeaten = array<u8>(area);
  clear(isBeaten, area);
  for (let j = 0; j < rows; j++)
    for (let i = 0; i < columns; i++) faceVertices[i + columns * j] = first + i * iStride + j * jStride;
}

export function keyFace(): void {
  for (let at = 0; at < area; at++) faceKeys[at] = inline.always(keyOf(faceKeys[at]));
}

/** Marks the lower end of each edge that goes this way, which is toward larger ids. */
export function compareAlong(di: i32, dj: i32): void {
  const keys = faceKeys;
  const beaten = isBeaten;
  const ahead = di + width * dj;
  const winsTies = i32(sign > 0);
  for (let row = 0; row + width * dj < area; row += width)
    for (let at = row + max(0, -di), end = row + width - max(0, di); at < end; at++) {
      const isAhead = i32(keys[at + ahead] > keys[at]) | (i32(keys[at + ahead] == keys[at]) & winsTies);
      beaten[at + (ahead & (isAhead - 1))] = 1;
    }
}

/** Returns how many they are. */
export function listPorts(): i32 {
  let count = 0;
  for (let at = 0; at < area; at++) {
    faceVertices[count] = faceVertices[at];
    count += 1 - isBeaten[at];
  }
  return count;
}
