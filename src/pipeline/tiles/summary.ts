// Reduces the tree of a part of the field to what the rest needs to know of it, and notes where all else hangs on that.
import type { Field, Mesh } from '../../field/field.ts';
import { type Samples, sampleType } from '../../field/samples.ts';
import { countBelow, distinct } from '../../tree/nodes.ts';
import type { Arena } from './arena.ts';
import { type Kept, keepPeaks, type Pruning } from './peaks.ts';
import { isAbove, keyAt, NONE, type Rooted } from './rooted.ts';

/** A graph over the ports, the peaks that may survive, the saddles between them and the root, with their merge tree. */
export interface Graph {
  /** In the whole grid, ascending. */
  ids: Float64Array;
  values: Samples;
  /** Pairs of indices. */
  lines: Uint32Array;
}

/**
 * A vertex is connected to its arc's `mark`, a vertex of the graph, down from its own level or that of the arc's
 * `vertex`, whichever is lower. Above that level it reaches no vertex of the graph.
 */
export interface Hanging {
  mark: Int32Array;
  vertex: Int32Array;
}

export interface Reduced extends Kept {
  /** The part's own vertices that make up the graph, ascending. */
  vertices: Int32Array;
  lines: Uint32Array;
  hanging: Hanging;
}

const higher = ({ field, sign }: Rooted, a: number, b: number): number =>
  a === NONE || isAbove(sign, keyAt(field, sign, b), b, keyAt(field, sign, a), a) ? b : a;

/** Gives each arc its highest port. */
function markPorts(rooted: Rooted, ports: Int32Array, best: Int32Array): void {
  const { labels } = rooted;
  for (let i = 0; i < ports.length; i++) best[labels[ports[i]]] = higher(rooted, best[labels[ports[i]]], ports[i]);
}

/** Makes `best` the highest mark on each arc or above it. `marked` counts the arcs just above that have one. */
function passMarksDown(rooted: Rooted, best: Int32Array, marked: Int32Array): void {
  const { parent, order } = rooted;
  for (let i = 0; i < order.length - 1; i++) {
    const arc = order[i];
    if (best[arc] === NONE) continue;
    marked[parent[arc]]++;
    best[parent[arc]] = higher(rooted, best[parent[arc]], best[arc]);
  }
}

/** An edge from each mark to the highest above it keeps the tree. Returns how many ends it has written. */
function joinMarks(
  { labels, top, parent }: Rooted,
  ports: Int32Array,
  best: Int32Array,
  marked: Int32Array,
  lines: Uint32Array,
): number {
  const root = top.length - 1;
  let ends = 0;
  for (let i = 0; i < ports.length; i++) ends = addLine(lines, ends, ports[i], best[labels[ports[i]]]);
  for (let arc = 0; arc < root; arc++)
    if (best[arc] !== NONE && (marked[parent[arc]] > 1 || parent[arc] === root))
      ends = addLine(lines, ends, top[parent[arc]], best[arc]);
  return ends;
}

function addLine(lines: Uint32Array, ends: number, low: number, high: number): number {
  if (low === high) return ends;
  lines[ends] = low;
  lines[ends + 1] = high;
  return ends + 2;
}

/** The arrays of the result are in `arena`. */
export function reduceTree(rooted: Rooted, ports: Int32Array, pruning: Pruning, arena: Arena): Reduced {
  const { top } = rooted;
  const best = arena.filled(top.length, NONE);
  markPorts(rooted, ports, best);
  const kept = arena.scope(() => keepPeaks(rooted, best, pruning, arena));
  const marked = arena.filled(top.length, 0);
  passMarksDown(rooted, best, marked);
  const lines = arena.take('uint32', 2 * (ports.length + top.length));
  const ends = joinMarks(rooted, ports, best, marked, lines);
  const vertices = renumber(lines.subarray(0, ends), top[top.length - 1], rooted.labels.length, arena);
  return { vertices, lines: lines.subarray(0, ends), hanging: hang(rooted, best, vertices, arena), ...kept };
}

