// Fields whose trees are long chains, along which a walk by single steps would take quadratic time. Each takes its samples.
import { type Grid, makeGrid } from '../src/field/field.ts';
import { allocateSamples } from '../src/field/samples.ts';
import { scatter } from './generated.ts';

function strip(
  name: string,
  count: number,
  width: number,
  sample: (x: number, y: number, noise: number) => number,
): Grid {
  const length = Math.ceil(count / width);
  const values = allocateSamples('float32', length * width);
  for (let v = 0; v < values.length; v++) values[v] = sample(v % length, Math.floor(v / length), scatter(v));
  return makeGrid(name, [length, width, 1], values);
}

/** A noisy ridge that winds outward as it rises, between walls of 0. */
function spiral(count: number): Grid {
  const side = Math.round(Math.sqrt(count));
  return strip('spiral', side * side, side, (x, y, noise) => {
    const turn = Math.atan2(y - side / 2, x - side / 2) / (2 * Math.PI);
    const winding = Math.hypot(x - side / 2, y - side / 2) / 6 - turn;
    return winding - Math.floor(winding) < 0.5 ? 20 * (Math.floor(winding) + turn + 2) ** 2 + 11 * noise : 0;
  });
}

const USUAL = 4_000_000;

export const SHAPES: Record<string, (count?: number) => Grid> = {
  rising: (count = USUAL) => strip('rising', count, 1, (x, _, noise) => 3 * x + 11 * noise),
  comb: (count = USUAL) => strip('comb', count, 1, (x) => (x % 2 ? x : 2 * count - x)),
  drift: (count = USUAL) => strip('drift', count, 1, (x, _, noise) => x / 1000 + 11 * noise),
  strip: (count = USUAL) => strip('strip', count, 4, (x, _, noise) => x + 11 * noise),
  spiral: (count = USUAL) => spiral(count),
};
