import type { Cells } from '../../../field/mesh/cells.ts';
import * as shapes from '../../../field/mesh/shapes.ts';
import { damaged, unsupported } from '../../reader.ts';

export const POLYHEDRON = 42;

const LINEAR: Record<number, shapes.Shape> = {
  0: 'points',
  1: 'points',
  2: 'points',
  3: 'polyline',
  4: 'polyline',
  5: shapes.TRIANGLE,
  6: 'strip',
  7: 'polygon',
  8: shapes.PIXEL,
  9: shapes.QUAD,
  10: shapes.TETRAHEDRON,
  11: shapes.VOXEL,
  12: shapes.HEXAHEDRON,
  13: shapes.WEDGE,
  14: shapes.PYRAMID,
  15: shapes.PENTAGONAL_PRISM,
  16: shapes.HEXAGONAL_PRISM,
  [POLYHEDRON]: 'polyhedron',
};

/** Curved cells list their corners first. Each has these types, and these shapes that use all of its nodes. */
const CURVED: { corners: shapes.FixedShape; types: number[]; full: shapes.FixedShape[] }[] = [
  { corners: shapes.LINE, types: [21, 35, 68, 75], full: [shapes.QUADRATIC_LINE] },
  { corners: shapes.TRIANGLE, types: [22, 34, 69, 76], full: [shapes.QUADRATIC_TRIANGLE] },
  { corners: shapes.QUAD, types: [23, 28, 30, 70, 77], full: [shapes.QUADRATIC_QUAD, shapes.BIQUADRATIC_QUAD] },
  { corners: shapes.TETRAHEDRON, types: [24, 71, 78], full: [shapes.QUADRATIC_TETRAHEDRON] },
  {
    corners: shapes.HEXAHEDRON,
    types: [25, 29, 33],
    full: [shapes.QUADRATIC_HEXAHEDRON, shapes.TRIQUADRATIC_HEXAHEDRON],
  },
  // VTK's versions differ on the order of these hexahedra's further nodes.
  { corners: shapes.HEXAHEDRON, types: [72, 79], full: [] },
  { corners: shapes.WEDGE, types: [26, 31, 32, 73, 80], full: [shapes.QUADRATIC_WEDGE] },
  { corners: shapes.PYRAMID, types: [27, 37, 74, 81], full: [shapes.QUADRATIC_PYRAMID] },
];

const CURVED_BY_TYPE = new Map(CURVED.flatMap((curved) => curved.types.map((type) => [type, curved])));

export type CellLists = Pick<Cells, 'ids' | 'offsets' | 'faces'>;

/** The kinds of cell in poly data, in the order in which cell data run through them. */
export const POLY_SHAPES = ['points', 'polyline', 'polygon', 'strip'] as const;

export function checkOffsets(file: string, { ids, offsets }: CellLists): void {
  let ordered = offsets[0] === 0 && offsets[offsets.length - 1] <= ids.length;
  for (let cell = 1; cell < offsets.length; cell++) ordered &&= offsets[cell - 1] <= offsets[cell];
  if (!ordered) throw damaged(file, 'the offsets of its cells do not match their list of points');
}

/** Cells with the shapes that VTK's type numbers stand for. */
export function typedCells(file: string, lists: CellLists, types: Uint32Array): { cells: Cells; notes: string[] } {
  const { offsets } = lists;
  if (types.length !== offsets.length - 1) {
    throw damaged(file, `its ${types.length} cell types do not match its count of ${offsets.length - 1} cells`);
  }
  const size = (cell: number): number => offsets[cell + 1] - offsets[cell];
  const corners = (cell: number): shapes.Shape | undefined =>
    LINEAR[types[cell]] ?? CURVED_BY_TYPE.get(types[cell])?.corners;
  const full = (cell: number): shapes.Shape | undefined =>
    LINEAR[types[cell]] ?? CURVED_BY_TYPE.get(types[cell])?.full.find(({ nodes }) => nodes === size(cell));

  // If one cell is reduced to its corners then all are, or neighbours would not agree on their faces.
  let cornersOnly = false;
  for (let cell = 0; cell < types.length; cell++) {
    const shape = corners(cell);
    if (!shape)
      throw unsupported(file, `the VTK cell type ${types[cell]}`, 'Apply Tetrahedralize in ParaView and save it again');
    if (shape === 'polyhedron' && !lists.faces) throw damaged(file, 'it has polyhedra, but not their faces');
    if (typeof shape === 'string' || size(cell) === shape.nodes) continue;
    if (size(cell) < shape.nodes || LINEAR[types[cell]]) {
      throw damaged(file, `cell ${cell} has ${size(cell)} points, which does not match its type ${types[cell]}`);
    }
    cornersOnly ||= !full(cell);
  }
  const shape = (cell: number) => ((cornersOnly ? undefined : full(cell)) ?? corners(cell)) as shapes.Shape;
  return {
    cells: { ...lists, shape },
    notes: cornersOnly ? ['Only the corners of its higher-order cells were used.'] : [],
  };
}

/** A polyhedron's faces from their count, and then each one's size and ids. */
export function facesInStream(file: string, stream: Uint32Array): number[][] {
  const faces: number[][] = [];
  for (let at = 1; faces.length < stream[0]; at += stream[at] + 1) {
    if (!(at + stream[at] < stream.length)) throw damaged(file, 'the faces of a polyhedron run past its end');
    faces.push(Array.from(stream.subarray(at + 1, at + 1 + stream[at])));
  }
  return faces;
}
