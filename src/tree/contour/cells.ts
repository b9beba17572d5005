import { type Field, type Grid, gridIndex, type Mesh, position } from '../../field/field.ts';
import { cellSimplices, isMirrored } from '../../field/grid/triangulation.ts';
import { incidence } from '../../field/mesh/incidence.ts';
import { determinant, minus } from '../../field/vectors.ts';

/** The simplices of a domain, and ways through it. */
export interface Domain {
  /** Every cell's id is below this. */
  limit: number;
  /** Calls `visit` with each cell that has this edge. */
  around(a: number, b: number, visit: (cell: number) => void): void;
  /** Writes a cell's vertices, a tetrahedron's in right-handed order, and returns how many there are. */
  corners(cell: number, vertices: Int32Array): number;
  /** Some walk along edges between two vertices of one piece, both included. */
  walk(from: number, to: number): number[];
  /** Vertices known to lie at the edge of a domain that is in one piece. */
  outskirts: number[];
}

const known = new WeakMap<Field, Domain>();

export function cellsOf(field: Field): Domain {
  const cells = known.get(field) ?? (field.kind === 'grid' ? gridCells(field) : meshCells(field));
  known.set(field, cells);
  return cells;
}

function isLeftHanded(field: Field, vertices: ArrayLike<number>): boolean {
  const edge = (i: number) => minus(position(field, vertices[i]), position(field, vertices[0]));
  return determinant(edge(1), edge(2), edge(3)) < 0;
}

export const isOddOrder = (order: number[]): boolean =>
  order.flatMap((a, i) => order.slice(i).filter((b) => b < a)).length % 2 === 1;

/** A cell's id is six times the first vertex of its cube, plus its shape's place in the cube. */
function gridCells(grid: Grid): Domain {
  const { dims } = grid;
  const [nx, ny, nz] = dims;
  const shapes = cellSimplices(dims, isMirrored(grid));

  /** For the difference of an edge's ids: each shape that has such an edge, and its first end's offset there. */
  const holders = new Map<number, { shape: number; offset: number }[]>();
  shapes.forEach((offsets, shape) => {
    for (const offset of offsets)
      for (const other of offsets)
        holders.set(other - offset, [...(holders.get(other - offset) ?? []), { shape, offset }]);
  });
  const baseLimit = nx * ny * Math.max(nz - 1, 1);
  const isBase = (vertex: number): boolean =>
    vertex >= 0 &&
    vertex < baseLimit &&
    (nx === 1 || vertex % nx < nx - 1) &&
    (ny === 1 || vertex % (nx * ny) < nx * (ny - 1));

  return {
    limit: 6 * baseLimit,
    around(a, b, visit) {
      for (const { shape, offset } of holders.get(b - a) ?? []) if (isBase(a - offset)) visit(6 * (a - offset) + shape);
    },
    corners(cell, vertices) {
      const offsets = shapes[cell % 6];
      const base = (cell / 6) | 0;
      for (let i = 0; i < offsets.length; i++) vertices[i] = base + offsets[i];
      return offsets.length;
    },
    walk(from, to) {
      const path = [from];
      const [start, end] = [gridIndex(dims, from), gridIndex(dims, to)];
      [1, nx, nx * ny].forEach((step, axis) => {
        const distance = end[axis] - start[axis];
        for (let i = Math.abs(distance); i > 0; i--) path.push(path[path.length - 1] + Math.sign(distance) * step);
      });
      return path;
    },
    outskirts: [0, nx * ny * nz - 1],
  };
}

function meshCells(mesh: Mesh): Domain {
  const groups = [
    [mesh.tetrahedra, 4],
    [mesh.triangles, 3],
    [mesh.lines, 2],
  ] as const;
  const { first, cells } = incidence(mesh.values.length, groups);
  const scratch = new Int32Array(4);
  const read = (cell: number, vertices: Int32Array): number => {
    let group = 0;
    let index = cell;
    for (; index * groups[group][1] >= groups[group][0].length; group++)
      index -= groups[group][0].length / groups[group][1];
    const size = groups[group][1];
    for (let i = 0; i < 4; i++) vertices[i] = i < size ? groups[group][0][size * index + i] : -1;
    return size;
  };

  /** A breadth-first tree over each piece, grown when first needed. Its root is its own parent. */
  const parent = new Int32Array(mesh.values.length).fill(-1);
  const pathToRoot = (start: number): number[] => {
    if (parent[start] < 0) {
      parent[start] = start;
      const reached = [start];
      for (const vertex of reached)
        for (let at = first[vertex]; at < first[vertex + 1]; at++)
          for (let i = read(cells[at], scratch) - 1; i >= 0; i--) {
            if (parent[scratch[i]] >= 0) continue;
            parent[scratch[i]] = vertex;
            reached.push(scratch[i]);
          }
    }
    const path = [start];
    for (let vertex = start; parent[vertex] !== vertex; vertex = parent[vertex]) path.push(parent[vertex]);
    return path;
  };

  return {
    limit: groups.reduce((total, [members, size]) => total + members.length / size, 0),
    around(a, b, visit) {
      for (let at = first[a]; at < first[a + 1]; at++) {
        read(cells[at], scratch);
        if (scratch[0] === b || scratch[1] === b || scratch[2] === b || scratch[3] === b) visit(cells[at]);
      }
    },
    corners(cell, vertices) {
      const size = read(cell, vertices);
      if (size === 4 && isLeftHanded(mesh, vertices)) [vertices[0], vertices[1]] = [vertices[1], vertices[0]];
      return size;
    },
    walk: (from, to) => [...pathToRoot(from), ...pathToRoot(to).reverse().slice(1)],
    outskirts: [],
  };
}
