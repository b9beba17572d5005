// Fields that the benchmark makes for itself.

import { makeFoot } from '../src/examples/foot.ts';
import { makeNoise } from '../src/examples/noise.ts';
import { type Field, type Grid, type Mesh, makeGrid } from '../src/field/field.ts';
import { allocateSamples } from '../src/field/samples.ts';

/** A number from 0 up to 1 that looks random and depends only on `index`. */
function scatter(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function cube(name: string, n: number, sample: (x: number, y: number, z: number, vertex: number) => number): Grid {
  const values = allocateSamples('float32', n ** 3);
  for (let z = 0, v = 0; z < n; z++)
    for (let y = 0; y < n; y++) for (let x = 0; x < n; x++, v++) values[v] = sample(x / n, y / n, z / n, v);
  return makeGrid(name, [n, n, n], values);
}

/** Two equal basins, each one large arc, in which a share of the vertices have random values instead. */
export function twoBasins(n: number, randomised: number): Grid {
  return cube('basins', n, (x, y, z, v) =>
    scatter(2 * v) < randomised ? scatter(2 * v + 1) : 1 - 1.9 * Math.abs(x - 0.5) - 0.02 * (2 - y - z),
  );
}

/** A block of 100³ points, six tetrahedra to a cell, with waves and a little noise. */
function tetrahedra(): Mesh {
  const n = 100;
  const { values } = cube(
    '',
    n,
    (x, y, z, v) => Math.sin(19 * x + 5 * z) * Math.cos(23 * y) + Math.sin(17 * z * (1 + x)) + 0.3 * scatter(v),
  );
  const points = new Float32Array(3 * n ** 3).map((_, i) => Math.floor(i / 3 / n ** (i % 3)) % n);
  const cells = allocateSamples('uint32', 24 * (n - 1) ** 3) as Uint32Array;
  const steps = [1, n, n * n];
  for (let v = 0, at = 0; v < n ** 3; v++) {
    if (Math.max(...points.subarray(3 * v, 3 * v + 3)) === n - 1) continue;
    for (const first of steps)
      for (const second of steps.filter((step) => step !== first)) {
        cells.set([v, v + first, v + first + second, v + 1 + n + n * n], at);
        at += 4;
      }
  }
  const none = new Uint32Array();
  return { kind: 'mesh', name: 'tetrahedra', values, points, tetrahedra: cells, triangles: none, lines: none };
}

export const GENERATED: Record<string, () => Field> = {
  foot: makeFoot,
  spots: makeNoise,
  basins: () => twoBasins(256, 0),
  random: () => twoBasins(128, 1),
  tetrahedra,
};
