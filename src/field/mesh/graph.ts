import type { Mesh } from '../field.ts';
import { allocateBuffer } from '../samples.ts';

/** A mesh's edges and connected pieces, in memory that workers can read. */
export interface MeshGraph {
  /** Vertex v's neighbours lie from `first[v]` up to `first[v + 1]`. */
  first: Uint32Array;
  /** Each edge once in each direction. A vertex's lower ids come first, then its higher ids in ascending order. */
  neighbours: Uint32Array;
  /** Each vertex's piece, numbered from 0 by lowest vertex. A point in no cell is a piece of its own. */
  piece: Int32Array;
  pieces: number;
  /** No fewer than the mesh's independent loops, and usually 0 for one numbered layer by layer. */
  loopBound: number;
}

/** The root of `item` in a union-find forest, halving the path on the way. */
export function findRoot(parent: Int32Array, item: number): number {
  let at = item;
  while (parent[at] !== at) at = parent[at] = parent[parent[at]];
  return at;
}

/** Joins two sets under the lower root. False if they were one already. */
export function unite(parent: Int32Array, a: number, b: number): boolean {
  const rootA = findRoot(parent, a);
  const rootB = findRoot(parent, b);
  parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
  return rootA !== rootB;
}

/** Turns counts into the offsets at which their lists start, and returns the total. */
export function countsToOffsets(counts: Int32Array | Uint32Array): number {
  let total = 0;
  for (let i = 0; i < counts.length; i++) {
    const count = counts[i];
    counts[i] = total;
    total += count;
  }
  return total;
}

/**
 * Files every edge of every cell under its higher end, as twice the lower end, plus 1 if the edge is "filled": it lies
 * in a triangle with a still lower vertex. Without `edges`, only advances the cursors, which counts them.
 * A triangle or a line is taken as a tetrahedron whose last vertex is repeated.
 */
function fileEdges(cells: Uint32Array, size: number, cursor: Int32Array, edges?: Int32Array): void {
  const third = Math.min(2, size - 1);
  const fourth = size - 1;
  for (let at = 0; at < cells.length; at += size) {
    // A sorting network without branches, since the order of a cell's ids cannot be predicted.
    let a = cells[at] | 0;
    let b = cells[at + 1] | 0;
    let c = cells[at + third] | 0;
    let d = cells[at + fourth] | 0;
    let shift = (b - a) & ((b - a) >> 31);
    a += shift;
    b -= shift;
    shift = (d - c) & ((d - c) >> 31);
    c += shift;
    d -= shift;
    shift = (c - a) & ((c - a) >> 31);
    a += shift;
    c -= shift;
    shift = (d - b) & ((d - b) >> 31);
    b += shift;
    d -= shift;
    shift = (c - b) & ((c - b) >> 31);
    b += shift;
    c -= shift;

    const underB = cursor[b]++;
    const underC = cursor[c];
    cursor[c] = underC + 2;
    const underD = cursor[d];
    cursor[d] = underD + 3;
    if (edges === undefined) continue;
    edges[underB] = edges[underC] = edges[underD] = a << 1;
    edges[underC + 1] = edges[underD + 1] = (b << 1) | ((a - b) >>> 31);
    edges[underD + 2] = (c << 1) | ((a - c) >>> 31);
  }
}

/**
 * Compacts each vertex's filed edges to its distinct lower neighbours, moving `end` to match, and counts degrees.
 * A filled edge can be pulled across its triangle onto earlier edges, so only the others join pieces or close loops.
 * Returns how many close a loop.
 */
function dropRepeats(edges: Int32Array, end: Int32Array, degree: Uint32Array, parent: Int32Array): number {
  // Twice the latest vertex that had this one as a neighbour, plus 1 if their edge is filled.
  const seen = new Int32Array(parent.length).fill(-1);
  let loops = 0;
  let from = 0;
  let kept = 0;
  for (let v = 0; v < parent.length; v++) {
    const start = kept;
    const stamp = v << 1;
    parent[v] = v;
    seen[v] = stamp;
    for (const to = end[v]; from < to; from++) {
      const edge = edges[from];
      const u = edge >> 1;
      const before = seen[u];
      const isNew = (before - stamp) >> 31;
      seen[u] = stamp | ((edge | (before & ~isNew)) & 1);
      edges[kept] = u;
      kept -= isNew;
    }
    end[v] = kept;
    degree[v] = kept - start;
    for (let at = start; at < kept; at++) {
      const u = edges[at];
      degree[u]++;
      if (seen[u] === stamp && !unite(parent, u, v)) loops++;
    }
  }
  return loops;
}

function listBothWays(lower: Int32Array, end: Int32Array, first: Uint32Array, neighbours: Uint32Array): void {
  const cursor = new Int32Array(first.length);
  let from = 0;
  for (let v = 0; v < first.length - 1; v++) {
    let at = first[v];
    for (const to = end[v]; from < to; from++) {
      const u = lower[from];
      neighbours[at++] = u;
      neighbours[cursor[u]++] = v;
    }
    cursor[v] = at;
  }
}

/** Replaces parents, which are never higher than their children, by the numbers of their sets. */
function numberSets(parent: Int32Array): number {
  let sets = 0;
  for (let v = 0; v < parent.length; v++) parent[v] = parent[v] === v ? sets++ : parent[parent[v]];
  return sets;
}

/** Finds a mesh's edges and pieces. Cells may be repeated, and may repeat a vertex. */
export function meshGraph(mesh: Mesh): MeshGraph {
  const vertices = mesh.values.length;
  const cursor = new Int32Array(vertices);
  const fileAll = (edges?: Int32Array): void => {
    fileEdges(mesh.tetrahedra, 4, cursor, edges);
    fileEdges(mesh.triangles, 3, cursor, edges);
    fileEdges(mesh.lines, 2, cursor, edges);
  };
  fileAll();
  const edges = new Int32Array(countsToOffsets(cursor));
  fileAll(edges);

  const first = new Uint32Array(allocateBuffer(4 * (vertices + 1)));
  const piece = new Int32Array(allocateBuffer(4 * vertices));
  const loopBound = dropRepeats(edges, cursor, first, piece);
  const neighbours = new Uint32Array(allocateBuffer(4 * countsToOffsets(first)));
  listBothWays(edges, cursor, first, neighbours);
  return { first, neighbours, piece, pieces: numberSets(piece), loopBound };
}
