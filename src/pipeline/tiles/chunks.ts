// A Zarr volume's chunks, tile by tile. In the order of the ids they would need a whole layer of them in memory.
import type { Box } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';
import type { FolderFile } from '../../io/writers/parts.ts';
import { type FilledChunk, LevelChunks, packChunks } from '../../io/writers/zarr-chunks.ts';
import type { OmeLayout } from '../../io/writers/zarr-layout.ts';
import { eachTile, type TileJob, type TileRange } from './job.ts';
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

type ReadBox = (box: Box) => Promise<Samples>;

/** Those of every level that begin in these tiles. */
export async function* chunksOfTiles(
  layout: OmeLayout,
  tiles: Iterable<Box>,
  read: ReadBox,
): AsyncGenerator<FilledChunk> {
  const levels = layout.levels.map((_, index) => new LevelChunks(layout, index));
  for (const tile of tiles)
    for (const [index, level] of levels.entries())
      for (const row of rowsOf(level, tile)) {
        const [nx, ny, nz] = runSides(row.dims, HELD);
        // Slice by slice where most are passed over.
        for (const { start, dims } of boxesOf(row.dims, [nx, ny, layout.levels[index].ratio[2] > 1 ? 1 : nz])) {
          const box = { start: perAxis((axis) => row.start[axis] + start[axis]), dims };
          if (level.takesFrom(box)) yield* level.fill(box, await read(box));
        }
      }
}

/** Those that begin in a range of tiles, or in any. */
export function zarrChunks(
  job: TileJob,
  read: ReadBox,
  range: TileRange | undefined,
  layout: OmeLayout,
): AsyncIterable<FolderFile> {
  function* tiles(): Generator<Box> {
    for (const { owned } of eachTile(job, range)) {
      yield owned;
      job.meter.advance('writing', countOf(owned.dims));
    }
  }
  return packChunks(layout, chunksOfTiles(layout, tiles(), read));
}
