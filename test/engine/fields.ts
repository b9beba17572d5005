// Seeded fields of the kinds that are hard on a contour tree, and the comparison that every engine test makes.
import { expect } from 'vitest';
import { makeGrid } from '../../src/field/field.ts';
import { allocateSamples, bytesOf, SAMPLE_TYPES } from '../../src/field/samples.ts';
import { block, meshOf, random, sheet, shuffled } from '../meshes/shapes.ts';

export const METHODS = ['reduced', 'direct'] as const;

const pick = (next, list) => list[Math.floor(next() * list.length)];

/** Values that are neighbours, or far apart, only in the type's own precision. */
const EXTREMES = {
  int8: [-128, -127, -1, 0, 1, 126, 127],
  uint8: [0, 1, 127, 128, 254, 255],
  int16: [-32768, -32767, -1, 0, 32766, 32767],
  uint16: [0, 1, 32767, 32768, 65534, 65535],
  int32: [-(2 ** 31), 1 - 2 ** 31, -1, 0, 2 ** 24, 2 ** 24 + 1, 2 ** 31 - 2, 2 ** 31 - 1],
  uint32: [0, 1, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1],
  int64: [-(2n ** 63n), 1n - 2n ** 63n, -1n, 0n, 2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n],
  uint64: [0n, 1n, 2n ** 31n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n - 2n, 2n ** 64n - 1n],
  float32: [-Infinity, -1e35, -1, -1e-45, -0, 0, 1e-45, 1, 1e35, Infinity, Number.NaN],
  float64: [-Infinity, -1, -5e-324, -0, 0, 1500000.000000001, 1500000.000000002, 1e300, Infinity, Number.NaN],
};

/** Noise, plateaus, waves, a constant, or a type's extremes; sometimes with missing samples. */
function randomValues(next, count) {
  const type = pick(next, SAMPLE_TYPES);
  const levels = pick(next, [1, 2, 3, 6, 120]);
  const frequency = next();
  const cast = (value) => (type.endsWith('int64') ? BigInt(Math.floor(value)) : value);
  const sample = pick(next, [
    () => cast(next() * 120),
    () => cast(Math.floor(next() * levels)),
    (v) => cast(50 + 30 * Math.sin(v * frequency) + next() * levels * 0.2),
    () => pick(next, EXTREMES[type]),
  ]);
  const values = allocateSamples(type, count);
  for (let v = 0; v < count; v++) values[v] = sample(v);
  const missingValues = Array.from({ length: pick(next, [0, 0, 0, 1, 2]) }, () => pick(next, values));
  return { values, missingValues };
}

export function randomGrid(seed, largest = 9) {
  const next = random(seed * 7919 + 1);
  next();
  const size = () => (next() < 0.25 ? pick(next, [1, 2]) : 1 + Math.floor(next() * largest));
  const dims = [size(), size(), size()];
  if (next() < 0.2) dims[pick(next, [0, 1, 2])] *= 8;
  const { values, missingValues } = randomValues(next, dims[0] * dims[1] * dims[2]);
  return makeGrid(`grid ${seed}`, dims, values, { missingValues });
}

/** Simply connected pieces of each dimension, side by side, with some points in no cell. */
export function randomMesh(seed) {
  const next = random(seed * 7919 + 2);
  next();
  const cells = [];
  let vertices = 0;
  for (let pieces = pick(next, [1, 1, 2, 5]); pieces > 0; pieces--) {
    const n = 1 + Math.floor(next() * 5);
    const tetrahedra = Array.from(block(n).tetrahedra);
    const piece = pick(next, [
      Array.from({ length: tetrahedra.length / 4 }, (_, i) => tetrahedra.slice(4 * i, 4 * i + 4)),
      sheet(2 * n, (x, y) => x + (2 * n + 1) * y),
      Array.from({ length: 6 * n }, (_, i) => [i + 1, Math.floor(next() * (i + 1))]),
    ]);
    for (const cell of piece) cells.push(cell.map((v) => v + vertices));
    vertices += Math.max(...piece.flat()) + pick(next, [1, 1, 3]);
  }
  const mesh = { ...meshOf(vertices, cells), ...randomValues(next, vertices), name: `mesh ${seed}` };
  return next() < 0.5 ? shuffled(mesh, seed) : mesh;
}

export function noise(dims, seed = 1) {
  const next = random(seed);
  return makeGrid('noise.raw', dims, allocateSamples('float32', dims[0] * dims[1] * dims[2]).map(next));
}

export function expectSameTree(actual, expected, what = '') {
  for (const part of ['nodeVertex', 'arcDown', 'arcUp', 'labels']) {
    if (Buffer.compare(bytesOf(actual[part]), bytesOf(expected[part])) === 0) continue;
    const at = expected[part].findIndex((value, i) => value !== actual[part][i]);
    expect.fail(
      `${what}: ${part}[${at}] of ${actual[part].length} is ${actual[part][at]}, not ${expected[part][at]} of ${expected[part].length}`,
    );
  }
}
