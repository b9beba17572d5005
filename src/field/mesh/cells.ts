import type { Coordinates, Mesh } from '../field.ts';
import { NumberList } from '../number-list.ts';
import { shareSamples } from '../samples.ts';
import { clipEars, fanFits } from './ears.ts';
import { type Faces, type Shape, TETRAHEDRON, TRIANGLE } from './shapes.ts';

/** Cell i has the vertices from `ids[offsets[i]]` up to `ids[offsets[i + 1]]`. */
export interface Cells {
  ids: Uint32Array;
  offsets: Uint32Array;
  shape(cell: number): Shape;
  /** A polyhedron's faces, as vertex ids. */
  faces?(cell: number): Faces;
}

/**
 * Splits cells into simplices, without new vertices, so that neighbours agree on the faces that they share.
 * Every polygon becomes a fan from its lowest vertex id, and every solid a cone from its lowest vertex id over the
 * faces away from it. A face's triangles then depend on its own ids alone, so the cells on both sides agree.
 */
export class Splitter {
  private readonly tetrahedra = new NumberList(Uint32Array);
  private readonly triangles = new NumberList(Uint32Array);
  private readonly lines = new NumberList(Uint32Array);
  private readonly filled = new Map<Faces, number[][]>();
  /** Set where concave polygons may be split by their geometry instead. */
  private readonly points?: Coordinates;

  constructor(points: Coordinates, blocks: readonly Cells[]) {
    // Among solids a polygon may be one of their faces, and must then be split as that is.
    if (!blocks.some(hasSolids)) this.points = points;
  }

  simplices(): Pick<Mesh, 'tetrahedra' | 'triangles' | 'lines'> {
    const [tetrahedra, triangles, lines] = [this.tetrahedra, this.triangles, this.lines].map((ids) =>
      shareSamples(ids.view()),
    );
    return { tetrahedra, triangles, lines };
  }

  add(cells: Cells, cell: number): void {
    const { ids, offsets } = cells;
    const start = offsets[cell];
    const end = offsets[cell + 1];
    const shape = cells.shape(cell);
    if (shape === TETRAHEDRON) for (let at = start; at < start + 4; at++) this.tetrahedra.push(ids[at]);
    else if (shape === TRIANGLE || (shape === 'polygon' && end - start === 3))
      for (let at = start; at < start + 3; at++) this.triangles.push(ids[at]);
    else if (shape === 'polygon') this.polygon(listOf(ids, start, end));
    else if (shape === 'polyline') for (let at = start + 1; at < end; at++) this.line(ids[at - 1], ids[at]);
    else if (shape === 'polyhedron') this.solid(cells.faces?.(cell) ?? []);
    else if (shape === 'strip')
      for (let at = start, odd = 0; at + 2 < end; at++, odd ^= 1)
        this.triangle(ids[at + odd], ids[at + 1 - odd], ids[at + 2]);
    else if (shape !== 'points') for (const part of shape.parts) this.solid(this.fill(part, ids, start));
  }

  /** A shape's faces with one cell's ids for their nodes, until the next cell of that shape. */
  private fill(part: Faces, ids: Uint32Array, start: number): Faces {
    let faces = this.filled.get(part);
    if (!faces) {
      faces = part.map((face) => [...face]);
      this.filled.set(part, faces);
    }
    for (let f = 0; f < part.length; f++)
      for (let i = 0; i < part[f].length; i++) faces[f][i] = ids[start + part[f][i]] | 0;
    return faces;
  }

  private line(a: number, b: number): void {
    if (a === b) return;
    this.lines.push(a);
    this.lines.push(b);
  }

  /** Collapsed triangles are dropped: they stitch strips together, or pad a triangle out to a quad. */
  private triangle(a: number, b: number, c: number, into = this.triangles): boolean {
    if (a === b || b === c || a === c) return false;
    into.push(a);
    into.push(b);
    into.push(c);
    return true;
  }

  /** The fan over a face, as triangles or as the tetrahedra from them to `apex`. */
  private fan(face: readonly number[], apex?: number): void {
    const size = face.length;
    const lowest = lowestAt(face);
    for (let i = lowest + 1; i + 1 < lowest + size; i++) {
      if (apex === undefined) this.triangle(face[lowest], face[i % size], face[(i + 1) % size]);
      else if (this.triangle(face[lowest], face[(i + 1) % size], face[i % size], this.tetrahedra))
        this.tetrahedra.push(apex);
    }
  }

  private polygon(face: readonly number[]): void {
    const before = this.triangles.length;
    const { points } = this;
    const ears = points && face.length > 3 && !fanFits(points, face, lowestAt(face)) && clipEars(points, face);
    if (ears) for (const [a, b, c] of ears) this.triangle(a, b, c);
    else this.fan(face);
    if (this.triangles.length === before) for (let i = 1; i < face.length; i++) this.line(face[i - 1], face[i]);
  }

  private solid(faces: Faces): void {
    const before = this.tetrahedra.length;
    let apex = 2 ** 31 - 1;
    for (const face of faces) for (let i = 0; i < face.length; i++) if (face[i] < apex) apex = face[i];
    for (const face of faces) if (!face.includes(apex)) this.fan(face, apex);
    if (this.tetrahedra.length === before) for (const face of faces) this.polygon(face);
  }
}

function listOf(ids: Uint32Array, start: number, end: number): number[] {
  const list: number[] = [];
  for (let at = start; at < end; at++) list.push(ids[at] | 0);
  return list;
}

function lowestAt(face: readonly number[]): number {
  let lowest = 0;
  for (let i = 1; i < face.length; i++) if (face[i] < face[lowest]) lowest = i;
  return lowest;
}

function hasSolids({ offsets, shape }: Cells): boolean {
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const kind = shape(cell);
    if (typeof kind === 'string' ? kind === 'polyhedron' : kind.parts[0].length > 1) return true;
  }
  return false;
}
