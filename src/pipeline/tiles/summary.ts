// Reduces the tree of a part of the field to what the rest needs to know of it, and notes where all else hangs on that.
import type { Field, Mesh } from '../../field/field.ts';
import { type Samples, sampleType } from '../../field/samples.ts';
import type { Tree } from '../../field/tree.ts';
import { fillValuesAt, gather } from '../../field/values.ts';
import { distinct } from '../../tree/nodes.ts';
import type { Arena } from './arena.ts';
import type { TileJob } from './job.ts';
import { startRooted } from './rooted.ts';

export interface Pruning {
  /** Branches lower than this are dropped. */
  threshold: number;
  /** Raises the threshold as far as leaves this many branches. */
  keep?: number;
  /** Set where islands are measured from their lowest sample. Those may be lower than they seem, and do not count. */
  doubtsIslands: boolean;
  /** The lowest and highest finite key of the part; the wrong way round if it has none. */
  keys: readonly [number, number];
  /** What infinite and missing keys count as in the whole field. Infinite where that is not known yet. */
  ends: readonly [number, number];
}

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

export interface Reduced {
  /** The part's own vertices that make up the graph, ascending. */
  vertices: Int32Array;
  lines: Uint32Array;
  hanging: Hanging;
  /** The threshold that it went by, and how many of the branches are sure to stay. */
  threshold: number;
  final: number;
}

/** Changes the tree's labels as `startRooted` does. The arrays of the result are in the job's arena. */
export function reduceTree(job: TileJob, field: Field, tree: Tree, ports: Int32Array, pruning: Pruning): Reduced {
  const { keep, doubtsIslands, keys, ends } = pruning;
  const arcs = tree.arcUp.length + 1;
  const { run } = startRooted(job.kernel, field, tree, ports.length);
  const given = job.kernel.start(() => run.reservePorts(ports.length));
  given.ints('top', arcs + ports.length).set(ports, arcs);
  fillValuesAt(field, ports, given.floats('key', arcs + ports.length).subarray(arcs));
  gather(tree.labels, ports, given.ints('portArc', ports.length));
  let { threshold } = pruning;
  const { ints, number } = job.kernel.start(() => {
    run.markPorts();
    run.setKeyRanges(...keys, ...ends);
    if (keep) threshold = run.raiseThreshold(threshold, keep, doubtsIslands);
    run.keepPeaks(threshold, field.values instanceof Float32Array || field.values instanceof Float64Array);
    run.reduceTree(tree.labels.length);
  });
  const take = (name: string, length: number): Int32Array => job.arena.copyOf(ints(name, length));
  const lines = take('lines', number('lineEnds'));
  return {
    vertices: take('vertices', number('vertexCount')),
    lines: new Uint32Array(lines.buffer, lines.byteOffset, lines.length),
    hanging: { mark: take('hangingMark', arcs), vertex: take('hangingVertex', arcs) },
    threshold,
    final: number('finalBranches'),
  };
}

/** The graph of a reduced tree, in `arena`. Its vertices have these `ids`. */
export function graphOf(field: Field, { vertices, lines }: Reduced, ids: Float64Array, arena: Arena): Graph {
  const values = arena.take(sampleType(field.values), vertices.length);
  gather(field.values, vertices, values);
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
