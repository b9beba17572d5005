import { InputError } from '../errors.ts';
import type { Mesh } from '../field.ts';
import { type MeshGraph, unite } from './graph.ts';
import { type Incidence, incidence } from './incidence.ts';
import { countFreeUnknowns } from './relations.ts';

const OUTSIDE = 0;
const QUEUED = 1;
const GROWN = 2;
/** Has more grown neighbours than a mask has bits, so it is left to the equations. */
const CROWDED = 3;
const MASK_BITS = 30;

/**
 * Grows regions without loops, a vertex at a time. A vertex may join if its grown neighbours are connected through the
 * cells around it: the cone from it to them then closes no loop. Usually every vertex joins, but for a cut across each
 * loop of the mesh.
 */
class Growth {
  readonly state: Uint8Array;
  /** A union-find forest with a set for each region and for each vertex outside them. */
  readonly region: Int32Array;
  /** A bit of its own for each grown neighbour of the vertex in hand; 0 for any vertex that is not grown. */
  private readonly bit: Int32Array;
  private readonly queue: Int32Array;
  private readonly masks: number[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly graph: MeshGraph,
    private readonly star: Incidence,
  ) {
    const vertices = mesh.values.length;
    this.state = new Uint8Array(vertices);
    this.region = new Int32Array(vertices).map((_, v) => v);
    this.bit = new Int32Array(vertices);
    this.queue = new Int32Array(vertices + 1);
    for (let seed = 0; seed < vertices; seed++) if (this.state[seed] === OUTSIDE) this.growFrom(seed);
  }

  private growFrom(seed: number): void {
    const { state, region, bit, queue } = this;
    const { first, neighbours } = this.graph;
    queue[0] = seed;
    for (let head = 0, tail = 1; head !== tail; ) {
      const v = queue[head];
      if (++head === queue.length) head = 0;
      const end = first[v + 1];
      let grown = 0;
      let root = v;
      for (let at = first[v]; at < end; at++) {
        const u = neighbours[at];
        if (state[u] !== GROWN) continue;
        bit[u] = 1 << grown++;
        root = u;
      }
      if (grown > MASK_BITS) state[v] = CROWDED;
      else state[v] = grown < 2 || this.linkIsConnected(v, (1 << grown) - 1) ? GROWN : OUTSIDE;
      if (state[v] !== GROWN) continue;
      region[v] = region[root];
      for (let at = first[v]; at < end; at++) {
        const u = neighbours[at];
        if (state[u] !== OUTSIDE) continue;
        state[u] = QUEUED;
        queue[tail] = u;
        if (++tail === queue.length) tail = 0;
      }
    }
  }

  private linkIsConnected(v: number, all: number): boolean {
    const { bit, masks } = this;
    const { tetrahedra, triangles } = this.mesh;
    const { first, cells } = this.star;
    const solids = tetrahedra.length >> 2;
    let reached = 1;
    let count = 0;
    for (let at = first[v], end = first[v + 1]; at < end; at++) {
      const t = cells[at] < solids ? 4 * cells[at] : 3 * (cells[at] - solids);
      const mask =
        cells[at] < solids
          ? bit[tetrahedra[t]] | bit[tetrahedra[t + 1]] | bit[tetrahedra[t + 2]] | bit[tetrahedra[t + 3]]
          : bit[triangles[t]] | bit[triangles[t + 1]] | bit[triangles[t + 2]];
      masks[count++] = mask;
      reached |= mask & (-(mask & reached) >> 31);
      if (reached === all) return true;
    }
    for (let before = 0; reached !== before && reached !== all; ) {
      before = reached;
      for (let i = 0; i < count; i++) reached |= masks[i] & (-(masks[i] & reached) >> 31);
    }
    return reached === all;
  }
}

/** Where the edge between two vertices lies in the lower one's neighbours. */
function edgeSlot({ first, neighbours }: MeshGraph, a: number, b: number): number {
  const higher = Math.max(a, b);
  let from = first[Math.min(a, b)];
  for (let to = first[Math.min(a, b) + 1]; from < to; ) {
    const middle = (from + to) >>> 1;
    if (neighbours[middle] < higher) from = middle + 1;
    else to = middle;
  }
  return from;
}

/**
 * The first Betti number modulo 2, summed over the pieces. With the regions and a spanning forest shrunk to points,
 * each other edge is a loop, and each triangle says that its three edges sum to zero.
 */
export function countLoops(mesh: Mesh, graph: MeshGraph): number {
  if (graph.loopBound === 0) return 0;
  const { tetrahedra, triangles } = mesh;
  const { first, neighbours } = graph;
  const star = incidence(mesh.values.length, [
    [tetrahedra, 4],
    [triangles, 3],
  ]);
  const { state, region } = new Growth(mesh, graph, star);
  const rest: number[] = [];
  for (let v = 0; v < state.length; v++) if (state[v] !== GROWN) rest.push(v);

  const unknown = new Uint32Array(neighbours.length);
  let unknowns = 1;
  for (const v of rest)
    for (const u of neighbours.subarray(first[v], first[v + 1]))
      if ((u > v || state[u] === GROWN) && !unite(region, u, v)) unknown[edgeSlot(graph, u, v)] = unknowns++;

  const solids = tetrahedra.length / 4;
  const equations: number[] = [];
  const edge = (a: number, b: number): number => unknown[edgeSlot(graph, a, b)];
  for (const v of rest)
    for (const cell of star.cells.subarray(star.first[v], star.first[v + 1])) {
      const [ids, start, size] = cell < solids ? [tetrahedra, 4 * cell, 4] : [triangles, 3 * (cell - solids), 3];
      for (let i = start; i < start + size; i++)
        for (let j = start; j < i; j++) {
          const [a, b] = [ids[i], ids[j]];
          // Each triangle is taken from the lowest of its vertices outside the regions.
          if (a === b || (a <= v && state[a] !== GROWN) || (b <= v && state[b] !== GROWN)) continue;
          equations.push(edge(v, a), edge(v, b), edge(a, b));
        }
    }
  return countFreeUnknowns(unknowns, Uint32Array.from(equations));
}

/** Refuses a mesh on which contours could form a cycle. Cavities are no obstacle; handles and holes are. */
export function checkSimplyConnected(mesh: Mesh, graph: MeshGraph): void {
  const loops = countLoops(mesh, graph);
  if (loops === 0) return;
  throw new InputError(
    mesh.name,
    `a contour tree needs a simply connected mesh, and this one is not simply connected: it has ${loops} ${loops === 1 ? 'loop' : 'loops'} around holes or handles, as an annulus or a torus does`,
    'Build a join or split tree instead (--kind join or --kind split), which is right on any mesh',
    { kind: 'merge-tree' },
  );
}
