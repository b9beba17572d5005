// A Zarr volume's chunks, tile by tile. In the order of the ids they would need a whole layer of them in memory.
import type { Box } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';
import { PACKED_AT_ONCE } from '../../io/writers/gzip.ts';
import { type FolderFile, several } from '../../io/writers/parts.ts';
import { encodeZarrChunk, zarrChunkDims } from '../../io/writers/zarr.ts';
import { type TileJob, type TileRange, tilesIn } from './job.ts';
import { RUN } from './samples.ts';
import { boxesOf, overlap } from './tiling.ts';

/** Those that begin in a range of tiles. */
export function zarrChunks(
  job: TileJob,
  read: (box: Box) => Promise<Samples>,
  range?: TileRange,
): AsyncIterable<FolderFile> {
  const { grid } = job.plan;
  const { dims } = grid;
  const chunk = zarrChunkDims(dims);
  const row = perAxis((axis) => chunk[axis] * (axis === 0 ? Math.max(1, (4 * RUN) / countOf(chunk)) : 1));
  async function* chunks(): AsyncGenerator<[Box, Box, Samples]> {
    for (const { owned } of tilesIn(job, range)) {
      const roundUp = (index: number, axis: number): number => Math.ceil(index / chunk[axis]) * chunk[axis];
      const start = perAxis((axis) => roundUp(owned.start[axis], axis));
      const end = perAxis((axis) => Math.min(dims[axis], roundUp(owned.start[axis] + owned.dims[axis], axis)));
      const own = { start, dims: perAxis((axis) => end[axis] - start[axis]) };
      for (const near of Math.min(...own.dims) > 0 ? boxesOf(dims, row, own) : []) {
        const box = overlap(near, own);
        const samples = await read(box);
        for (const part of boxesOf(dims, chunk, box)) yield [part, box, samples];
      }
      job.meter.advance('writing', countOf(owned.dims));
    }
  }
  return several(PACKED_AT_ONCE, chunks(), ([{ start }, box, samples]) => {
    const index = perAxis((axis) => start[axis] / chunk[axis]);
    return encodeZarrChunk(grid, index, samples.subarray(start[0] - box.start[0]), box.dims);
  });
}
