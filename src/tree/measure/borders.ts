// Where the regions of a grid end: their surfaces, and what each two have between them. Both can be taken a box at a
// time, and those of small regions give those of their unions.

import { type Box, type GridDescription, isPeriodic, type Vec3 } from '../../field/field.ts';
import { startKernel } from '../../field/kernel.ts';
import type { TreeKind } from '../../field/tree.ts';
import { triple } from '../../field/vectors.ts';
import { isLattice, type Labelled, vertexIn } from './chunks.ts';
import { DIRECTIONS, exitWeigher, spanOf, stepsAt, stepsOf } from './crofton.ts';
import { AREA, FACES, PAIR, PASS, PairSums, type Pairs, SHARED } from './pair-sums.ts';

export interface Borders {
  /** For each region; 0 unless they were asked for. */
  surfaces: Float64Array;
  pairs: Pairs;
}

export interface BorderRequest {
  surfaces?: boolean;
  /** For the pairs' faces: 1 if a pass is the highest of the lower samples, and -1 for the mirror image. */
  contacts?: number;
  /** Set if the regions are yet to be joined into others. */
  areParts?: boolean;
  /** The sides of the box's own samples. Beyond them it may have a layer that is another box's. */
  owned?: Vec3;
}

export const passSign = (kind: TreeKind): number => (kind === 'join' ? -1 : 1);

const setOf = (has: (direction: Vec3) => boolean): number =>
  DIRECTIONS.reduce((set, direction, i) => (has(direction) ? set | (1 << i) : set), 0);

const ALL = setOf(() => true);
/** By direction: the axis that it follows, or -1. */
const AXIS = DIRECTIONS.map((direction) => (Math.hypot(...direction) === 1 ? direction.indexOf(1) : -1));
const ACROSS_FACES = setOf((direction) => Math.hypot(...direction) === 1);
/** By axis: a pair of samples is the box's that owns its lowest corner, so another's sample can only look back. */
const BACK = triple((axis) => setOf((direction) => direction[axis] < 0));
/** As in assembly/tree/borders.ts. */
const EVERY_EXIT = ALL + 1;
/** The samples of a plane that are taken at a time. */
const STRIP = 2 ** 15;

const lowestOf = (set: number): number => 31 - Math.clz32(set & -set);

function weightOf(weights: number[], set: number): number {
  let sum = 0;
  for (let rest = set; rest; rest &= rest - 1) sum += weights[lowestOf(rest)];
  return sum;
}

/** The area of a face across each axis, on an evenly spaced grid. */
export const faceAreas = (grid: GridDescription): number[] =>
  triple((axis) => spanOf(stepsOf(grid).with(axis, undefined)));

