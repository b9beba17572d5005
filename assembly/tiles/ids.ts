// A tile's vertices as ids of the whole grid. src/pipeline/tiles/ids.ts fills and reads the arrays.
import { Ints, none, Vector } from '../runtime/vector';
import { array, forgetAll } from '../tree/memory';

export let idVertices = none<Ints>();
export let ids = none<Vector<f64>>();

// The tile's sides, the id of its first vertex in the whole grid, and the steps of that grid's ids.
export let nx = 0;
let ny = 0;
let firstId: f64 = 0;
let rowStep: f64 = 0;
let sliceStep: f64 = 0;

export function setTile(columns: i32, rows: i32, first: f64, wholeColumns: f64, wholeRows: f64): void {
  nx = columns;
  ny = rows;
  firstId = first;
  rowStep = wholeColumns;
  sliceStep = wholeColumns * wholeRows;
}

/** A vertex's id in the whole grid, which can pass 2³¹. */
export function idOf(vertex: i32): f64 {
  const row = u32(vertex) / nx;
  const z = row / ny;
  return firstId + f64(vertex - row * nx) + rowStep * f64(row - z * ny) + sliceStep * f64(z);
}

export function reserveIds(count: i32): void {
  forgetAll();
  idVertices = array<i32>(count);
  ids = array<f64>(count);
}

export function findIds(count: i32): void {
  for (let i = 0; i < count; i++) ids[i] = inline.always(idOf(idVertices[i]));
}
