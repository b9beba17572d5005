import { type Grid, makeGrid } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';
import { bell, ease } from './shaping.ts';

const [WIDTH, HEIGHT] = [240, 150];
const SEED = 11;
const NOISE = 0.4;
/** The frames that a storm takes to grow, and to die down. */
const GROWTH = 5;

type Place = [x: number, y: number];

interface Storm {
  /** It moves on the parabola that leaves the first place towards the second, and ends at the third. */
  way: [Place, Place, Place];
  frames: [first: number, last: number];
  radius: number;
  rain: number;
}

// biome-ignore format: a table
const STORMS: Storm[] = [
  // These two merge.
  { way: [[10, 135], [90, 140], [215, 105]], frames: [-6, 53], radius: 10, rain: 60 },
  { way: [[15, 75], [110, 125], [215, 105]], frames: [-6, 53], radius: 7, rain: 42 },
  // These two start as one.
  { way: [[20, 25], [110, 25], [225, 70]], frames: [-6, 53], radius: 9, rain: 52 },
  { way: [[20, 25], [110, 30], [215, 8]], frames: [-6, 53], radius: 6, rain: 36 },
  { way: [[90, 62], [130, 85], [175, 78]], frames: [-6, 26], radius: 6, rain: 34 },
  { way: [[18, 55], [35, 95], [85, 88]], frames: [16, 53], radius: 7, rain: 46 },
];

/** A radar's picture of rain, in which storms drift east, grow, merge, split and die down. */
export function makeStorms(frame: number): Grid {
  const values = allocateSamples('float32', WIDTH * HEIGHT) as Float32Array;
  for (const { way, frames, radius, rain } of STORMS) {
    const [first, last] = frames;
    const strength = rain * ease(first, first + GROWTH, frame) * ease(last, last - GROWTH, frame);
    const t = (frame - first) / (last - first);
    const [x, y] = [0, 1].map((c) => (1 - t) ** 2 * way[0][c] + 2 * t * (1 - t) * way[1][c] + t ** 2 * way[2][c]);
    for (let v = 0; v < values.length && strength > 0; v++) {
      const squared = ((v % WIDTH) - x) ** 2 + (Math.floor(v / WIDTH) - y) ** 2;
      if (squared < 25 * radius ** 2) values[v] += strength * Math.exp(-squared / (2 * radius ** 2));
    }
  }
  for (let v = 0; v < values.length; v++) values[v] += NOISE * (3 + bell(SEED + frame, v));
  return makeGrid('storms', [WIDTH, HEIGHT, 1], values, { spacing: [2, 2, 1], unit: 'km' });
}