function bitCount(word: number): number {
  const twos = word - ((word >>> 1) & 0x55555555);
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Lists the root and the lines' ends, which are among so many vertices, and turns those ends into indices of the list. */
function renumber(lines: Uint32Array, root: number, count: number, arena: Arena): Int32Array {
  const vertices = arena.take('int32', lines.length + 1);
  const [bits, before] = [0, 1].map(() => arena.filled((count >> 5) + 1, 0));
  bits[root >> 5] = 1 << root;
  setBits(bits, lines);
  const listed = listBits(bits, before, vertices);
  rankBits(bits, before, lines);
  return vertices.subarray(0, listed);
}

function setBits(bits: Int32Array, lines: Uint32Array): void {
  for (let i = 0; i < lines.length; i++) bits[lines[i] >> 5] |= 1 << lines[i];
}

function listBits(bits: Int32Array, before: Int32Array, vertices: Int32Array): number {
  let listed = 0;
  for (let word = 0; word < bits.length; word++) {
    before[word] = listed;
    for (let left = bits[word]; left; left &= left - 1) vertices[listed++] = 32 * word + 31 - Math.clz32(left & -left);
  }
  return listed;
}

function rankBits(bits: Int32Array, before: Int32Array, lines: Uint32Array): void {
  for (let i = 0; i < lines.length; i++)
    lines[i] = before[lines[i] >> 5] + bitCount(bits[lines[i] >> 5] & ~(-1 << lines[i]));
}

function hang({ top, parent, order }: Rooted, best: Int32Array, vertices: Int32Array, arena: Arena): Hanging {
  const mark = arena.take('int32', top.length);
  const vertex = arena.take('int32', top.length);
  // Made first: V8 compiles the loop as it runs, and drops that code on reaching a line that has not run yet.
  const hanging = { mark, vertex };
  const root = top.length - 1;
  // The root's arc holds its vertex alone, which is its own mark. Every arc above it has a mark, as `keepPeaks` ensures.
  best[root] = vertex[root] = top[root];
  mark[root] = countBelow(vertices, top[root]);
  for (let i = root - 1; i >= 0; i--) {
    const arc = order[i];
    const below = parent[arc];
    const isNew = best[arc] !== NONE && best[arc] !== best[below];
    mark[arc] = isNew ? countBelow(vertices, best[arc]) : mark[below];
    vertex[arc] = best[arc] === NONE ? vertex[below] : top[arc];
  }
  return hanging;
}

/** The graph of a reduced tree, in `arena`. */
export function graphOf(field: Field, reduced: Reduced, idOf: (vertex: number) => number, arena: Arena): Graph {
  const { vertices, lines } = reduced;
  const ids = arena.take('float64', vertices.length);
  const values = arena.take(sampleType(field.values), vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    ids[i] = idOf(vertices[i]);
    values[i] = field.values[vertices[i]];
  }
  return { ids, values, lines };
}

/** The ids of all the lists, once each and ascending, and where each list's lie among them. */
export function uniteIds(lists: Float64Array[], arena: Arena): { ids: Float64Array; places: Int32Array[] } {
  const total = lists.reduce((sum, { length }) => sum + length, 0);
  const all = arena.take('float64', total);
  const found = arena.take('int32', total);
  let at = 0;
  const places = lists.map((list) => {
    all.set(list, at);
    at += list.length;
    return found.subarray(at - list.length, at);
  });
  const ids = distinct(all.sort());
  for (const [which, list] of lists.entries()) findAmong(ids, list, places[which]);
  return { ids, places };
}

/** Both lists ascend. */
function findAmong(ids: Float64Array, list: Float64Array, places: Int32Array): void {
  for (let i = 0, place = 0; i < list.length; i++) {
    while (ids[place] < list[i]) place++;
    places[i] = place;
  }
}

/** What names a field, and says which of its values are missing. */
export type MeshLike = Pick<Field, 'name' | 'missingValues' | 'floor' | 'ceiling'>;

/** For the engine, which needs no positions. */
export function linesAsMesh(like: MeshLike, values: Samples, lines: Uint32Array): Mesh {
  const none = new Uint32Array();
  return { ...like, kind: 'mesh', values, points: new Float32Array(), tetrahedra: none, triangles: none, lines };
}

export interface United {
  mesh: Mesh;
  ids: Float64Array;
  /** The mesh's vertex for each vertex of each graph. */
  places: Int32Array[];
}

function addGraph(graph: Graph, place: Int32Array, values: Samples, lines: Uint32Array): void {
  for (let i = 0; i < place.length; i++) values[place[i]] = graph.values[i];
  for (let i = 0; i < graph.lines.length; i++) lines[i] = place[graph.lines[i]];
}

export function uniteGraphs(graphs: Graph[], like: MeshLike, arena: Arena): United {
  const lists = graphs.map(({ ids }) => ids);
  const { ids, places } = uniteIds(lists, arena);
  const values = arena.take(sampleType(graphs[0].values), ids.length);
  const ends = graphs.reduce((sum, graph) => sum + graph.lines.length, 0);
  const lines = arena.take('uint32', ends);
  let at = 0;
  for (const [which, graph] of graphs.entries()) {
    addGraph(graph, places[which], values, lines.subarray(at));
    at += graph.lines.length;
  }
  return { mesh: linesAsMesh(like, values, lines), ids, places };
}
