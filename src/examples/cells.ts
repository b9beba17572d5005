import { type Grid, makeGrid, type Vec3 } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';
import { bell, ease, hash } from './shaping.ts';

const SIZE = 104;
const SEED = 3;
const [BACKGROUND, NOISE] = [200, 90];
/** How far two cells' centres stay apart, over the sum of their radii. Below 1, they press into each other. */
const CLOSEST = 0.86;

interface Cell {
  centre: Vec3;
  radius: number;
  brightness: number;
}

/** Random places in a ball, each taken if there is room. */
export function placeCells(): Cell[] {
  const cells: Cell[] = [];
  for (let attempt = 0; attempt < 20_000; attempt++) {
    const random = (stream: number): number => hash(SEED, attempt, stream);
    const centre = [SIZE * random(1), SIZE * random(2), SIZE * random(3)] as const;
    const radius = 7.5 + 3 * random(4);
    const from = ([x, y, z]: Vec3): number => Math.hypot(centre[0] - x, centre[1] - y, centre[2] - z);
    if (from([SIZE / 2, SIZE / 2, SIZE / 2]) > SIZE / 2 - 12) continue;
    if (cells.every((other) => from(other.centre) > CLOSEST * (radius + other.radius)))
      cells.push({ centre, radius, brightness: 1300 + 900 * random(5) });
  }
  return cells;
}

/** A fluorescence stack of touching cells, each brightest in its middle, under noise. */
export function makeCells(): Grid {
  const values = allocateSamples('uint16', SIZE ** 3) as Uint16Array;
  for (const { centre, radius, brightness } of placeCells()) {
    const [x0, y0, z0] = centre.map((at) => Math.max(0, Math.ceil(at - radius - 1)));
    const [x1, y1, z1] = centre.map((at) => Math.min(SIZE - 1, Math.floor(at + radius + 1)));
    for (let z = z0; z <= z1; z++)
      for (let y = y0; y <= y1; y++)
        for (let x = x0; x <= x1; x++) {
          const out = Math.sqrt((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2);
          const value = brightness * (1 - 0.6 * (out / radius) ** 2) * ease(radius + 1, radius - 1, out);
          const vertex = x + SIZE * (y + SIZE * z);
          values[vertex] = Math.max(values[vertex], value);
        }
  }
  for (let v = 0; v < values.length; v++) values[v] = Math.max(0, values[v] + BACKGROUND + NOISE * bell(SEED, v));
  return makeGrid('cells', [SIZE, SIZE, SIZE], values, { spacing: [0.5, 0.5, 0.5], unit: 'µm' });
}
