// The way up: the engine builds each tile's tree, and then each group's from the summaries of its parts.
import { estimateArcs } from '../../engine/estimate.ts';
import { InputError, NothingLeft } from '../../field/errors.ts';
import { type Field, type Grid, valueAt } from '../../field/field.ts';
import { percentOf, summarise } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { countBelow } from '../../tree/nodes.ts';
import { nextTurn } from '../../workers/queue.ts';
import type { Arena } from './arena.ts';
import { engineRoom, memoryToMerge, mostBranches } from './budget.ts';
import { needed, type TileJob, type TileRange } from './job.ts';
import type { Pruning } from './peaks.ts';
import { CROWDED, tooManyBranches } from './plan.ts';
import { findPorts } from './ports.ts';
import { isAbove, keyAt, type Rooted, rootTree } from './rooted.ts';
import { type Ends, finiteEnds, missingRules, readTile, widenEnds } from './samples.ts';
import { has, save } from './store.ts';
import { type Graph, graphOf, type Hanging, type MeshLike, type Reduced, reduceTree, uniteGraphs } from './summary.ts';
import { faceTest, type Group, groupsUnder, idInBox, isTile } from './tiling.ts';
import { type Forest, floodForests, floodTile } from './watershed.ts';

/** All that the rest of the field needs to know of a group. */
export interface GroupSummary {
  graph: Graph;
  forest?: Forest;
  ends: Ends;
  /** Whether any of its samples is not missing. */
  hasSample: boolean;
  /** No branch that reaches it was dropped. */
  threshold: number;
}

/** How a tile's vertices hang on its summary. */
export interface TileLabels extends Hanging {
  labels: Int32Array;
  /** For each vertex, the seed of the forest whose basin holds it. */
  owner?: Int32Array;
}

/** How the vertices of a summary hang on its parent's: each on a mark, at the vertex with this value and id. */
export interface Link {
  mark: Int32Array;
  value: Float64Array;
  id: Float64Array;
  owner?: Int32Array;
}

/** The summary of all, with its tree. */
export interface MergedSummary extends GroupSummary {
  tree: Tree;
}

type Summarised = GroupSummary & Pick<Reduced, 'final'>;
type Keeper = (group: Group, summary: Summarised) => Promise<void>;

export const MERGED = 'merged';
const summaryFile = ({ name }: Group): string => `summary-${name}`;
export const labelsFile = ({ name }: Group): string => `labels-${name}`;
export const linkFile = ({ name }: Group): string => `link-${name}`;

async function treeOf(job: TileJob, field: Field, memoryLimit?: number): Promise<Tree> {
  const { engine, settings, signal } = job;
  const { kind, method } = settings;
  const connectivity = field.kind === 'grid' ? settings.connectivity : undefined;
  const options = { kind, method, connectivity, signal, labelMissing: true, recycle: true, tuning: { memoryLimit } };
  const { tree, run } = await engine.build(field, options);
  job.memoryBytes = Math.max(job.memoryBytes, run.memoryBytes);
  return tree;
}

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

function pruningFor({ plan, settings, sign }: TileJob, ends: Ends, least = 0): Pruning {
  const { persistence = 0, keep, floor, ceiling } = settings;
  const asKeys = ([low, high]: Ends): Ends => (sign > 0 ? [low, high] : [-high, -low]);
  const [lowest, highest] = asKeys(plan.range ?? [-Infinity, Infinity]);
  const background = sign > 0 ? floor : ceiling;
  const given =
    typeof persistence === 'number' ? persistence : percentOf(plan.range as Ends, Number.parseFloat(persistence));
  return {
    threshold: Math.max(given, least),
    keep,
    doubtsIslands: settings.islandsFrom === 'lowest',
    keys: asKeys(ends),
    ends: [background === undefined ? lowest : sign * background, highest],
  };
}

/** Everything in the result lies in the job's arena, or in the engine's memory until its next build. */
export async function buildTile(job: TileJob, tile: Group, field: Grid): ReturnType<typeof reduceTile> {
  const tree = (await treeOfTile(job, field)) ?? (await refuseCrowded(job));
  return reduceTile(job, tile, field, rootTree(field, tree, job.arena));
}

async function reduceTile(
  job: TileJob,
  tile: Group,
  field: Grid,
  rooted: Rooted,
): Promise<Summarised & Reduced & TileLabels> {
  const { plan, settings, sign, arena } = job;
  const ports = findPorts(field, tile, sign, settings.connectivity ?? 'triangulation', arena);
  const ends = finiteEnds(field);
  const hasSample = summarise(field).missing < field.values.length;
  const reduced = reduceTree(rooted, ports, pruningFor(job, ends), arena);
  const graph = graphOf(field, reduced, (vertex) => idInBox(tile.closed, plan.grid.dims, vertex), arena);
  const flooded = settings.regions === 'basins' ? await floodTile(job, tile, field, reduced.vertices) : undefined;
  return { ...reduced, ...reduced.hanging, graph, ends, hasSample, labels: rooted.labels, ...flooded };
}

