// What must be known of the whole prepared field before any tile is built.
import type { Grid } from '../../field/field.ts';
import { fillValues } from '../../field/values.ts';
import { checkLimits, type Limits } from '../../filters/cut-off.ts';
import { type AskedLimits, LevelFinder } from '../../filters/levels.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { eachTile, type TileJob } from './job.ts';
import { type Ends, finiteEnds, preparedType, readTile, widenEnds } from './samples.ts';
import { forEachRow, type Group } from './tiling.ts';

async function survey(job: TileJob, visit: (field: Grid, tile: Group) => void): Promise<void> {
  for (const tile of eachTile(job)) {
    await job.arena.scope(async () => visit((await readTile(job, tile)).field, tile));
    job.meter.advance('surveying', countOf(tile.owned.dims));
  }
}

export async function findRange(job: TileJob): Promise<Ends> {
  let ends: Ends = [Infinity, -Infinity];
  await survey(job, (field) => {
    ends = widenEnds(ends, finiteEnds(field));
  });
  return ends[0] <= ends[1] ? ends : [0, 0];
}

export async function findLimits(job: TileJob, asked: AskedLimits): Promise<Limits> {
  const uncut = { ...job, settings: { ...job.settings, floor: undefined, ceiling: undefined } };
  const { name } = job.plan.grid;
  const finder = new LevelFinder(name, await findRange(uncut), preparedType(job).includes('int'));
  await survey(uncut, (field, { owned, closed }) => {
    const row = job.arena.take('float64', owned.dims[0]);
    forEachRow(owned, closed, (start) => {
      fillValues(field, start, row);
      finder.add(row);
    });
  });
  const limits = finder.resolve(asked);
  checkLimits(name, limits);
  return limits;
}
