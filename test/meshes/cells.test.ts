import { describe, expect, it } from 'vitest';
import { Splitter } from '../../src/field/mesh/cells.ts';
import { meshGraph } from '../../src/field/mesh/graph.ts';
import * as shapes from '../../src/field/mesh/shapes.ts';
import { countLoops } from '../../src/field/mesh/topology.ts';
import { chunks } from './files.ts';
import { meshOf, permutation, random } from './shapes.ts';
import { expectTiling, measure } from './tiling.ts';

/** Splits cells that are given by the places of their nodes, with the points numbered at random. */
function split(cells: [shapes.Shape, number[][]][], seed: number) {
  const places = [...new Set(cells.flatMap(([, nodes]) => nodes.map(String)))];
  const order = permutation(places.length, seed);
  const id = new Map(Array.from(order, (from, to) => [places[from], to]));
  const points = Float64Array.from([...id.keys()].flatMap((place) => place.split(',').map(Number)));
  const blocks = cells.map(([shape, nodes]) => ({
    ids: Uint32Array.from(nodes, (node) => id.get(String(node))),
    offsets: Uint32Array.of(0, nodes.length),
    shape: () => shape,
  }));
  const splitter = new Splitter(points, blocks);
  for (const block of blocks) splitter.add(block, 0);
  return { ...meshOf(places.length, []), points, ...splitter.simplices() };
}

/** Nodes within a unit cube, as three digits each that count its halves. */
const nodesAt = (corner: number[], words: string) =>
  words.split(' ').map((word) => corner.map((start, c) => start + Number(word[c]) / 2));

const cubes = (side: number) =>
  Array.from({ length: side ** 3 }, (_, i) => [i % side, Math.floor(i / side) % side, Math.floor(i / side ** 2)]);

const CORNERS = '000 200 220 020 002 202 222 022';
const EDGES = '100 210 120 010 102 212 122 012 001 201 221 021';
const WALLS = [
  '000 200 220 020',
  '002 022 222 202',
  '000 002 202 200',
  '020 220 222 022',
  '000 020 022 002',
  '200 202 222 220',
];

/** Ways to fill a cube that leave its six faces whole. */
const FILLINGS = [
  [[shapes.HEXAHEDRON, CORNERS]],
  [[shapes.VOXEL, '000 200 020 220 002 202 022 222']],
  WALLS.map((wall) => [shapes.PYRAMID, `${wall} 111`]),
];
const WEDGES = [
  [shapes.WEDGE, '000 020 200 002 022 202'],
  [shapes.WEDGE, '220 200 020 222 202 022'],
];
const SEEDS = Array.from({ length: 20 }, (_, seed) => seed);

const place = (corner, filling) => filling.map(([shape, words]) => [shape, nodesAt(corner, words)]);

describe('splitting solids', () => {
  it('gives hexahedra, voxels, pyramids and wedges the same triangles on the faces that they share', () => {
    for (const seed of SEEDS) {
      const next = random(seed);
      const inWedges = ([x, y]) => (x + y + seed) % 3 === 0;
      const mesh = split(
        cubes(3).flatMap((corner) => place(corner, inWedges(corner) ? WEDGES : FILLINGS[Math.floor(3 * next())])),
        seed,
      );
      expectTiling(mesh, 3, 3);
      expect(countLoops(mesh, meshGraph(mesh))).toBe(0);
    }
  });

  it.each([
    ['quadratic hexahedra', [[shapes.QUADRATIC_HEXAHEDRON, `${CORNERS} ${EDGES}`]]],
    ['triquadratic hexahedra', [[shapes.TRIQUADRATIC_HEXAHEDRON, `${CORNERS} ${EDGES} 011 211 101 121 110 112 111`]]],
    [
      'hexahedra collapsed to wedges',
      [
        [shapes.HEXAHEDRON, '000 200 020 020 002 202 022 022'],
        [shapes.HEXAHEDRON, '200 220 020 200 202 222 022 202'],
      ],
    ],
  ])('makes %s agree with their neighbours', (_, filling) => {
    for (const seed of SEEDS)
      expectTiling(
        split(
          cubes(2).flatMap((corner) => place(corner, filling)),
          seed,
        ),
        3,
        2,
      );
  });

  it('makes pentagonal and hexagonal prisms agree with wedges and with each other', () => {
    const prisms = (plan) =>
      [0, 1, 2].flatMap((z) =>
        plan.map(([shape, base]) => [
          shape,
          [z, z + 1].flatMap((level) => chunks(base, 2).map((xy) => [...xy, level])),
        ]),
      );
    const low = [0, 0, 1, 0, 0, 1];
    const high = [3, 3, 2, 3, 3, 2];
    const plans = [
      [
        [shapes.PENTAGONAL_PRISM, [1, 0, 3, 0, 3, 3, 0, 3, 0, 1]],
        [shapes.WEDGE, low],
      ],
      [
        [shapes.HEXAGONAL_PRISM, [1, 0, 3, 0, 3, 2, 2, 3, 0, 3, 0, 1]],
        [shapes.WEDGE, low],
        [shapes.WEDGE, high],
      ],
    ];
    for (const plan of plans) for (const seed of SEEDS) expectTiling(split(prisms(plan), seed), 3, 3);
  });

  it('splits a polygon that lies on a solid as that face is split', () => {
    for (const seed of SEEDS) {
      const mesh = split(place([0, 0, 0], [...FILLINGS[0], ...WALLS.map((wall) => ['polygon', wall])]), seed);
      const solids = chunks(mesh.tetrahedra, 4);
      const onSolids = chunks(mesh.triangles, 3).filter((triangle) =>
        solids.some((solid) => triangle.every((id) => solid.includes(id))),
      );
      expect(onSolids).toHaveLength(12);
    }
  });
});

describe('splitting surfaces', () => {
  const flat = (xy: number[]) => chunks(xy, 2).map((point) => [...point, 0]);

  it('keeps the triangles of concave polygons inside them', () => {
    const dart = flat([0, 0, 3, 0, 1, 1, 0, 3]);
    const rest = flat([3, 0, 3, 3, 0, 3, 1, 1]);
    for (const seed of SEEDS)
      expectTiling(
        split(
          [
            ['polygon', dart],
            [shapes.QUAD, rest],
          ],
          seed,
        ),
        2,
        3,
      );
    const comb = flat([0, 0, 5, 0, 5, 3, 4, 3, 4, 1, 3, 1, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3]);
    for (const seed of SEEDS) {
      const mesh = split([['polygon', comb]], seed);
      expect(chunks(mesh.triangles, 3).reduce((sum, triangle) => sum + measure(mesh, triangle), 0)).toBe(11);
    }
  });

  it('drops the collapsed triangles that stitch strips together', () => {
    const strip = flat([0, 0, 0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1]);
    expectTiling(split([['strip', strip]], 1), 2, 1);
  });
});
