import { valueAt } from '../src/field/field.ts';

const STEPS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [-1, 1, 0],
  [-1, 0, 1],
  [0, 1, 1],
  [-1, 1, 1],
];

const FULL = Array.from({ length: 13 }, (_, i) => [1, 3, 9].map((step) => (Math.floor((14 + i) / step) % 3) - 1));
const STEPS_OF = { triangulation: STEPS, faces: STEPS.slice(0, 3), full: FULL };

/** An index along an axis, brought back into the grid if that axis is periodic. */
export const wrapped = ({ dims, periodic = '' }, axis, index) =>
  periodic.includes('xyz'[axis]) ? ((index % dims[axis]) + dims[axis]) % dims[axis] : index;

/** Every vertex's neighbours, straight from the definition. */
export function neighbourLists(field, connectivity = 'triangulation') {
  const lists = Array.from({ length: field.values.length }, () => []);
  const join = (a, b) => a !== b && lists[a].push(b) && lists[b].push(a);
  if (field.kind === 'mesh') {
    for (const [cells, size] of [
      [field.tetrahedra, 4],
      [field.triangles, 3],
      [field.lines, 2],
    ])
      for (let c = 0; c < cells.length; c += size)
        for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) join(cells[c + i], cells[c + j]);
    return lists;
  }
  const [nx, ny, nz] = field.dims;
  for (let v = 0; v < lists.length; v++)
    for (const [dx, dy, dz] of STEPS_OF[connectivity]) {
      const [x, y, z] = [(v % nx) + dx, (Math.floor(v / nx) % ny) + dy, Math.floor(v / nx / ny) + dz].map(
        (index, axis) => wrapped(field, axis, index),
      );
      if (x >= 0 && x < nx && y >= 0 && y < ny && z < nz) join(v, x + nx * (y + ny * z));
    }
  return lists;
}

/** The merge tree over every vertex, visiting them in `order`. */
function sweep(order, neighbours) {
  const parent = order.map(() => -1);
  const children = order.map(() => new Set());
  const set = order.map(() => -1);
  const find = (v) => {
    for (; set[v] !== v; v = set[v]) set[v] = set[set[v]];
    return v;
  };
  for (const v of order) {
    set[v] = v;
    for (const u of neighbours[v]) {
      const newest = set[u] < 0 ? v : find(u);
      if (newest === v) continue;
      set[newest] = parent[newest] = v;
      children[v].add(newest);
    }
  }
  return { parent, children };
}

function remove({ parent, children }, v) {
  children[parent[v]]?.delete(v);
  for (const child of children[v]) {
    parent[child] = parent[v];
    children[parent[v]]?.add(child);
  }
  children[v].clear();
}

function combine(join, split) {
  const edges = [];
  const todo = [...join.parent.keys()];
  while (todo.length) {
    const v = todo.pop();
    if (join.children[v].size + split.children[v].size !== 1) continue;
    const minimum = join.children[v].size === 0;
    const next = (minimum ? join : split).parent[v];
    edges.push(minimum ? [v, next] : [next, v]);
    remove(join, v);
    remove(split, v);
    todo.push(next);
  }
  return edges;
}

/** The textbook algorithm, written for clarity: what every result is compared with. */
export function referenceTree(field, kind, connectivity = 'triangulation') {
  const missing = Array.from(field.values.keys(), (v) => Number.isNaN(valueAt(field, v)));
  const value = missing.map((is, v) => (is ? (kind === 'join' ? Infinity : -Infinity) : field.values[v]));
  const order = [...value.keys()].sort((a, b) => (value[a] < value[b] ? -1 : value[a] > value[b] ? 1 : a - b));
  const neighbours = neighbourLists(field, connectivity);
  const [join, split] = [sweep(order, neighbours), sweep(order.toReversed(), neighbours)];
  const edges =
    kind === 'contour'
      ? combine(join, split)
      : (kind === 'join' ? join : split).parent.flatMap((p, v) => (p < 0 ? [] : [kind === 'join' ? [v, p] : [p, v]]));

  const [above, below] = [value.map(() => []), value.map(() => [])];
  for (const [low, high] of edges) {
    above[low].push(high);
    below[high].push(low);
  }
  const regular = (v) => above[v].length === 1 && below[v].length === 1;
  const arcs = edges
    .filter(([low]) => !regular(low))
    .map(([down, next]) => {
      const inside = [];
      for (; regular(next); next = above[next][0]) inside.push(next);
      return { down, up: next, inside };
    })
    .sort((a, b) => a.down - b.down || a.up - b.up);

  const labels = new Int32Array(value.length).fill(-1);
  const [arcsAbove, arcsBelow] = [value.map(() => []), value.map(() => [])];
  arcs.forEach(({ down, up, inside }, arc) => {
    for (const v of inside) labels[v] = arc;
    arcsAbove[down].push(arc);
    arcsBelow[up].push(arc);
  });
  const nodes = [...value.keys()].filter((v) => arcsAbove[v].length + arcsBelow[v].length > 0);
  for (const v of nodes) {
    const [ups, downs] = [arcsAbove[v], arcsBelow[v]];
    labels[v] = ups.length === 1 ? ups[0] : downs.length === 1 ? downs[0] : Math.min(...ups, ...downs);
  }
  const index = new Map(nodes.map((v, i) => [v, i]));
  return {
    kind,
    nodeVertex: Int32Array.from(nodes),
    arcDown: Int32Array.from(arcs, ({ down }) => index.get(down)),
    arcUp: Int32Array.from(arcs, ({ up }) => index.get(up)),
    labels: labels.map((label, v) => (missing[v] ? -1 : label)),
  };
}
