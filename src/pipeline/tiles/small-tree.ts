// The tree of the whole field, without most of what is below the threshold. Its nodes are the vertices of a small mesh.

import { type GridDescription, type Mesh, valueAt } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import type { Vertices } from '../../field/vertices.ts';
import { backgroundSample } from '../../tree/simplify/flatten.ts';
import { MERGED, type MergedSummary, meshLike } from './groups.ts';
import { needed, type TileJob } from './job.ts';
import { type Rooted, rootTree } from './rooted.ts';
import { missingRules, preparedType } from './samples.ts';
import { linesAsMesh } from './summary.ts';
import type { Forest } from './watershed.ts';

export interface SmallTree {
  /** The prepared field, but for its samples. */
  grid: GridDescription;
  nodes: Mesh;
  /** Each node's id in the grid. */
  ids: Float64Array;
  /** Its labels are those of `nodes`, missing ones too. */
  tree: Tree & Required<Pick<Tree, 'presimplified'>>;
  /** A sample's atom is its arc here, where the root has one of its own. One more atom has the pruned islands. */
  rooted: Rooted;
  /** Its seeds are nodes. */
  forest?: Forest;
}

export async function loadSmallTree(job: TileJob): Promise<SmallTree> {
  const { graph, forest, ends, threshold, tree } = await needed<MergedSummary>({ store: job.store }, MERGED);
  const nodes = linesAsMesh(meshLike(job), graph.values, graph.lines);
  const presimplified = { below: threshold, range: ends[0] <= ends[1] ? ends : ([0, 0] as const) };
  return {
    grid: { ...job.plan.grid, ...missingRules(job) },
    nodes,
    ids: graph.ids,
    tree: { ...tree, connectivity: job.settings.connectivity, presimplified },
    rooted: rootTree(job.kernel, nodes, tree),
    forest,
  };
}

export const atomCount = ({ rooted }: SmallTree): number => rooted.top.length + 1;

export const verticesOfSmall = ({ grid, nodes, ids }: SmallTree): Vertices => ({
  geometry: grid,
  id: (node) => ids[node],
  value: (node) => (Number.isNaN(valueAt(nodes, node)) ? Number.NaN : nodes.values[node]),
});

/** What a missing saddle counts as in the simplified field. */
export const backgroundOf = (job: TileJob, { grid, tree }: SmallTree): number | bigint =>
  backgroundSample(preparedType(job), grid, tree.kind, tree.presimplified.range);