/** `grid` is the whole field, and may wrap around only if the samples are all of it. */
export function findBorders(grid: GridDescription, samples: Labelled, count: number, request: BorderRequest): Borders {
  const box: Box = samples.box ?? { start: [0, 0, 0], dims: grid.dims };
  const [nx, ny, nz] = box.dims;
  const { owned = box.dims, contacts: sign = 0, areParts } = request;
  const { values } = samples;
  const wraps = triple((axis) => isPeriodic(grid, axis));
  const [isEven, vertexAt] = [isLattice(grid), vertexIn(grid, samples.box)];
  const present = setOf((direction) => direction.every((step, axis) => step === 0 || grid.dims[axis] > 1));
  const weigh = request.surfaces ? exitWeigher(grid) : undefined;
  const evenWeights = weigh?.(stepsOf(grid));
  const weighsHere = weigh && !isEven;
  const paired = (weigh && areParts ? ALL : 0) | (sign ? ACROSS_FACES : 0);
  const listing = paired | (weighsHere ? EVERY_EXIT : 0);

  const most = Math.min(ny, Math.max(8, Math.floor(STRIP / nx)));
  const kernel = startKernel((run) => run.reserveBorders(count, nx, most));
  const [given, listed] = [kernel.ints('givenPlane', nx * (most + 2)), kernel.ints('listed', 3 * nx)];
  const [planes, surfaces] = [kernel.ints('planes', 2 * (nx + 2) * (most + 2)), kernel.floats('surfaces', count)];
  const bySet = kernel.floats('exitWeights', ALL + 1).fill(0);
  for (let set = 1; evenWeights && set <= ALL; set++) bySet[set] = bySet[set & (set - 1)] + evenWeights[lowestOf(set)];
  const { scanLine, scanFaces } = kernel.run;
  const sums = new PairSums();

  /** An index along an axis of the box, wrapped; -1 beyond it. */
  const within = (at: number, axis: number): number => {
    const size = box.dims[axis];
    return at >= 0 && at < size ? at : wraps[axis] ? (at + size) % size : -1;
  };

  function give(fromLine: number, y: number, lines: number, z: number): void {
    const room = given.subarray(nx * fromLine, nx * (fromLine + lines));
    if (y < 0 || z < 0) return void room.fill(-1);
    const first = nx * (y + ny * z);
    room.set(samples.labels.subarray(first, first + room.length));
    samples.relabel?.(room, first);
  }

  function takePlane(y: number, lines: number, z: number): void {
    give(0, within(y - 1, 1), 1, z);
    give(1, y, lines, z);
    give(lines + 1, within(y + lines, 1), 1, z);
    kernel.run.takePlane(lines, wraps[0]);
  }

  /** `start` is where the line starts in `planes`, and `offsets` lead from there in each direction. */
  function addListed(found: number, y: number, z: number, foreign: number, start: number, offsets: number[]): void {
    const first = nx * (y + ny * z);
    for (let i = 0; i < 3 * found; i += 3) {
      const x = listed[i];
      const region = planes[start + x];
      const steps = isEven ? undefined : stepsAt(grid, vertexAt(first + x));
      const weights = steps ? weigh?.(steps) : evenWeights;
      if (weighsHere && weights)
        surfaces[region] += x < foreign ? weightOf(weights, listed[i + 1]) : -weightOf(weights, ALL ^ listed[i + 1]);
      for (let rest = listed[i + 2]; rest; rest &= rest - 1) {
        const direction = lowestOf(rest);
        const row = sums.rowOf(region, planes[start + x + offsets[direction]]);
        const { numbers } = sums;
        if (weights && areParts) numbers[row + SHARED] += weights[direction];
        const axis = AXIS[direction];
        if (!sign || axis < 0) continue;
        const next =
          axis === 0
            ? first + ((x + 1) % nx)
            : x + nx * (axis === 1 ? ((y + 1) % ny) + ny * z : y + ny * ((z + 1) % nz));
        const key = Math.min(sign * Number(values[first + x]), sign * Number(values[next]));
        numbers[row + FACES + axis]++;
        if (key > numbers[row + PASS]) numbers[row + PASS] = key;
        if (steps) numbers[row + AREA] += spanOf(steps.with(axis, undefined));
      }
    }
  }

  for (let top = 0; top < ny; top += most) {
    const lines = Math.min(most, ny - top);
    const offsets = DIRECTIONS.map(([x, y, z]) => x + (nx + 2) * (y + (lines + 2) * z));
    takePlane(top, lines, 0);
    for (let z = 0; z < owned[2]; z++) {
      takePlane(top, lines, within(z + 1, 2));
      for (let line = 0, y = top; line < lines; line++, y++) {
        const [counted, foreign] = y < owned[1] ? [present, owned[0]] : [present & BACK[1], 0];
        const last = nx > owned[0] ? counted & BACK[0] : counted;
        const found = weigh ? scanLine(line, counted, last, foreign, listing) : scanFaces(line, counted, last);
        if (found) addListed(found, y, z, foreign, (nx + 2) * (line + 1) + 1, offsets);
      }
    }
  }
  return { surfaces: surfaces.slice(), pairs: sums.pairs() };
}

/** Adds up the borders of `count` regions from those of their parts. */
export function borderFolder(count: number) {
  const [surfaces, sums] = [new Float64Array(count), new PairSums()];
  return {
    /** `targets` has each part's region, or a negative number. */
    add({ surfaces: own, pairs }: Borders, targets: Int32Array): void {
      for (let part = 0; part < targets.length; part++) if (targets[part] >= 0) surfaces[targets[part]] += own[part];
      for (let row = 0; 2 * row < pairs.regions.length; row++) {
        const [one, other] = [targets[pairs.regions[2 * row]], targets[pairs.regions[2 * row + 1]]];
        if (one < 0 || other < 0) continue;
        if (one === other) surfaces[one] -= pairs.numbers[PAIR * row + SHARED];
        else sums.add(one, other, pairs, row);
      }
    },
    borders: (): Borders => ({ surfaces, pairs: sums.pairs() }),
  };
}
