// Reduces a rooted tree to a graph over its marks, which are its ports and kept peaks, and notes where all else hangs
// on that. src/pipeline/tiles/summary.ts fills and reads the arrays.
import { Bytes, Ints, none } from '../runtime/vector';
import { array, clear } from '../tree/memory';
import { addMember, indexOfMember, numberMembers, openMembers } from './members';
import { keyOf, NONE } from './order';
import { findBranches } from './peaks';
import { isHigher, key, order, parent, root, top } from './rooted';

/** Each port's arc. The ports' vertices and values follow the arcs' in `top` and `key`. */
export let portArc = none<Ints>();
let ports = 0;
/** For each arc, the highest mark on it or above it, as an entry of `top`; or NONE. */
let best = none<Ints>();

/** The graph: its vertices, ascending, and the ends of its lines as indices of those. */
export let vertices = none<Ints>();
export let vertexCount = 0;
export let lines = none<Ints>();
export let lineEnds = 0;
/** See `Hanging` in src/pipeline/tiles/summary.ts. */
export let hangingMark = none<Ints>();
export let hangingVertex = none<Ints>();

export function reservePorts(count: i32): void {
  ports = count;
  portArc = array<i32>(count);
  best = array<i32>(root + 1);
}

function offer(arc: i32, mark: i32): void {
  if (best[arc] == NONE || inline.always(isHigher(mark, best[arc]))) best[arc] = mark;
}

/** Gives each arc its highest port, and pairs the peaks with their saddles. */
export function markPorts(): void {
  memory.fill(best.address(0), u8(NONE), usize(root + 1) << 2);
  for (let port = 0; port < ports; port++) {
    const mark = root + 1 + port;
    key[mark] = keyOf(key[mark]);
    offer(portArc[port], mark);
  }
  findBranches(best);
}

/** Lists the arcs that have a mark on or above them, but the root's. `markedAbove` counts those just above each arc, up to 2. */
function passMarksDown(marked: Ints, markedAbove: Bytes): i32 {
  let count = 0;
  for (let i = 0; i < root; i++) {
    const arc = order[i];
    if (best[arc] == NONE) continue;
    marked[count++] = arc;
    markedAbove[parent[arc]] = u8(min(markedAbove[parent[arc]] + 1, 2));
    inline.always(offer(parent[arc], best[arc]));
  }
  return count;
}

function addLine(low: i32, high: i32): void {
  if (top[low] == top[high]) return;
  lines[lineEnds++] = top[low];
  lines[lineEnds++] = top[high];
}

/** A line from each mark to the highest above it keeps the tree. */
function joinMarks(marked: Ints, count: i32, markedAbove: Bytes): void {
  lines = array<i32>(2 * (ports + count));
  lineEnds = 0;
  for (let port = 0; port < ports; port++) addLine(root + 1 + port, best[portArc[port]]);
  for (let i = 0; i < count; i++) {
    const below = parent[marked[i]];
    if (markedAbove[below] > 1 || below == root) addLine(below, best[marked[i]]);
  }
  addMember(top[root]);
  for (let end = 0; end < lineEnds; end++) inline.always(addMember(lines[end]));
  vertices = array<i32>(lineEnds + 1);
  vertexCount = numberMembers(vertices);
  for (let end = 0; end < lineEnds; end++) lines[end] = inline.always(indexOfMember(lines[end]));
}

/** An arc without a mark hangs where its parent does. Each arc just above the root has one, as `keepPeaks` ensures. */
function hang(marked: Ints, count: i32): void {
  const mark = hangingMark;
  const vertex = hangingVertex;
  // The root's arc holds its vertex alone, which is its own mark.
  mark[root] = indexOfMember(top[root]);
  vertex[root] = top[root];
  for (let i = 0; i < count; i++) {
    mark[marked[i]] = inline.always(indexOfMember(top[best[marked[i]]]));
    vertex[marked[i]] = top[marked[i]];
  }
  for (let i = root - 1; i >= 0; i--) {
    const arc = order[i];
    const from = select<i32>(parent[arc], arc, best[arc] == NONE);
    mark[arc] = mark[from];
    vertex[arc] = vertex[from];
  }
}

/** Call after `keepPeaks`. The part has so many vertices. */
export function reduceTree(count: i32): void {
  hangingMark = array<i32>(root + 1);
  hangingVertex = array<i32>(root + 1);
  const marked = array<i32>(root + 1);
  const markedAbove = array<u8>(root + 1);
  clear(markedAbove, root + 1);
  openMembers(count);
  const markedArcs = passMarksDown(marked, markedAbove);
  joinMarks(marked, markedArcs, markedAbove);
  hang(marked, markedArcs);
}
