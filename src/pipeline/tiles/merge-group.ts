import { InputError } from '../../field/errors.ts';
import { type Mesh, valueAt } from '../../field/field.ts';
import { gather } from '../../field/values.ts';
import { countBelow } from '../../tree/nodes.ts';
import type { Arena } from './arena.ts';
import { memoryToMerge } from './budget.ts';
import {
  type GroupSummary,
  type Link,
  linkFile,
  meshLike,
  pruningFor,
  type Summarised,
  summaryFile,
  treeOf,
} from './groups.ts';
import { needed, type TileJob } from './job.ts';
import { isAbove, keyAt } from './rooted.ts';
import { widenEnds } from './samples.ts';
import { save } from './store.ts';
import { graphOf, type Hanging, reduceTree, uniteGraphs } from './summary.ts';
import { faceTest, type Group } from './tiling.ts';
import { floodForests } from './watershed.ts';

export async function mergeGroup(job: TileJob, group: Group): Promise<Summarised> {
  const { plan, store, sign, arena } = job;
  const parts: GroupSummary[] = [];
  for (const child of group.children) {
    parts.push(await needed(job, summaryFile(child)));
    checkRoom(job, parts);
  }
  const graphs = parts.map(({ graph }) => graph);
  const forests = parts.flatMap(({ forest }) => forest ?? []);
  const { mesh, ids, places } = uniteGraphs(graphs, meshLike(job), arena);
  const tree = await treeOf(job, mesh);

  const isOnFace = faceTest(group, plan.grid.dims);
  const ports = verticesWhere(isOnFace, ids, arena);
  const ends = parts.map((part) => part.ends).reduce(widenEnds);
  const pruning = pruningFor(job, ends, Math.max(...parts.map(({ threshold }) => threshold)));
  const reduced = reduceTree(job, mesh, tree, ports, pruning);
  const graph = graphOf(mesh, reduced, arena.take('float64', reduced.vertices.length), arena);
  gather(ids, reduced.vertices, graph.ids);
  const stays = (id: number): boolean => isOnFace(id) || graph.ids[countBelow(graph.ids, id)] === id;
  const flooded = forests.length > 0 ? floodForests(forests, stays, sign, arena) : undefined;
  for (const [i, child] of group.children.entries())
    await arena.scope(() =>
      save(store, linkFile(child), {
        ...linkOf(mesh, tree.labels, reduced.hanging, ids, places[i], job),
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
  field: Mesh,
  labels: Int32Array,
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
