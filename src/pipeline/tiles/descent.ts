// Finds where a vertex lies in the small tree of the whole field, from where a mark lies that it is connected to.
import { allocateSamples } from '../../field/samples.ts';
import { isAbove, keyOf, NONE, type Rooted } from './rooted.ts';

/**
 * For some vertices, the arc that each lies on or hangs from, and the vertex at which it does: the highest level at
 * which it is connected to a node. The value is NaN where that vertex is missing.
 */
export interface Places {
  arc: Int32Array;
  value: Float64Array;
  id: Float64Array;
}

/** The small tree's arcs, in memory that workers share. */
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
  const { sign, top, key, order } = rooted;
  const [endKey, endId] = [0, 1].map(() => allocateSamples('float64', top.length) as Float64Array);
  const [parent, jump] = [0, 1].map(() => allocateSamples('int32', top.length) as Int32Array);
  const depth = new Int32Array(top.length);
  parent.set(rooted.parent);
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

/** The first arc from `start` down whose lower end is below this vertex. */
export function descend(
  { sign, endKey, endId, parent, jump }: Descent,
  start: number,
  key: number,
  id: number,
): number {
  let arc = start;
  while (!isAbove(sign, key, id, endKey[arc], endId[arc])) {
    const far = jump[arc];
    arc = isAbove(sign, key, id, endKey[far], endId[far]) ? parent[arc] : far;
  }
  return arc;
}

/**
 * Places the items from `from` up to `to`. Each comes with a mark in place of its arc, and with the vertex at whose
 * level it is connected to that mark.
 */
export function followMarks(
  descent: Descent,
  marks: Places,
  { arc, value, id }: Places,
  from: number,
  to: number,
): void {
  const { sign } = descent;
  for (let i = from; i < to; i++) {
    const mark = arc[i];
    const key = keyOf(sign, value[i]);
    if (isAbove(sign, keyOf(sign, marks.value[mark]), marks.id[mark], key, id[i])) {
      arc[i] = descend(descent, marks.arc[mark], key, id[i]);
    } else {
      arc[i] = marks.arc[mark];
      value[i] = marks.value[mark];
      id[i] = marks.id[mark];
    }
  }
}
