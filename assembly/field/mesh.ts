// What every phase may ask of a mesh. A job without one is a grid, which is a single piece.
import { vertexCount } from '../job';
import { Bytes, Ints, none } from '../runtime/vector';

export let isMesh = false;
export let pieceCount = 1;

let pieces = none<Ints>();
let hasEdge = none<Bytes>();

/** A point in no cell is a piece of its own. */
export function setPieces(count: i32, pieceOfEach: Ints, connected: Bytes): void {
  isMesh = true;
  pieceCount = count;
  pieces = pieceOfEach;
  hasEdge = connected;
}

export function pieceOfVertex(v: i32): i32 {
  return pieceCount > 1 ? pieces[v] : 0;
}

/** A point in no cell, or a grid's only sample. */
export function isIsolated(v: i32): bool {
  return isMesh ? !hasEdge[v] : vertexCount == 1;
}
