import { type Grid, makeGrid, type Vec3 } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';
import { BONES, FLESH, type Rod } from './anatomy.ts';
import { bell, ease } from './shaping.ts';

const DIMS: Vec3 = [216, 96, 76];
const STEP = 1.25;
const ORIGIN: Vec3 = [-2, -6, -4];
const SEED = 3;

/** In Hounsfield units. A toe's bones meet at `JOINT` and toes at `LIGAMENT`: hence two gaps in persistence. */
const [AIR, TISSUE, LIGAMENT, JOINT, BONE] = [-1000, 40, 260, 720, 1400];
const NOISE = 16;

/** How far from a rod, in millimetres, it can still shape the picture. */
const REACH = 14;

/** Negative inside. */
function distanceTo({ from, to, waist }: Rod, x: number, y: number, z: number): number {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const dz = to[2] - from[2];
  const along = ((x - from[0]) * dx + (y - from[1]) * dy + (z - from[2]) * dz) / (dx * dx + dy * dy + dz * dz);
  const t = Math.min(1, Math.max(0, along));
  const radius = (from[3] + t * (to[3] - from[3])) * (1 - waist * ease(0, 0.3, Math.min(t, 1 - t)));
  return Math.sqrt((x - from[0] - t * dx) ** 2 + (y - from[1] - t * dy) ** 2 + (z - from[2] - t * dz) ** 2) - radius;
}

const reaches = ({ from, to }: Rod, axis: number, at: number): boolean =>
  at > Math.min(from[axis] - from[3], to[axis] - to[3]) - REACH &&
  at < Math.max(from[axis] + from[3], to[axis] + to[3]) + REACH;

/** The lesser of two distances, with the crease between their shapes filled over `width`. */
const blend = (a: number, b: number, width: number): number =>
  Math.min(a, b) - Math.max(0, width - Math.abs(a - b)) ** 2 / (4 * width);

const distances = new Float64Array(BONES.length);

function density(bones: typeof BONES, flesh: typeof FLESH, x: number, y: number, z: number): number {
  let nearest = 0;
  distances[0] = REACH;
  for (let b = 0; b < bones.length; b++) {
    distances[b] = distanceTo(bones[b], x, y, z);
    if (distances[b] < distances[nearest]) nearest = b;
  }
  const depth = distances[nearest];
  let skin = depth - 3.6;
  for (const rod of flesh) skin = blend(skin, distanceTo(rod, x, y, z), 9);
  const soft = AIR + (TISSUE - AIR) * ease(1.8, -1.8, skin);
  if (depth > 2) return soft;

  // Where two bones would overlap, a joint parts them.
  let ceiling = BONE;
  for (let b = 0; b < bones.length; b++) {
    if (b === nearest) continue;
    const floor = bones[b].group === bones[nearest].group ? JOINT : LIGAMENT;
    ceiling = Math.min(ceiling, floor + (BONE - floor) * ease(0.9, 4.2, distances[b] - depth));
  }
  return soft + (ceiling - soft) * ease(2, -2, depth);
}

/** A noisy CT scan of a foot with its 26 bones. */
export function makeFoot(): Grid {
  const [nx, ny, nz] = DIMS;
  const values = allocateSamples('int16', nx * ny * nz) as Int16Array;
  for (let i = 0; i < nx; i++) {
    const x = ORIGIN[0] + i * STEP;
    for (let j = 0; j < ny; j++) {
      const y = ORIGIN[1] + j * STEP;
      const near = (rod: Rod): boolean => reaches(rod, 0, x) && reaches(rod, 1, y);
      const [bones, flesh] = [BONES.filter(near), FLESH.filter(near)];
      for (let k = 0; k < nz; k++) {
        const vertex = i + nx * (j + ny * k);
        values[vertex] = Math.round(density(bones, flesh, x, y, ORIGIN[2] + k * STEP) + NOISE * bell(SEED, vertex));
      }
    }
  }
  return makeGrid('foot', DIMS, values, { spacing: [STEP, STEP, STEP], origin: ORIGIN, unit: 'mm' });
}
