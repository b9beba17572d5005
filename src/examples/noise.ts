import { type Grid, makeGrid } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';
import { bell, hash } from './shaping.ts';

const SIZE = 72;
const SPOTS = 12;
const NOISE = 0.025;
const SEED = 5;

/** Hot and cold spots, evenly spread over a sphere, in white noise. */
export function makeNoise(): Grid {
  const values = allocateSamples('float32', SIZE ** 3) as Float32Array;
  for (let v = 0; v < values.length; v++) values[v] = NOISE * bell(SEED, v);
  for (let spot = 0; spot < SPOTS; spot++) {
    const lift = (2 * spot + 1) / SPOTS - 1;
    const [ring, turn] = [Math.sqrt(1 - lift * lift), spot * Math.PI * (3 - Math.sqrt(5))];
    const width = SIZE * (0.06 + 0.035 * hash(SEED, spot, 4));
    const height = (spot % 3 === 1 ? -1 : 1) * (0.7 + 0.5 * hash(SEED, spot, 5));
    const [gx, gy, gz] = [ring * Math.cos(turn), ring * Math.sin(turn), lift].map((centre) =>
      Float64Array.from({ length: SIZE }, (_, i) => Math.exp(-(((i - SIZE * (0.5 + 0.3 * centre)) / width) ** 2))),
    );
    for (let z = 0, v = 0; z < SIZE; z++)
      for (let y = 0; y < SIZE; y++) for (let x = 0; x < SIZE; x++) values[v++] += height * gx[x] * gy[y] * gz[z];
  }
  return makeGrid('noisy field', [SIZE, SIZE, SIZE], values);
}
