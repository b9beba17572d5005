import { type Grid, makeGrid } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';
import { ease, hash } from './shaping.ts';

const [WIDTH, HEIGHT] = [480, 360];
const SEED = 11;

/** Smooth noise from 0 to 1, with about one bump a unit. */
function bumps(seed: number, x: number, y: number): number {
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const [u, v] = [ease(0, 1, x - i), ease(0, 1, y - j)];
  const row = (k: number): number => hash(seed, i, k) * (1 - u) + hash(seed, i + 1, k) * u;
  return row(j) * (1 - v) + row(j + 1) * v;
}

/** Octaves of bumps, each turned against the last so that the lattice does not show. */
function hills(x: number, y: number): number {
  let sum = 0;
  for (let octave = 0, weight = 0.55; octave < 6; octave++, weight *= 0.46) {
    [x, y] = [1.6 * x + 1.2 * y + 7, 1.6 * y - 1.2 * x + 3];
    sum += weight * bumps(SEED + octave, x, y);
  }
  return sum;
}

/** An island's heights in metres, 25 m apart. */
export function makeTerrain(): Grid {
  const values = allocateSamples('float32', WIDTH * HEIGHT) as Float32Array;
  for (let y = 0; y < HEIGHT; y++)
    for (let x = 0; x < WIDTH; x++) {
      const land = ease(1.05, 0.35, Math.hypot((2 * x) / WIDTH - 1, (2 * y) / HEIGHT - 1));
      const relief = hills(x / 110, y / 110);
      values[x + WIDTH * y] = land * (150 + 2400 * relief * relief) + 40 * relief - 40;
    }
  return makeGrid('terrain', [WIDTH, HEIGHT, 1], values, { spacing: [25, 25, 25], unit: 'm', array: 'height' });
}
