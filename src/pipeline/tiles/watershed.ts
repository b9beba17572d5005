// Basins by parts. The contract's rule is Kruskal's, on edges from the highest down, with the peaks as seeds. A part
// takes the vertices of its shared faces for seeds too, and so is left with a small forest over its seeds.
import { DEEPEST } from '../../engine/transforms.ts';
import { type Grid, valueAt } from '../../field/field.ts';
import { findRoot } from '../../field/mesh/graph.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { distinct } from '../../tree/nodes.ts';
import type { Arena } from './arena.ts';
import type { TileJob } from './job.ts';
import { facesOf } from './ports.ts';
import { isAbove, keyAt, NONE } from './rooted.ts';
import { readPrepared } from './samples.ts';
import { copyOverlap } from './store.ts';
import { uniteIds } from './summary.ts';
import { type Group, idInBox, sharedArea, widen } from './tiling.ts';

export interface Forest {
  /** The seeds' ids in the whole grid, ascending. */
  ids: Float64Array;
  /** For each edge, the two seeds whose basins it joins. */
  ends: Int32Array;
  /** For each edge, the key and the {@link tieOf} of its lower vertex, and then of its higher one. */
  order: Float64Array;
}

/** More than any id, and small enough for float64 to hold its multiples with an id added. */
const ID_RANGE = 2 ** 47;

/** Stands in for a vertex's id between equal samples, where its depth in their plateau comes first. */
const tieOf = (sign: number, id: number, depth: number): number => id - sign * depth * ID_RANGE;

/** Sets of items, of which the first `seeds` are seeds and stay at the head of their sets. */
class Flood {
  private readonly basin: Int32Array;
  private readonly connected: Int32Array;

  constructor(
    items: number,
    private readonly seeds: number,
    arena: Arena,
  ) {
    this.basin = arena.take('int32', items);
    this.connected = arena.take('int32', seeds);
    for (let item = 0; item < items; item++) this.basin[item] = item;
    this.connected.set(this.basin.subarray(0, seeds));
  }

  /** Takes the next edge. Returns whether it is the first to connect two seeds. */
  join(first: number, second: number): boolean {
    const [a, b] = [this.head(first), this.head(second)];
    if (a >= this.seeds || b >= this.seeds) {
      this.basin[Math.max(a, b)] = Math.min(a, b);
      return false;
    }
    const [c, d] = [findRoot(this.connected, a), findRoot(this.connected, b)];
    this.connected[c] = d;
    return c !== d;
  }

  head(item: number): number {
    return findRoot(this.basin, item);
  }

  owner(item: number): number {
    const head = this.head(item);
    return head < this.seeds ? head : NONE;
  }
}

function emptyForest(ids: Float64Array, arena: Arena): Forest {
  const [ends, order] = [arena.take('int32', 2 * ids.length), arena.take('float64', 4 * ids.length)];
  return { ids, ends, order };
}

const firstEdges = ({ ids, ends, order }: Forest, edges: number): Forest => ({
  ids,
  ends: ends.subarray(0, 2 * edges),
  order: order.subarray(0, 4 * edges),
});

/** Floods the forests of neighbouring parts from those of their seeds that `stays`. `owner` lists each forest's in turn. */
export function floodForests(
  forests: Forest[],
  stays: (id: number) => boolean,
  sign: number,
  arena: Arena,
): { forest: Forest; owners: Int32Array[] } {
  const lists = forests.map(({ ids }) => ids);
  const { ids, places } = uniteIds(lists, arena);
  const item = arena.take('int32', ids.length);
  const seeds = arena.take('float64', ids.length);
  let [count, others] = [0, ids.length];
  for (let i = 0; i < ids.length; i++) {
    item[i] = stays(ids[i]) ? count++ : --others;
    if (item[i] < count) seeds[item[i]] = ids[i];
  }
  const flood = new Flood(ids.length, count, arena);
  const forest = emptyForest(seeds.subarray(0, count), arena);
  let edges = 0;
  inOrder(forests, sign, (which, edge) => {
    const { ends, order } = forests[which];
    const [a, b] = [item[places[which][ends[2 * edge]]], item[places[which][ends[2 * edge + 1]]]];
    if (!flood.join(a, b)) return;
    forest.ends[2 * edges] = flood.head(a);
    forest.ends[2 * edges + 1] = flood.head(b);
    for (let i = 0; i < 4; i++) forest.order[4 * edges + i] = order[4 * edge + i];
    edges++;
  });
  for (const place of places) for (let i = 0; i < place.length; i++) place[i] = flood.owner(item[place[i]]);
  return { forest: firstEdges(forest, edges), owners: places };
}

