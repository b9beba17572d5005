import { type Domain, isOddOrder } from './cells.ts';

/** A contour without its geometry. Triangles face away from the inside, and lines have it on their left. */
export interface Patch {
  /** For each point, the edge that it lies on: the vertex inside, then the one outside. */
  edges: number[];
  triangles: number[];
  lines: number[];
  crosses(inner: number, outer: number): boolean;
}

/** For a simplex and each set of its corners that are inside: the edges cut, as pairs of corners, in winding order. */
function cutsOf(size: number): Int8Array[] {
  return Array.from({ length: 2 ** size }, (_, mask) => {
    const corners = [0, 1, 2, 3].slice(0, size);
    const inner = corners.filter((corner) => mask & (1 << corner));
    const outer = corners.filter((corner) => !(mask & (1 << corner)));
    // Every second row runs backwards, so that four edges go round their quadrilateral.
    const cut = inner.flatMap((a, row) => (row % 2 ? outer.toReversed() : outer).map((b) => [a, b]));
    const backwards = isOddOrder([...inner, ...outer]) !== (size === 3 && inner.length === 2);
    return Int8Array.from((backwards ? cut.reverse() : cut).flat());
  });
}

const CUTS = [0, 1, 2, 3, 4].map(cutsOf);

/** Numbers edges in the order that they are first seen. An open hash table, since a Map cannot take two ids as a key. */
class EdgeTable {
  readonly edges: number[] = [];
  /** An edge's number plus 1, or 0. */
  private slots = new Int32Array(1024);

  has(a: number, b: number): boolean {
    return this.slots[this.find(a, b)] > 0;
  }

  numberOf(a: number, b: number): number {
    const slot = this.find(a, b);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const count = this.edges.push(a, b) >> 1;
    this.slots[slot] = count;
    if (2 * count > this.slots.length) this.grow();
    return count - 1;
  }

  private find(a: number, b: number): number {
    const { slots, edges } = this;
    let slot = Math.imul(Math.imul(a, 0x85ebca6b) ^ b, 0x9e3779b1) >>> (Math.clz32(slots.length) + 1);
    while (slots[slot] > 0 && (edges[2 * slots[slot] - 2] !== a || edges[2 * slots[slot] - 1] !== b))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const { edges } = this;
    this.slots = new Int32Array(4 * this.slots.length);
    for (let at = 0; at < edges.length; at += 2) this.slots[this.find(edges[at], edges[at + 1])] = (at >> 1) + 1;
  }
}

/** Follows the contour that cuts the edge from `inner` to `outer`, visiting no cell that it does not pass through. */
export function flood(cells: Domain, isInside: (vertex: number) => boolean, inner: number, outer: number): Patch {
  const table = new EdgeTable();
  const { edges } = table;
  const triangles: number[] = [];
  const lines: number[] = [];
  const seen = new Uint8Array(Math.ceil(cells.limit / 8));
  const corners = new Int32Array(4);
  const points = new Int32Array(4);

  // A cell that repeats a vertex gives a shape that repeats a point.
  const addTriangle = (a: number, b: number, c: number): void => {
    if (a !== b && b !== c && c !== a) triangles.push(a, b, c);
  };
  const cutCell = (cell: number): void => {
    if (seen[cell >> 3] & (1 << (cell & 7))) return;
    seen[cell >> 3] |= 1 << (cell & 7);
    const size = cells.corners(cell, corners);
    let mask = 0;
    for (let i = 0; i < size; i++) if (isInside(corners[i])) mask |= 1 << i;
    const cut = CUTS[size][mask];
    const count = cut.length >> 1;
    for (let i = 0; i < count; i++) points[i] = table.numberOf(corners[cut[2 * i]], corners[cut[2 * i + 1]]);
    if (count === 2 && points[0] !== points[1]) lines.push(points[0], points[1]);
    if (count > 2) addTriangle(points[0], points[1], points[2]);
    if (count > 3) addTriangle(points[0], points[2], points[3]);
  };

  table.numberOf(inner, outer);
  for (let at = 0; at < edges.length; at += 2) cells.around(edges[at], edges[at + 1], cutCell);
  return { edges, triangles, lines, crosses: (a, b) => table.has(a, b) };
}
