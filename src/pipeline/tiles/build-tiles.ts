// From a tile's samples to its summary and its labels.
import { estimateArcs } from '../../engine/estimate.ts';
import { InputError } from '../../field/errors.ts';
import type { Grid } from '../../field/field.ts';
import { summarise } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import { letMessagesIn } from '../../workers/queue.ts';
import { engineRoom } from './budget.ts';
import { type Keeper, labelsFile, pruningFor, type Summarised, type TileLabels, treeOf } from './groups.ts';
import { idsInTile } from './ids.ts';
import type { TileJob } from './job.ts';
import { CROWDED } from './plan.ts';
import { findPorts } from './ports.ts';
import { finiteEnds, readTile } from './samples.ts';
import { save } from './store.ts';
import { graphOf, type Reduced, reduceTree } from './summary.ts';
import type { Group } from './tiling.ts';
import { floodTile } from './watershed.ts';

/** A tile has more nodes than it was sized for. Planned again, the job gets smaller tiles. */
export class Crowded extends InputError {}

/** Undefined if the tile is crowded. */
async function treeOfTile(job: TileJob, field: Grid): Promise<Tree | undefined> {
  const { plan, settings } = job;
  if (field.values.length <= plan.mostArcs) return treeOf(job, field);
  if (estimateArcs(field, settings.kind, settings.connectivity) <= plan.mostArcs) {
    const tree = await treeOf(job, field, engineRoom(plan)).catch((error) => {
      if (!(error instanceof InputError) || error.remedy?.kind !== 'shrink') throw error;
    });
    if (tree && tree.arcDown.length <= plan.mostArcs) return tree;
  }
  return undefined;
}

/** Call when the engine has nothing else to do. */
async function refuseCrowded({ plan, store, engine }: TileJob): Promise<never> {
  await save(store, CROWDED, {});
  // Its memory cannot shrink. It starts again with the next build.
  engine.close();
  const cause = 'a block has more peaks or pits than white noise, and does not fit in the memory';
  throw new Crowded(plan.grid.name, cause, 'Run the stages again from "plan", which will now cut smaller blocks');
}

/** Everything in the result lies in the job's arena, or in the engine's memory until its next build. */
export async function buildTile(job: TileJob, tile: Group, field: Grid): ReturnType<typeof reduceTile> {
  const tree = (await treeOfTile(job, field)) ?? (await refuseCrowded(job));
  return reduceTile(job, tile, field, tree);
}

async function reduceTile(
  job: TileJob,
  tile: Group,
  field: Grid,
  tree: Tree,
): Promise<Summarised & Reduced & TileLabels> {
  const { settings, arena } = job;
  const ports = findPorts(job, tile, field);
  const ends = finiteEnds(field);
  const hasSample = summarise(field).missing < field.values.length;
  const reduced = reduceTree(job, field, tree, ports, pruningFor(job, ends));
  const graph = graphOf(field, reduced, idsInTile(job, tile, reduced.vertices), arena);
  const flooded = settings.regions === 'basins' ? await floodTile(job, tile, field, reduced.vertices) : undefined;
  return { ...reduced, ...reduced.hanging, graph, ends, hasSample, labels: tree.labels, ...flooded };
}

const TREE_ARRAYS = ['labels', 'nodeVertex', 'arcDown', 'arcUp'] as const;

/** While the engine builds one tile's tree, this thread summarises the tile before and reads the next. */
export async function summariseTiles(job: TileJob, tiles: Group[], keep: Keeper): Promise<void> {
  const { arena, store } = job;
  const read = async (i: number): Promise<Grid | undefined> => tiles[i] && (await readTile(job, tiles[i], i % 2)).field;
  const begin = (field: Grid): { field: Grid; tree: Promise<Tree | undefined> } => {
    const tree = treeOfTile(job, field);
    // A failure is reported when its turn comes.
    tree.catch(() => {});
    return { field, tree };
  };
  let next = await read(0);
  let building = next && begin(next);
  await letMessagesIn();
  next = await read(1);
  for (let i = 0; building; i++) {
    const { field, tree } = building;
    const borrowed = (await tree) ?? (await refuseCrowded(job));
    await arena.scope(async () => {
      const [labels, nodeVertex, arcDown, arcUp] = TREE_ARRAYS.map((name) => arena.copyOf(borrowed[name]));
      building = next && begin(next);
      await letMessagesIn();
      const summary = await reduceTile(job, tiles[i], field, { ...borrowed, labels, nodeVertex, arcDown, arcUp });
      const { mark, vertex, owner } = summary;
      const saving =
        job.sparesStore || save(store, labelsFile(tiles[i]), { labels, mark, vertex, owner } satisfies TileLabels);
      [next] = await Promise.all([letMessagesIn().then(() => read(i + 2)), saving]);
      await keep(tiles[i], summary);
    });
  }
}