/** Whether the edge at `i` of one list comes before that at `j` of another. */
function isBefore(sign: number, a: Float64Array, i: number, b: Float64Array, j: number): boolean {
  const end = a[4 * i + 1] === b[4 * j + 1] ? 2 : 0;
  return isAbove(sign, a[4 * i + end], a[4 * i + end + 1], b[4 * j + end], b[4 * j + end + 1]);
}

/** Visits the edges of forests that each have theirs in order. */
function inOrder(forests: Forest[], sign: number, visit: (which: number, edge: number) => void): void {
  const next = forests.map(() => 0);
  for (;;) {
    let first = NONE;
    for (let which = 0; which < forests.length; which++) {
      const { order } = forests[which];
      if (4 * next[which] === order.length) continue;
      if (first === NONE || isBefore(sign, order, next[which], forests[first].order, next[first])) first = which;
    }
    if (first === NONE) return;
    visit(first, next[first]++);
  }
}

/** The depths that a tile's samples have in the whole field's plateaus, which a halo gives. */
async function depthsOf(job: TileJob, { closed }: Group): Promise<Uint8Array> {
  const { plan, settings, sign, engine, signal, arena } = job;
  const depths = arena.take('uint8', countOf(closed.dims));
  const halo = [DEEPEST, DEEPEST, DEEPEST] as const;
  const wide = widen(closed, plan.grid.dims, halo, halo);
  await arena.scope(async () => {
    const into = arena.take('uint8', countOf(wide.dims));
    const options = { kind: sign > 0 ? 'split' : 'join', connectivity: settings.connectivity, into, signal } as const;
    copyOverlap(await engine.plateauDepths(await readPrepared(job, wide), options), wide, depths, closed);
  });
  return depths;
}

/** Floods a tile from its faces and from `marks`. `owner` has the seed whose basin holds each vertex, or NONE. */
export async function floodTile(job: TileJob, tile: Group, field: Grid, marks: Int32Array) {
  const { plan, settings, sign, engine, signal, arena } = job;
  const all = arena.take('int32', sharedArea(tile) + marks.length);
  let count = 0;
  const add = (vertex: number): void => {
    if (!Number.isNaN(valueAt(field, vertex))) all[count++] = vertex;
  };
  marks.forEach(add);
  for (const { first, sizes, strides } of facesOf(tile))
    for (let j = 0; j < sizes[1]; j++) for (let i = 0; i < sizes[0]; i++) add(first + i * strides[0] + j * strides[1]);
  const markers = distinct(all.subarray(0, count).sort());
  const depths = await depthsOf(job, tile);
  const into = arena.take('int32', field.values.length);
  const { connectivity } = settings;
  const kind = sign > 0 ? 'split' : 'join';
  const { labels, passes } = await engine.basins(field, { kind, connectivity, markers, depths, into, signal });

  const idOf = (vertex: number): number => idInBox(tile.closed, plan.grid.dims, vertex);
  const ids = arena.take('float64', markers.length);
  for (let seed = 0; seed < ids.length; seed++) ids[seed] = idOf(markers[seed]);
  const tieAt = (vertex: number): number => tieOf(sign, idOf(vertex), depths[vertex]);
  const forest = firstEdges(emptyForest(ids, arena), passes.from.length);
  for (let edge = 0; edge < passes.from.length; edge++) {
    const [low, high] = [passes.vertex[edge], passes.neighbour[edge]];
    forest.order.set([keyAt(field, sign, low), tieAt(low), keyAt(field, sign, high), tieAt(high)], 4 * edge);
    forest.ends[2 * edge] = passes.from[edge];
    forest.ends[2 * edge + 1] = passes.to[edge];
  }
  job.garbage(16 * passes.from.length);
  return { forest, owner: labels };
}
