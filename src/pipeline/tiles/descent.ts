// Finds where a vertex lies in the small tree of the whole field, from where a mark lies that it is connected to.
import { inShortRuns } from '../../field/short-runs.ts';
import type { TileKernel, TileMemory } from './kernel.ts';
import { NONE, type Rooted } from './rooted.ts';

/**
 * For some vertices, the arc that each lies on or hangs from, and the vertex at which it does: the highest level at
 * which it is connected to a node. The value is NaN where that vertex is missing.
 */
export interface Places {
  arc: Int32Array;
  value: Float64Array;
  id: Float64Array;
}

/** The small tree's arcs. */
export interface Descent {
  sign: number;
  /** The key and the id of each arc's lower end. No vertex goes on past an arc that ends at the root. */
  endKey: Float64Array;
  endId: Float64Array;
  parent: Int32Array;
  /** Some arc further down, such that any is reached in a logarithmic number of jumps and steps. */
  jump: Int32Array;
}

/** `ids` gives the id in the whole grid of each of the tree's vertices. */
export function descentOf(rooted: Rooted, ids: Float64Array): Descent {
  const { sign, top, key, parent, order } = rooted;
  const [endKey, endId] = [0, 1].map(() => new Float64Array(top.length));
  const [jump, depth] = [0, 1].map(() => new Int32Array(top.length));
  for (const arc of order.toReversed()) {
    const below = parent[arc];
    const isLast = below === NONE || parent[below] === NONE;
    endKey[arc] = isLast ? -Infinity : key[below];
    endId[arc] = isLast ? -sign * Infinity : ids[top[below]];
    jump[arc] = isLast ? arc : below;
    if (isLast) continue;
    depth[arc] = depth[below] + 1;
    if (depth[below] - depth[jump[below]] === depth[jump[below]] - depth[jump[jump[below]]])
      jump[arc] = jump[jump[below]];
  }
  return { sign, endKey, endId, parent, jump };
}

const arraysOf = (kernel: TileKernel, name: 'mark' | 'place', count: number): Places => ({
  arc: kernel.ints(`${name}Arc`, count),
  value: kernel.floats(`${name}Value`, count),
  id: kernel.floats(`${name}Id`, count),
});

export const placesIn = (kernel: TileKernel, count: number): Places => arraysOf(kernel, 'place', count);

function copyPlaces(from: Places, to: Places): void {
  to.arc.set(from.arc);
  to.value.set(from.value);
  to.id.set(from.id);
}

/** Gives the kernel the small tree and the places of some marks, with room for `count` more. */
export function startDescent(
  memory: TileMemory,
  { sign, endKey, endId, parent, jump }: Descent,
  marks: Places,
  count: number,
  reserveMore?: (run: TileKernel['run']) => void,
): TileKernel {
  const arcs = parent.length;
  const kernel = memory.start((run) => {
    run.reserveDescent(sign, arcs, marks.arc.length, count);
    reserveMore?.(run);
  });
  kernel.floats('endKey', arcs).set(endKey);
  kernel.floats('endId', arcs).set(endId);
  kernel.ints('descentParent', arcs).set(parent);
  kernel.ints('descentJump', arcs).set(jump);
  copyPlaces(marks, arraysOf(kernel, 'mark', marks.arc.length));
  return kernel;
}

/** Places some items. Each comes with a mark for its arc, and with the vertex at whose level it is connected to that mark. */
export function followMarks(memory: TileMemory, descent: Descent, marks: Places, items: Places): void {
  const count = items.arc.length;
  const kernel = startDescent(memory, descent, marks, count);
  copyPlaces(items, placesIn(kernel, count));
  inShortRuns(0, count, kernel.run.followMarks);
  copyPlaces(placesIn(kernel, count), items);
}
