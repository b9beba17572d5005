import type { Vec3 } from '../../src/field/field.ts';

/** A file as Playwright's `setInputFiles` takes it. */
export interface TestFile {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

export type Formula = (x: number, y: number, z: number) => number;

export function file(name: string, ...parts: (string | Uint8Array)[]): TestFile {
  return { name, mimeType: 'application/octet-stream', buffer: Buffer.concat(parts.map((part) => Buffer.from(part))) };
}

/** Little-endian float32 samples of a formula over grid indices. */
export function sample([nx, ny, nz]: Vec3, formula: Formula): Uint8Array {
  const values = new Float32Array(nx * ny * nz);
  let i = 0;
  for (let z = 0; z < nz; z++) for (let y = 0; y < ny; y++) for (let x = 0; x < nx; x++) values[i++] = formula(x, y, z);
  return new Uint8Array(values.buffer);
}

export function nrrd(name: string, dims: Vec3, formula: Formula, ...headerLines: string[]): TestFile {
  const header = ['NRRD0004', 'type: float', 'dimension: 3', `sizes: ${dims.join(' ')}`, 'endian: little'];
  return file(name, [...header, 'encoding: raw', ...headerLines, '\n'].join('\n'), sample(dims, formula));
}

/** A value from 0 to 1 that depends only on the position. */
export const noise: Formula = (x, y, z) => {
  let hash = Math.imul(x + 1, 0x9e3779b1) ^ Math.imul(y + 1, 0x85ebca77) ^ Math.imul(z + 1, 0xc2b2ae3d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  hash = Math.imul(hash ^ (hash >>> 12), 0x297a2d39);
  return ((hash ^ (hash >>> 15)) >>> 0) / 2 ** 32;
};

/** The peaks of {@link blobs}, by falling height; positions are fractions of the side. */
export const PEAKS = [
  { at: [0.25, 0.25, 0.25], height: 100 },
  { at: [0.75, 0.75, 0.25], height: 80 },
  { at: [0.75, 0.25, 0.75], height: 60 },
  { at: [0.25, 0.75, 0.75], height: 40 },
] as const;

/** Four separate peaks in a cube, under noise of the given amplitude. */
export function blobs(side = 32, amplitude = 1, name = 'blobs.nrrd'): TestFile {
  return nrrd(name, [side, side, side], (x, y, z) => {
    const heights = PEAKS.map(({ at, height }) => {
      const distance = Math.hypot(x / side - at[0], y / side - at[1], z / side - at[2]);
      return height * Math.exp(-((distance / 0.14) ** 2));
    });
    return Math.max(...heights) + amplitude * noise(x, y, z);
  });
}

/** 1 at the centre, falling to 0 at the radius. */
export const ball = (radius, ...offset) => Math.max(0, 1 - Math.hypot(...offset) / radius);
