export const NONE = -1;

/**
 * The steps of a simplification, an entry each. Two fused arcs go on under the number of the lower one, so an arc's
 * lower node never changes, and arcs stay sorted by it.
 */
export interface History {
  /** The arc removed, and its two nodes. */
  pruned: Int32Array;
  leaf: Int32Array;
  saddle: Int32Array;
  /** The two arcs fused at the saddle. `fusedBelow` is NONE where there was no fusion. */
  fusedBelow: Int32Array;
  fusedAbove: Int32Array;
  /** The largest height pruned so far. */
  level: Float64Array;
}

/** The first entries of each column, as views or as copies. */
export function firstRows<Table extends Record<keyof Table, Int32Array | Float64Array>>(
  table: Table,
  rows: number,
  take: 'subarray' | 'slice',
): Table {
  const columns = Object.entries<Int32Array | Float64Array>(table);
  return Object.fromEntries(columns.map(([name, column]) => [name, column[take](0, rows)])) as Table;
}

/** Takes the steps on `arcUp`, each arc's upper node, which becomes NONE for an arc that is gone. */
export function replay({ pruned, fusedBelow, fusedAbove }: History, arcUp: Int32Array): Int32Array {
  for (let step = 0; step < pruned.length; step++) {
    arcUp[pruned[step]] = NONE;
    if (fusedBelow[step] === NONE) continue;
    arcUp[fusedBelow[step]] = arcUp[fusedAbove[step]];
    arcUp[fusedAbove[step]] = NONE;
  }
  return arcUp;
}
