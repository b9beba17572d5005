// A mesh's connected pieces, and a bound on its loops. A filled edge can be pulled across its triangle onto earlier
// edges, so only the others join pieces or close loops.
import { setPieces } from '../field/mesh';
import { vertexCount } from '../job';
import { free } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { Bytes, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { VertexSet } from '../runtime/vertex-set';
import { endOf, visitEdges } from './edges';
import { vertexOf } from './points';

/** A union-find forest, in which a parent has a lower id. */
let parent = none<Ints>();
let hasEdge = none<Bytes>();
let roots = none<VertexSet>();
let closesLoop = none<Ints>();

function plant(from: i32, to: i32): void {
  for (let v = from; v < to; v++) parent[v] = v;
}

function rootOf(v: i32): i32 {
  const up = parent;
  for (let next = up[v]; next != v; next = up[v]) {
    const after = up[next];
    up[v] = after;
    v = after;
  }
  return v;
}

function unite(a: i32, b: i32): bool {
  do {
    a = rootOf(a);
    b = rootOf(b);
  } while (a != b && atomic.cmpxchg<i32>(parent.address(max(a, b)), max(a, b), min(a, b)) != max(a, b));
  return a != b;
}

function uniteEnds(v: i32, entries: Ints, count: i32): void {
  for (let i = 0; i < count; i++) {
    if (entries[i] & 1) continue;
    hasEdge[vertexOf(v)] = hasEdge[vertexOf(endOf(entries[i]))] = 1;
    if (!unite(v, endOf(entries[i]))) closesLoop[0] = 1;
  }
}

function uniteChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) visitEdges(v, uniteEnds);
}

let piece = none<Ints>();

function findRoots(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    piece[vertexOf(v)] = rootOf(v);
    if (parent[v] == v) roots.add(v);
  }
}

function numberPieces(from: i32, to: i32): void {
  for (let v = from; v < to; v++) piece[v] = roots.indexOf(piece[v]);
}

/** Returns false if the mesh is sure to have no loop. */
export function findPieces(): bool {
  parent = vector<i32>(vertexCount);
  piece = vector<i32>(vertexCount);
  hasEdge = filled<u8>(vertexCount, 0);
  closesLoop = filled<i32>(1, 0);
  roots = VertexSet.create();
  parallel(vertexCount, GRAIN, plant);
  parallel(vertexCount, 4 * GRAIN, uniteChunk);
  parallel(vertexCount, GRAIN, findRoots);
  roots.number();
  parallel(vertexCount, GRAIN, numberPieces);
  free(parent);
  setPieces(roots.members.length, piece, hasEdge);
  return closesLoop[0] != 0;
}
