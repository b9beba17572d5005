// A mesh, as adjacency arrays. A job without one is a grid, which is a single piece.
import { copyIn, Source } from '../host';
import { vertexCount } from '../job';
import { parallel } from '../runtime/team';
import { Ints, none, vector } from '../runtime/vector';
import { keys, lowKeys, placeAt } from './order';

export let isMesh = false;
export let pieceCount = 1;
/** Vertex v's neighbours are `meshNeighbours` from `meshFirst[v]` up to `meshFirst[v + 1]`. */
export let meshFirst = none<Ints>();
export let meshNeighbours = none<Ints>();

let pieces = none<Ints>();
let input = Source.First;
let destination = none<Ints>();

function copyChunk(from: i32, to: i32): void {
  copyIn(input, from, to, destination.address(from));
}

function fetch(array: Source, length: i32): Ints {
  input = array;
  destination = vector<i32>(length);
  parallel(length, 1 << 16, copyChunk);
  return destination;
}

/** No pieces means no mesh. */
export function setMesh(meshPieces: i32): void {
  isMesh = meshPieces > 0;
  pieceCount = max(meshPieces, 1);
}

export function loadMesh(): void {
  meshFirst = fetch(Source.First, vertexCount + 1);
  meshNeighbours = fetch(Source.Neighbours, meshFirst[vertexCount]);
  if (pieceCount > 1) pieces = fetch(Source.Pieces, vertexCount);
}

/** While every vertex's key is loaded. */
export function placeOf(v: i32): i64 {
  return placeAt(keys, lowKeys, v, v);
}

export function pieceOfVertex(v: i32): i32 {
  return pieceCount > 1 ? pieces[v] : 0;
}

/** A point in no cell, or a grid's only sample. */
export function isIsolated(v: i32): bool {
  return isMesh ? meshFirst[v] == meshFirst[v + 1] : vertexCount == 1;
}
