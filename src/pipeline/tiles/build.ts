import { NothingLeft } from '../../field/errors.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { mostBranches } from './budget.ts';
import { summariseTiles } from './build-tiles.ts';
import { type GroupSummary, type Keeper, MERGED, type MergedSummary, meshLike, summaryFile, treeOf } from './groups.ts';
import { needed, type TileJob, type TileRange } from './job.ts';
import { mergeGroup } from './merge-group.ts';
import { tooManyBranches } from './plan.ts';
import { has, save } from './store.ts';
import { uniteGraphs } from './summary.ts';
import { type Group, groupsUnder, isTile } from './tiling.ts';

/** Builds the tiles of a range, and merges every group that lies within it. */
export async function build(job: TileJob, [first, end]: TileRange = [0, job.top.count]): Promise<void> {
  await summariseAll(job, groupsUnder(job.top, first, end));
}

/** The tiles among so many groups go first, since a merge between two would keep their steps from overlapping. */
const GROUPS_AT_ONCE = 32;

async function summariseAll(job: TileJob, groups: Iterable<Group>): Promise<void> {
  const { plan, settings, store, meter } = job;
  let branches = 0;
  const samplesOf = (group: Group): number => (isTile(group) ? countOf(group.owned.dims) : 0);
  const keep: Keeper = async (group, { graph, forest, ends, hasSample, threshold, final }) => {
    // Those of different tiles add up, unless the threshold is yet to rise.
    if (isTile(group) && settings.keep === undefined) branches += final;
    if (branches > mostBranches(plan)) throw tooManyBranches(plan);
    await save(store, summaryFile(group), { graph, forest, ends, hasSample, threshold } satisfies GroupSummary);
    meter.advance(isTile(group) ? 'building' : 'merging', samplesOf(group));
  };
  const waiting: Group[] = [];
  async function catchUp(): Promise<void> {
    const due = waiting.splice(0);
    // An input that is being copied comes slice by slice.
    const tiles = due.filter(isTile).sort((a, b) => a.owned.start[2] - b.owned.start[2]);
    await summariseTiles(job, tiles, keep);
    for (const group of due)
      if (!isTile(group)) await job.arena.scope(async () => keep(group, await mergeGroup(job, group)));
  }
  for (const group of groups) {
    if (await has(store, summaryFile(group))) meter.skip('building', samplesOf(group));
    else if (waiting.push(group) === GROUPS_AT_ONCE) await catchUp();
  }
  await catchUp();
}

function* mergesUnder(top: Group): Generator<Group> {
  for (const group of groupsUnder(top)) if (!isTile(group)) yield group;
}

/** Merges the groups that no range has, and builds the tree of what is left. Every tile must have been built. */
export async function merge(job: TileJob): Promise<void> {
  const { plan, store, top, arena } = job;
  if (await has(store, MERGED)) return;
  await summariseAll(job, mergesUnder(top));
  await arena.scope(async () => {
    const summary = await needed<GroupSummary>(job, summaryFile(top));
    if (summary.graph.ids.length > 2 * mostBranches(plan)) throw tooManyBranches(plan);
    const { mesh } = uniteGraphs([summary.graph], meshLike(job), arena);
    if (!summary.hasSample) {
      const cause = 'every sample is missing, or is cut off by the floor or the ceiling';
      const wayOut = 'Give a lower --floor or a higher --ceiling, or choose other data';
      throw new NothingLeft(plan.grid.name, cause, wayOut, {
        floor: job.settings.floor,
        ceiling: job.settings.ceiling,
      });
    }
    await save(store, MERGED, { ...summary, tree: await treeOf(job, mesh) } satisfies MergedSummary);
  });
}
