// Passes over the atoms of a part of a tile that begins at its first sample.
import type { Vec3 } from '../../field/field.ts';
import { bytesOf, type Samples } from '../../field/samples.ts';
import { CHUNK } from '../../tree/measure/chunks.ts';
import type { TileKernel, TileMemory } from './kernel.ts';
import type { Counts } from './tallies.ts';

export interface TileAtoms {
  /** For each sample of a box with the sides `closed`. A negative one is none. */
  atoms: Int32Array;
  closed: Vec3;
  part: Vec3;
}

/** Puts some rows at a time into the kernel, or a piece of a long one. `done` samples of the part come before them. */
function inChunksOfRows(
  kernel: TileKernel,
  { atoms, closed: [nx, ny], part: [length, height, depth] }: TileAtoms,
  visit: (rows: number, length: number, done: number) => void,
): void {
  const room = kernel.ints('rowAtoms', CHUNK);
  const most = Math.max(1, Math.floor(CHUNK / nx));
  for (let z = 0; z < depth; z++)
    for (let y = 0; y < height; y += most)
      for (let x = 0; x < length; x += CHUNK) {
        const rows = Math.min(most, height - y);
        const piece = Math.min(CHUNK, length - x);
        const first = x + nx * (y + ny * z);
        room.set(atoms.subarray(first, first + nx * (rows - 1) + piece));
        visit(rows, piece, x + length * (y + height * z));
      }
}

/** Counts the samples of each of `count` atoms. A `layer` gets 1 more than each sample's atom. */
export function countAtoms(memory: TileMemory, samples: TileAtoms, count: number, layer?: Samples): Counts {
  const kernel = memory.start((run) => run.reserveRows(CHUNK, count));
  const [numbers, into] = [kernel.bytes('rowNumbers', 4 * CHUNK), layer && bytesOf(layer)];
  const [[stride], bytes] = [samples.closed, layer?.BYTES_PER_ELEMENT ?? 0];
  inChunksOfRows(kernel, samples, (rows, length, done) => {
    kernel.run.countRows(rows, stride, length);
    if (!into) return;
    kernel.run.narrowRows(rows, stride, length, bytes);
    into.set(numbers.subarray(0, bytes * rows * length), bytes * done);
  });
  const sizes = kernel.ints('numberSizes', count + 1).subarray(1);
  const found: number[] = [];
  for (let atom = 0; atom < count; atom++) if (sizes[atom] > 0) found.push(atom);
  return { atoms: Int32Array.from(found), size: Float64Array.from(found, (atom) => sizes[atom]) };
}
