// Finds where a vertex lies in the small tree of the whole field, from where a mark lies that it is connected to.
import type { Arena } from './arena.ts';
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

export const roomForPlaces = (count: number, arena: Arena): Places => ({
  arc: arena.take('int32', count),
  value: arena.take('float64', count),
  id: arena.take('float64', count),
});

export class Descent {
  readonly sign: number;
  /** The key and the id of each arc's lower end. No vertex goes on past an arc that ends at the root. */
  readonly endKey: Float64Array;
  private readonly endId: Float64Array;
  private readonly parent: Int32Array;
  /** Some arc further down, such that any is reached in a logarithmic number of jumps and steps. */
  private readonly jump: Int32Array;

  /** `ids` gives the id in the whole grid of each of the tree's vertices. */
  constructor({ sign, top, key, parent, order }: Rooted, ids: Float64Array) {
    const isLast = (below: number): boolean => below === NONE || parent[below] === NONE;
    this.sign = sign;
    this.parent = parent;
    this.endKey = Float64Array.from(parent, (below) => (isLast(below) ? -Infinity : key[below]));
    this.endId = Float64Array.from(parent, (below) => (isLast(below) ? -sign * Infinity : ids[top[below]]));
    const jump = new Int32Array(parent.length);
    const depth = new Int32Array(parent.length);
    for (const arc of order.toReversed()) {
      const below = parent[arc];
      jump[arc] = isLast(below) ? arc : below;
      if (isLast(below)) continue;
      depth[arc] = depth[below] + 1;
      if (depth[below] - depth[jump[below]] === depth[jump[below]] - depth[jump[jump[below]]])
        jump[arc] = jump[jump[below]];
    }
    this.jump = jump;
  }

  /** The first arc from `start` down whose lower end is below this vertex. */
  from(start: number, key: number, id: number): number {
    const { sign, endKey, endId, parent, jump } = this;
    let arc = start;
    while (!isAbove(sign, key, id, endKey[arc], endId[arc])) {
      const far = jump[arc];
      arc = isAbove(sign, key, id, endKey[far], endId[far]) ? parent[arc] : far;
    }
    return arc;
  }

  /** Places, as number `i` of `into`, what is connected to a mark at the level of the vertex with this value and id. */
  follow(marks: Places, mark: number, value: number, id: number, into: Places, i: number): void {
    const { sign } = this;
    const key = keyOf(sign, value);
    const isLower = isAbove(sign, keyOf(sign, marks.value[mark]), marks.id[mark], key, id);
    into.arc[i] = isLower ? this.from(marks.arc[mark], key, id) : marks.arc[mark];
    into.value[i] = isLower ? value : marks.value[mark];
    into.id[i] = isLower ? id : marks.id[mark];
  }
}
