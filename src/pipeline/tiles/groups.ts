import type { Field } from '../../field/field.ts';
import { percentOf } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import type { TileJob } from './job.ts';
import { type Ends, missingRules } from './samples.ts';
import type { Graph, Hanging, MeshLike, Pruning, Reduced } from './summary.ts';
import type { Group } from './tiling.ts';
import type { Forest } from './watershed.ts';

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

export type Summarised = GroupSummary & Pick<Reduced, 'final'>;
export type Keeper = (group: Group, summary: Summarised) => Promise<void>;

export const MERGED = 'merged';
export const summaryFile = ({ name }: Group): string => `summary-${name}`;
export const labelsFile = ({ name }: Group): string => `labels-${name}`;
export const linkFile = ({ name }: Group): string => `link-${name}`;

export async function treeOf(job: TileJob, field: Field, memoryLimit?: number): Promise<Tree> {
  const { engine, settings, signal } = job;
  const { kind, method } = settings;
  const connectivity = field.kind === 'grid' ? settings.connectivity : undefined;
  const options = { kind, method, connectivity, signal, labelMissing: true, recycle: true, tuning: { memoryLimit } };
  const { tree, run } = await engine.build(field, options);
  job.memoryBytes = Math.max(job.memoryBytes, run.memoryBytes);
  return tree;
}

export function pruningFor({ plan, settings, sign }: TileJob, ends: Ends, least = 0): Pruning {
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

export const meshLike = (job: TileJob): MeshLike => ({ name: job.plan.grid.name, ...missingRules(job) });
