// A Zarr volume's chunks, tile by tile. In the order of the ids they would need a whole layer of them in memory.
import type { Box } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';
import type { FolderFile } from '../../io/writers/parts.ts';
import { type FilledChunk, LevelChunks, packChunks } from '../../io/writers/zarr-chunks.ts';
import { plainLayout, type ZarrLayout } from '../../io/writers/zarr-layout.ts';
import { type TileJob, type TileRange, tilesIn } from './job.ts';
import { RUN } from './samples.ts';
import { boxesOf, runSides } from './tiling.ts';

/** The most samples that are read at once, and that the chunks being filled have. */
const HELD = 4 * RUN;

/** For each row of the chunks that begin in a tile, the box of the grid that they are made from. */
function* rowsOf(level: LevelChunks, owned: Box): Generator<Box> {
  const [xs, ys, zs] = level.beginningIn(owned);
  const count = Math.max(1, HELD / countOf(level.sides));
  for (let z = zs[0]; z < zs[1]; z++)
    for (let y = ys[0]; y < ys[1]; y++)
      for (let x = xs[0]; x < xs[1]; x += count)
        yield level.boxOf([
          [x, Math.min(x + count, xs[1])],
          [y, y + 1],
          [z, z + 1],
        ]);
}

/** Those that begin in a range of tiles. */
export function zarrChunks(
  job: TileJob,
  read: (box: Box) => Promise<Samples>,
  range?: TileRange,
  layout: ZarrLayout = plainLayout(job.plan.grid, 'mask'),
): AsyncIterable<FolderFile> {
  async function* chunksOf(index: number, owned: Box): AsyncGenerator<FilledChunk> {
    const level = new LevelChunks(layout, index);
    for (const row of rowsOf(level, owned)) {
      const [nx, ny, nz] = runSides(row.dims, HELD);
      // Slice by slice where most are passed over.
      for (const { start, dims } of boxesOf(row.dims, [nx, ny, layout.levels[index].ratio[2] > 1 ? 1 : nz])) {
        const box = { start: perAxis((axis) => row.start[axis] + start[axis]), dims };
        if (level.takesFrom(box)) yield* level.fill(box, await read(box));
      }
    }
  }
  async function* chunks(): AsyncGenerator<FilledChunk> {
    for (const { owned } of tilesIn(job, range)) {
      for (const index of layout.levels.keys()) yield* chunksOf(index, owned);
      job.meter.advance('writing', countOf(owned.dims));
    }
  }
  return packChunks(layout, chunks());
}