/** While the engine builds one tile's tree, this thread summarises the tile before and reads the next. */
async function summariseTiles(job: TileJob, tiles: Group[], keep: Keeper): Promise<void> {
  const { arena, store } = job;
  const read = async (i: number): Promise<Grid> => (await readTile(job, tiles[i], i % 2)).field;
  const begin = (field: Grid): { field: Grid; tree: Promise<Tree | undefined> } => {
    const tree = treeOfTile(job, field);
    // A failure is reported when its turn comes.
    tree.catch(() => {});
    return { field, tree };
  };
  let building = tiles.length > 0 ? begin(await read(0)) : undefined;
  for (let i = 0; building; i++) {
    const { field, tree } = building;
    await nextTurn();
    const next = i + 1 < tiles.length ? await read(i + 1) : undefined;
    const borrowed = (await tree) ?? (await refuseCrowded(job));
    await arena.scope(async () => {
      const rooted = rootTree(field, { ...borrowed, labels: arena.copyOf(borrowed.labels) }, arena);
      building = next && begin(next);
      await nextTurn();
      const summary = await reduceTile(job, tiles[i], field, rooted);
      const { labels, mark, vertex, owner } = summary;
      if (!job.sparesStore)
        await save(store, labelsFile(tiles[i]), { labels, mark, vertex, owner } satisfies TileLabels);
      await keep(tiles[i], summary);
    });
  }
}

export const meshLike = (job: TileJob): MeshLike => ({ name: job.plan.grid.name, ...missingRules(job) });

async function mergeGroup(job: TileJob, group: Group): Promise<Summarised> {
  const { plan, store, sign, arena } = job;
  const parts: GroupSummary[] = [];
  for (const child of group.children) {
    parts.push(await needed(job, summaryFile(child)));
    checkRoom(job, parts);
  }
  const graphs = parts.map(({ graph }) => graph);
  const forests = parts.flatMap(({ forest }) => forest ?? []);
  const { mesh, ids, places } = uniteGraphs(graphs, meshLike(job), arena);
  const rooted = rootTree(mesh, await treeOf(job, mesh), arena);

  const isOnFace = faceTest(group, plan.grid.dims);
  const ports = verticesWhere(isOnFace, ids, arena);
  const ends = parts.map((part) => part.ends).reduce(widenEnds);
  const pruning = pruningFor(job, ends, Math.max(...parts.map(({ threshold }) => threshold)));
  const reduced = reduceTree(rooted, ports, pruning, arena);
  const graph = graphOf(mesh, reduced, (vertex) => ids[vertex], arena);
  const stays = (id: number): boolean => isOnFace(id) || graph.ids[countBelow(graph.ids, id)] === id;
  const flooded = forests.length > 0 ? floodForests(forests, stays, sign, arena) : undefined;
  for (const [i, child] of group.children.entries())
    await arena.scope(() =>
      save(store, linkFile(child), {
        ...linkOf(rooted, reduced.hanging, ids, places[i], job),
        owner: flooded?.owners[i],
      }),
    );
  const hasSample = parts.some((part) => part.hasSample);
  return { graph, forest: flooded?.forest, ends, hasSample, threshold: reduced.threshold, final: reduced.final };
}

function verticesWhere(test: (id: number) => boolean, ids: Float64Array, arena: Arena): Int32Array {
  const vertices = arena.take('int32', ids.length);
  let count = 0;
  for (let vertex = 0; vertex < ids.length; vertex++) if (test(ids[vertex])) vertices[count++] = vertex;
  return vertices.subarray(0, count);
}

function linkOf(
  { field, labels }: Rooted,
  hanging: Hanging,
  ids: Float64Array,
  vertices: Int32Array,
  job: TileJob,
): Link {
  const { sign, arena } = job;
  const mark = arena.take('int32', vertices.length);
  const value = arena.take('float64', vertices.length);
  const id = arena.take('float64', vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    const own = vertices[i];
    const top = hanging.vertex[labels[own]];
    const lower = isAbove(sign, keyAt(field, sign, own), own, keyAt(field, sign, top), top) ? top : own;
    mark[i] = hanging.mark[labels[own]];
    value[i] = valueAt(field, lower);
    id[i] = ids[lower];
  }
  return { mark, value, id };
}

function checkRoom({ plan }: TileJob, parts: GroupSummary[]): void {
  const marks = parts.reduce((sum, { graph }) => sum + graph.ids.length, 0);
  const seeds = parts.reduce((sum, { forest }) => sum + (forest?.ids.length ?? 0), 0);
  if (memoryToMerge(marks, seeds) <= plan.room) return;
  const more = `${Math.ceil((memoryToMerge(marks, seeds) - plan.room) / 2 ** 20)}M`;
  const cause = `merging its blocks needs at least ${more} more memory, for the noise on their faces and the branches kept`;
  throw new InputError(plan.grid.name, cause, 'Give more --memory, a higher threshold, or a --floor above the noise');
}

/** Builds the tiles of a range, and merges every group that lies within it. */
export async function build(job: TileJob, [first, end]: TileRange = [0, job.top.count]): Promise<void> {
  await summariseAll(job, groupsUnder(job.top, first, end));
}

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
  for (const group of groups) {
    if (await has(store, summaryFile(group))) meter.skip('building', samplesOf(group));
    else if (isTile(group)) waiting.push(group);
    else {
      await summariseTiles(job, waiting.splice(0), keep);
      await job.arena.scope(async () => keep(group, await mergeGroup(job, group)));
    }
  }
  await summariseTiles(job, waiting, keep);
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
