import fc from 'fast-check';
import { type Field, type Grid, type Mesh, makeGrid, position, type Vec3 } from '../../src/field/field.ts';
import { TREE_KINDS, type TreeKind } from '../../src/field/tree.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { referenceTree } from '../reference.ts';

export const kinds = fc.constantFrom(...TREE_KINDS);

export function analyse(field: Field, kind: TreeKind) {
  const tree = referenceTree(field, kind);
  return { tree, ranking: rankBranches(field, tree) };
}

export const line = (values: number[]): Grid => makeGrid('line', [values.length, 1, 1], Float64Array.from(values));

export function sampled(dims: Vec3, f: (x: number, y: number, z: number) => number, rest: Partial<Grid> = {}): Grid {
  const [nx, ny, nz] = dims;
  const values = Float64Array.from({ length: nx * ny * nz }, (_, v) =>
    f(v % nx, Math.floor(v / nx) % ny, Math.floor(v / nx / ny)),
  );
  return makeGrid('sampled', dims, values, rest);
}

/** Small grids, thin ones too, with many ties or few, and at times missing and infinite samples. */
export const grids: fc.Arbitrary<Grid> = fc
  .tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 4 }))
  .chain((dims) =>
    fc.tuple(fc.constantFrom(2, 6, 1000), fc.boolean()).chain(([max, odd]) => {
      const plain = fc.noBias(fc.integer({ min: 0, max }).map((value) => value / 10));
      const special = {
        weight: Number(odd),
        arbitrary: fc.constantFrom(Number.NaN, Number.NaN, Infinity, -Infinity, -0),
      };
      const length = dims[0] * dims[1] * dims[2];
      return fc
        .array(fc.oneof({ weight: 6, arbitrary: plain }, special), { minLength: length, maxLength: length })
        .map((values) => makeGrid('random', dims, Float64Array.from(values)));
    }),
  );

/** A grid's simplices: from each vertex, one step along each of -x, y and z that the grid extends in, in any order. */
export function simplices({ dims }: Grid): number[][] {
  const extend = (path: number[][], axes: number[]): number[][][] =>
    axes.length === 0
      ? [path]
      : axes.flatMap((axis) => {
          const next = path.at(-1).with(axis, path.at(-1)[axis] + (axis ? 1 : -1));
          const rest = axes.filter((other) => other !== axis);
          return next[axis] >= 0 && next[axis] < dims[axis] ? extend([...path, next], rest) : [];
        });
  const [nx, ny, nz] = dims;
  const axes = [0, 1, 2].filter((axis) => dims[axis] > 1);
  return Array.from({ length: nx * ny * nz }, (_, v) => [v % nx, Math.floor(v / nx) % ny, Math.floor(v / nx / ny)])
    .flatMap((base) => extend([base], axes))
    .map((path) => path.map(([x, y, z]) => x + nx * (y + ny * z)));
}

/** One mesh with a piece for each grid. A grid of one sample gives a point in no cell. */
export function meshOf(...pieces: Grid[]): Mesh {
  const [values, points, cells]: [number[], number[], number[][]] = [[], [], []];
  for (const grid of pieces) {
    cells.push(...simplices(grid).map((cell) => cell.map((v) => v + values.length)));
    values.push(...(grid.values as Float64Array));
    points.push(...Array.from(grid.values.keys(), (v) => position(grid, v)).flat());
  }
  const [lines, triangles, tetrahedra] = [2, 3, 4].map((size) =>
    Uint32Array.from(cells.filter((cell) => cell.length === size).flat()),
  );
  const arrays = { values: Float64Array.from(values), points: Float64Array.from(points) };
  return { kind: 'mesh', name: 'mesh', ...arrays, lines, triangles, tetrahedra };
}

export const fields: fc.Arbitrary<Field> = fc.oneof(
  { weight: 3, arbitrary: grids },
  fc.array(grids, { minLength: 1, maxLength: 3 }).map((pieces) => meshOf(...pieces)),
);
