import { type Grid, isPeriodic, valueAt } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';
import { forEachChunk } from '../field/values.ts';

const [OUTSIDE, INSIDE, ENCLOSED] = [0, 1, 2];

/**
 * A grid that is 1 inside and missing outside. Cut-off samples that no way across faces joins to the grid's edge are
 * inside too. An axis that wraps around, or has one sample, has no edge.
 */
export function fillHoles(grid: Grid): Grid {
  const state = allocateSamples('uint8', grid.values.length) as Uint8Array;
  forEachChunk(grid, (values, first) => {
    for (let i = 0; i < values.length; i++) state[first + i] = Number.isNaN(values[i]) ? ENCLOSED : INSIDE;
  });
  floodFromEdges(grid, state);
  const uncut = { ...grid, floor: undefined, ceiling: undefined };
  for (let v = state.indexOf(ENCLOSED); v >= 0; v = state.indexOf(ENCLOSED, v + 1))
    state[v] = Number.isNaN(valueAt(uncut, v)) ? OUTSIDE : INSIDE;
  return { ...uncut, values: state, missingValues: undefined, floor: 0 };
}

/** Takes a whole run along x at a time. */
function floodFromEdges(grid: Grid, state: Uint8Array): void {
  const [nx, ny, nz] = grid.dims;
  const seeds: number[] = [];
  const seedRuns = (from: number, to: number): void => {
    for (let v = from; v < to; v++)
      if (state[v] === ENCLOSED && (v === from || state[v - 1] !== ENCLOSED)) seeds.push(v);
  };
  const spread = (seed: number): void => {
    const row = Math.floor(seed / nx);
    let [from, to] = [seed, seed + 1];
    while (from > row * nx && state[from - 1] === ENCLOSED) from--;
    while (to < (row + 1) * nx && state[to] === ENCLOSED) to++;
    state.fill(OUTSIDE, from, to);
    if (isPeriodic(grid, 0) && from === row * nx) seeds.push(from + nx - 1);
    if (isPeriodic(grid, 0) && to === (row + 1) * nx) seeds.push(to - nx);
    for (const [axis, index, stride] of [
      [1, row % ny, nx],
      [2, Math.floor(row / ny), nx * ny],
    ])
      for (const next of [index - 1, index + 1]) {
        const wrapped = (next + grid.dims[axis]) % grid.dims[axis];
        if (wrapped === next || isPeriodic(grid, axis))
          seedRuns(from + (wrapped - index) * stride, to + (wrapped - index) * stride);
      }
  };
  const hasEdge = grid.dims.map((size, axis) => size > 1 && !isPeriodic(grid, axis));
  for (let row = 0; row < ny * nz; row++) {
    const [y, z, first] = [row % ny, Math.floor(row / ny), row * nx];
    if ((hasEdge[1] && y % (ny - 1) === 0) || (hasEdge[2] && z % (nz - 1) === 0)) seedRuns(first, first + nx);
    else if (hasEdge[0]) seeds.push(first, first + nx - 1);
    for (let seed = seeds.pop(); seed !== undefined; seed = seeds.pop()) if (state[seed] === ENCLOSED) spread(seed);
  }
}
