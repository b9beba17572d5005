import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Mesh } from '../../src/field/field.ts';
import { meshGraph } from '../../src/field/mesh/graph.ts';
import { checkSimplyConnected, countLoops } from '../../src/field/mesh/topology.ts';
import { neighbourLists } from '../reference.ts';
import { block, meshOf, random, sheet, shuffled } from './shapes.ts';

const loops = (mesh: Mesh) => countLoops(mesh, meshGraph(mesh));
const ascending = (a: number, b: number) => a - b;

/** The rank, modulo 2, of rows of bits. */
function rank(rows: bigint[]): number {
  const basis = new Map<number, bigint>();
  for (let row of rows)
    while (row) {
      const top = row.toString(2).length;
      if (!basis.has(top)) basis.set(top, row);
      row ^= basis.get(top);
    }
  return basis.size;
}

/** The first Betti number, from the two boundary matrices. */
function betti(mesh: Mesh): number {
  const edges = new Map<bigint, bigint>();
  const edge = (a: number, b: number) => {
    const ends = (1n << BigInt(a)) | (1n << BigInt(b));
    if (!edges.has(ends)) edges.set(ends, 1n << BigInt(edges.size));
    return edges.get(ends);
  };
  const faces: bigint[] = [];
  for (const [cells, size] of [
    [mesh.tetrahedra, 4],
    [mesh.triangles, 3],
    [mesh.lines, 2],
  ] as const)
    for (let at = 0; at < cells.length; at += size) {
      const ids = cells.subarray(at, at + size);
      for (const a of ids)
        for (const b of ids.filter((id) => id > a)) {
          edge(a, b);
          for (const c of ids.filter((id) => id > b)) faces.push(edge(a, b) ^ edge(b, c) ^ edge(a, c));
        }
    }
  return edges.size - rank([...edges.keys()]) - rank(faces);
}

/** Cells of mixed dimension, with repeated cells, repeated ids and unused points. */
const complexes = (most: number, cells: number) =>
  fc
    .integer({ min: 1, max: most })
    .chain((n) =>
      fc
        .array(fc.array(fc.nat(n - 1), { minLength: 2, maxLength: 4 }), { maxLength: cells, size: 'max' })
        .map((list) => meshOf(n, list)),
    );

describe('meshGraph', () => {
  it('lists each edge once in each direction, and numbers pieces by their lowest vertex', () => {
    fc.assert(
      fc.property(complexes(30, 20), (mesh) => {
        const { first, neighbours, piece, pieces } = meshGraph(mesh);
        const lists = neighbourLists(mesh).map((list) => [...new Set<number>(list)].sort(ascending));
        expect(lists.map((_, v) => [...neighbours.subarray(first[v], first[v + 1])].sort(ascending))).toEqual(lists);
        const expected = lists.map(() => -1);
        let count = 0;
        const flood = (v: number) => {
          expected[v] = count - 1;
          for (const u of lists[v]) if (expected[u] < 0) flood(u);
        };
        for (const v of lists.keys()) if (expected[v] < 0 && ++count) flood(v);
        expect([[...piece], pieces]).toEqual([expected, count]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('countLoops', () => {
  it.each([
    [12, 30, 3000],
    [50, 900, 60],
  ])('is the first Betti number of random complexes of up to %i vertices', (vertices, cells, numRuns) => {
    fc.assert(
      fc.property(complexes(vertices, cells), (mesh) => loops(mesh) === betti(mesh)),
      { seed: 2, numRuns },
    );
  });

  it('is the first Betti number of sponges', () => {
    for (let seed = 0; seed < 20; seed++) {
      const next = random(seed);
      const sponge = block(5, () => next() < 0.2 + seed / 30);
      const expected = betti(sponge);
      expect([loops(sponge), loops(shuffled(sponge, seed))]).toEqual([expected, expected]);
    }
  });

  const n = 40;
  const torus = sheet(n, (x, y) => (x % n) + n * (y % n));
  const sphere = sheet(n, (x, y) => (y === 0 ? 0 : y === n ? 1 : (x % n) + n * y));
  const secondSphere = sphere.map((cell) => cell.map((v) => v && v + n * n));
  const surface = (cells: number[][]) => meshOf(2 * n * n, cells);
  it.each([
    ['a disc', surface(sheet(n, (x, y) => x + (n + 1) * y)), 0],
    ['a sphere', surface(sphere), 0],
    ['a ball', block(8), 0],
    ['a ball with cavities', block(9, (x, y, z) => !(x % 2 && y % 2 && z % 2)), 0],
    ['an annulus', surface(sheet(n, (x, y) => (x % n) + n * y)), 1],
    ['a torus', surface(torus), 2],
    ['a torus pinched to a sphere', surface([...torus, ...secondSphere]), 2],
    ['a sphere with its poles joined', surface([...sphere, [0, 1]]), 1],
    [
      'a solid torus with a cavity',
      block(9, (x, y, z) => !(x === 4 && y === 4) && !(x === 1 && y === 1 && z === 1)),
      1,
    ],
  ])('is right for %s, however it is numbered', (_, mesh, expected) => {
    expect([mesh, shuffled(mesh, 1), shuffled(mesh, 2)].map(loops)).toEqual([expected, expected, expected]);
  });
});

describe('checkSimplyConnected', () => {
  it('offers the merge trees for a mesh with a loop, and passes one without', () => {
    const check = (mesh: Mesh) => () => checkSimplyConnected(mesh, meshGraph(mesh));
    const ring = block(3, (x, y) => x !== 1 || y !== 1);
    expect(check(ring)).toThrow(/^shape\.vtu: .*not simply connected.*join or split/);
    expect(check(ring)).toThrow(expect.objectContaining({ remedy: { kind: 'merge-tree' } }));
    expect(check(block(3))).not.toThrow();
  });
});
