// What a build is likely to need, from a look at a few thousand vertices.
import { type FieldValues, type Grid, valueAt } from '../field/field.ts';
import { leastMemory } from '../field/limits.ts';
import type { Connectivity, TreeKind } from '../field/tree.ts';
import { laterSteps } from './neighbours.ts';

const [FEWEST_PROBES, MOST_PROBES] = [2 ** 11, 2 ** 14];
/** Between those, so that looking takes a small part of the time of building. */
const VERTICES_FOR_PROBE = 2 ** 10;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** Builds take 40 to 55. The estimate errs low, so that what fits is never refused. */
const BYTES_FOR_ARC = 38;

/** Of one shape, so that V8 compiles the probing once. */
type Probed = FieldValues & { nx: number; ny: number; nz: number };

/** With `sign` 1 whether a vertex is a maximum, and with -1 a minimum. */
function isExtremum(grid: Probed, steps: (readonly number[])[], vertex: number, sign: number): boolean {
  const { nx, ny, nz } = grid;
  const x = vertex % nx;
  const y = Math.floor(vertex / nx) % ny;
  const z = Math.floor(vertex / (nx * ny));
  const own = sign * valueAt(grid, vertex);
  for (const step of steps)
    for (let way = 1; way >= -1; way -= 2) {
      const u = x + way * step[0];
      const v = y + way * step[1];
      const w = z + way * step[2];
      if (u < 0 || v < 0 || w < 0 || u === nx || v === ny || w === nz) continue;
      const other = sign * valueAt(grid, u + nx * (v + ny * w));
      if (!(way === sign ? other < own : other <= own)) return false;
    }
  return true;
}

/** Each leaf brings two arcs. */
export function estimateArcs(grid: Grid, kind: TreeKind, connectivity: Connectivity = 'triangulation'): number {
  const steps = laterSteps(connectivity);
  const { values, missingValues, floor, ceiling, dims } = grid;
  const probed = { values, missingValues, floor, ceiling, nx: dims[0], ny: dims[1], nz: dims[2] };
  const vertices = values.length;
  const probes = Math.min(vertices, MOST_PROBES, Math.max(FEWEST_PROBES, Math.floor(vertices / VERTICES_FOR_PROBE)));
  let leaves = 0;
  for (let i = 0; i < probes; i++) {
    const vertex = Math.floor(((i + ((i * GOLDEN) % 1)) * vertices) / probes);
    if (kind !== 'join' && isExtremum(probed, steps, vertex, 1)) leaves++;
    if (kind !== 'split' && isExtremum(probed, steps, vertex, -1)) leaves++;
  }
  return Math.round((2 * leaves * vertices) / probes);
}

/** In bytes of WebAssembly memory. */
export const likelyMemory = (vertices: number, arcs: number): number => leastMemory(vertices) + BYTES_FOR_ARC * arcs;
