// The kinds of cell, with their nodes in VTK's order.

/** A convex solid's faces, each anticlockwise from outside. One face alone is a polygon, or with two nodes a line. */
export type Faces = readonly (readonly number[])[];

/** A cell of at least `nodes` nodes, made of `parts`. Nodes that no part names are left out. */
export interface FixedShape {
  nodes: number;
  parts: readonly Faces[];
}

/** The named shapes take any number of nodes. */
export type Shape = FixedShape | 'points' | 'polyline' | 'polygon' | 'strip' | 'polyhedron';

const whole = (faces: Faces): FixedShape => ({ nodes: Math.max(...faces.flat()) + 1, parts: [faces] });

/** Faces or edges, written as words of one digit a node. */
const spelled = (words: string): Faces => words.split(' ').map((word) => Array.from(word, Number));

function prism(sides: number): FixedShape {
  const base = Array.from({ length: sides }, (_, i) => i);
  const walls = base.map((i) => [i, (i + 1) % sides, sides + ((i + 1) % sides), sides + i]);
  return whole([base.toReversed(), base.map((i) => sides + i), ...walls]);
}

export const LINE = whole(spelled('01'));
export const TRIANGLE = whole(spelled('012'));
export const QUAD = whole(spelled('0123'));
export const PIXEL = whole(spelled('0132'));
export const TETRAHEDRON = whole(spelled('021 013 123 203'));
export const PYRAMID = whole(spelled('0321 014 124 234 304'));
export const WEDGE = whole(spelled('012 354 0341 1452 2530'));
export const VOXEL = whole(spelled('0231 4576 0154 1375 3267 2046'));
export const HEXAHEDRON = prism(4);
export const PENTAGONAL_PRISM = prism(5);
export const HEXAGONAL_PRISM = prism(6);

/** A shape with a further node on each of `edges`, as its corners, cut off at those nodes, and the core that is left. */
function quadratic({ nodes, parts: [faces] }: FixedShape, edgeWords: string): FixedShape {
  const edges = spelled(edgeWords);
  const middle = (a: number, b: number): number => nodes + edges.findIndex((e) => e.includes(a) && e.includes(b));
  const cores = faces.map((face) => face.map((node, i) => middle(node, face[(i + 1) % face.length])));
  const tips = faces.flatMap((face, f) => face.map((node, i) => [cores[f].at(i - 1) as number, node, cores[f][i]]));
  const count = nodes + edges.length;
  if (faces.length === 1) return { nodes: count, parts: [cores, ...tips.map((tip) => [tip])] };

  const corners = Array.from({ length: nodes }, (_, corner) => {
    const sides = tips.filter((tip) => tip[1] === corner);
    const next = new Map(sides.map(([from, , to]) => [from, to]));
    const cut = [sides[0][0]];
    while (cut.length < sides.length) cut.push(next.get(cut[cut.length - 1]) as number);
    return [cut, ...sides];
  });
  return { nodes: count, parts: [[...cores, ...corners.map(([cut]) => cut.toReversed())], ...corners] };
}

/** A shape with three nodes along each axis, listed x fastest, as the four or eight `cell`s between them. */
function lattice(cell: FixedShape, nodes: number[]): FixedShape {
  const offsets = [0, 1, 3, 4, 9, 10, 12, 13].slice(0, cell.nodes);
  const parts = offsets.map((start) => cell.parts[0].map((face) => face.map((node) => nodes[start + offsets[node]])));
  return { nodes: nodes.length, parts };
}

export const QUADRATIC_LINE: FixedShape = { nodes: 3, parts: [spelled('02'), spelled('21')] };
export const QUADRATIC_TRIANGLE = quadratic(TRIANGLE, '01 12 20');
export const QUADRATIC_QUAD = quadratic(QUAD, '01 12 23 30');
export const QUADRATIC_TETRAHEDRON = quadratic(TETRAHEDRON, '01 12 20 03 13 23');
export const QUADRATIC_PYRAMID = quadratic(PYRAMID, '01 12 23 30 04 14 24 34');
export const QUADRATIC_WEDGE = quadratic(WEDGE, '01 12 20 34 45 53 03 14 25');
export const QUADRATIC_HEXAHEDRON = quadratic(HEXAHEDRON, '01 12 23 30 45 56 67 74 04 15 26 37');
export const BIQUADRATIC_QUAD = lattice(PIXEL, [0, 4, 1, 7, 8, 5, 3, 6, 2]);
export const TRIQUADRATIC_HEXAHEDRON = lattice(
  VOXEL,
  [0, 8, 1, 11, 24, 9, 3, 10, 2, 16, 22, 17, 20, 26, 21, 19, 23, 18, 4, 12, 5, 15, 25, 13, 7, 14, 6],
);
