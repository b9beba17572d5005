// The neighbour source that FTC runs on: a grid's stencil, a mesh, or the small graph of the reduction.
// Its vertices are in the order of the field's ids.
import { pieceCount, pieceOfVertex } from '../field/mesh';
import { CUBE_PLACES, listAround } from '../field/stencil';
import { JOIN, SPLIT, vertexCount } from '../job';
import { allocatePrivate, createPrivate, free } from '../runtime/arena';
import { exists, Ints, none, Vector } from '../runtime/vector';

/** One side's adjacency arrays. The stencil has none. */
@unmanaged
export class Edges {
  first: Ints = none<Ints>();
  neighbours: Ints = none<Ints>();
  /** Small graph only: a deeper vertex that each one is connected to at its own height. A leaf has itself. */
  extremum: Ints = none<Ints>();
}

export let graphSize = 0;
/** What {@link listNeighbours} found. */
export let neighbours = none<Ints>();

/** Each vertex's id in the field. The whole field needs none. */
export let fieldVertices = none<Ints>();
let joinEdges = none<Edges>();
let splitEdges = none<Edges>();

export function edgesOf(side: i32): Edges {
  return side == JOIN ? joinEdges : splitEdges;
}

function openGraph(count: i32, vertices: Ints): void {
  graphSize = count;
  fieldVertices = vertices;
  joinEdges = createPrivate<Edges>();
  splitEdges = createPrivate<Edges>();
}

/** The caller fills in the edges. */
export function openSmallGraph(vertices: Ints): void {
  openGraph(vertices.length, vertices);
}

/** For a mesh the caller fills in the edges. */
export function openWholeField(): void {
  openGraph(vertexCount, none<Ints>());
  neighbours = changetype<Vector<i32>>(allocatePrivate(4 * CUBE_PLACES));
}

/** Call when the merge trees have grown. A mesh's own arrays are still needed. */
export function freeSmallGraph(): void {
  for (let side = JOIN; exists(fieldVertices) && side <= SPLIT; side++) {
    free(edgesOf(side).first);
    free(edgesOf(side).neighbours);
    free(edgesOf(side).extremum);
  }
}

export function fieldVertexOf(g: i32): i32 {
  return exists(fieldVertices) ? fieldVertices[g] : g;
}

export function pieceOf(g: i32): i32 {
  return pieceCount > 1 ? pieceOfVertex(fieldVertexOf(g)) : 0;
}

/** Points `neighbours` at those of `g`, and returns how many there are. */
export function listNeighbours(edges: Edges, g: i32): i32 {
  if (exists(edges.first)) {
    neighbours = changetype<Vector<i32>>(edges.neighbours.address(edges.first[g]));
    return edges.first[g + 1] - edges.first[g];
  }
  return listAround(g, neighbours);
}
