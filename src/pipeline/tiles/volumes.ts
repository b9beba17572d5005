// What a volume's format holds in memory while it is written, where that is more than a few megabytes.
import { isVolume, type Output } from '../../export/outputs.ts';
import { checkVolume } from '../../export/volume-formats.ts';
import { InputError } from '../../field/errors.ts';
import type { GridDescription } from '../../field/field.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { sourceOrder } from '../../io/writers/boxes.ts';
import { zarrChunkDims } from '../../io/writers/zarr-layout.ts';
import { printBytes } from '../options/building.ts';
import type { Settings } from '../settings.ts';

const BYTES_FOR_NUMBER = 4;

function bytesHeld(grid: GridDescription, name: string): number {
  const { dims } = grid;
  const format = checkVolume(name);
  // A point, and six tetrahedra or two triangles.
  if (format === '.vtu') return countOf(dims) * (dims.includes(1) ? 60 : 140);
  if (format === '.zarr.zip') {
    const slowest = dims[2] > 1 ? 2 : 1;
    return BYTES_FOR_NUMBER * (countOf(dims) / dims[slowest]) * Math.min(dims[slowest], zarrChunkDims(dims)[slowest]);
  }
  const order = sourceOrder(grid)?.filter((axis) => dims[axis] > 1);
  return format === '.npy' && order?.length === 3 && order[1] === 2 ? 2 * BYTES_FOR_NUMBER * countOf(dims) : 0;
}

/** Refuses, from the header alone, volumes that would take more than half of `memory` to write. */
export function checkVolumesFit(grid: GridDescription, outputs: Output[], { memory = Infinity }: Settings): void {
  let held = 0;
  for (const { name } of outputs.filter(isVolume)) {
    held += bytesHeld(grid, name);
    if (2 * held <= memory) continue;
    const cause = `this format cannot be written within ${printBytes(memory)} of memory`;
    throw new InputError(
      name,
      cause,
      `End the name in .nrrd or .nii.gz, or give --memory ${Math.ceil(held / 2 ** 19)}M`,
    );
  }
}
