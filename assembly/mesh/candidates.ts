// Keeps the vertices that can be nodes: extrema, and those from which paths reach two different extrema of one side.
// Each chunk of vertices leaves a list of records, in the order of their ids:
//
//   vertex | for each side of the job:  count | the extrema reached, one at least
//
// An extremum has the count 0, followed by its own number.
import { meshFirst, meshNeighbours, placeOf } from '../field/mesh';
import { precedes } from '../field/order';
import { firstSide, JOIN, lastSide, vertexCount } from '../job';
import { claim, free, keepClaims } from '../runtime/arena';
import { chunksOf, grainOf, parallel } from '../runtime/team';
import { GRAIN, Ints, none, Vector, vector } from '../runtime/vector';
import { basinsOf, extremumOf } from './extrema';
import { clearLinkTable, keepOneOfEachPart } from './link';

/** A repeated extremum is harmless, so a vertex with very many looks for repeats only this far back. */
const REPEATS_SOUGHT = 8;
/** The words of a record besides one for each neighbour. */
const RECORD_OVERHEAD = 5;

/** The address of each chunk's records. */
export let chunkRecords = none<Vector<usize>>();
/** How many records each chunk has, with room at the end for the total. */
export let chunkCounts = none<Ints>();

// The current chunk's records, before their size is known.
let draft = none<Ints>();
let draftCapacity = 0;
let words = 0;
let records = 0;

/** Adds `extremum` to the list whose count is at `head`. */
function note(head: i32, extremum: i32): void {
  const count = draft[head];
  for (let i = max(1, count - REPEATS_SOUGHT); i <= count; i++) if (draft[head + i] == extremum) return;
  draft[head] = count + 1;
  draft[head + count + 1] = extremum;
}

/** Completes a list that may be empty, and returns the position after it. */
function closeList(head: i32, side: i32, v: i32): i32 {
  if (draft[head] == 0) draft[head + 1] = extremumOf(basinsOf(side), v);
  return head + 1 + max(draft[head], 1);
}

function keep(v: i32, end: i32): void {
  draft[words] = v;
  words = end;
  records++;
}

function examineMeshVertex(v: i32): void {
  const place = placeOf(v);
  const first = meshFirst[v];
  const degree = meshFirst[v + 1] - first;
  // The neighbours are sorted into the draft's far end: the lower first, the upper last.
  const sorted = changetype<Vector<i32>>(draft.address(draftCapacity - degree));
  let lower = 0;
  for (let i = 0; i < degree; i++) {
    const u = meshNeighbours[first + i];
    const isLower = precedes(placeOf(u), u, place, v);
    sorted[select<i32>(lower, degree - 1 - i + lower, isLower)] = u;
    lower += i32(isLower);
  }
  let wanted = lower == 0 || lower == degree;
  let head = words + 1;
  for (let side = firstSide; side <= lastSide; side++) {
    const basins = basinsOf(side);
    const list = changetype<Vector<i32>>(sorted.address(side == JOIN ? 0 : lower));
    let count = side == JOIN ? lower : degree - lower;
    let differing = 0;
    for (let i = 1; i < count; i++) differing |= basins[list[i]] ^ basins[list[0]];
    count = differing ? keepOneOfEachPart(list, count) : min(count, 1);
    draft[head] = 0;
    for (let i = 0; i < count; i++) note(head, extremumOf(basins, list[i]));
    wanted = wanted || draft[head] > 1;
    head = closeList(head, side, v);
  }
  if (wanted) keep(v, head);
}

function examineChunk(from: i32, to: i32): void {
  const neighbours = 2 * (meshFirst[to] - meshFirst[from]);
  const room = neighbours + (to - from) * RECORD_OVERHEAD;
  if (room > draftCapacity) {
    draftCapacity = room + room / 4;
    draft = changetype<Vector<i32>>(claim(u64(draftCapacity) << 2));
  }
  words = records = 0;
  for (let v = from; v < to; v++) examineMeshVertex(v);

  const chunk = from / grainOf(GRAIN);
  chunkCounts[chunk] = records;
  if (records == 0) return;
  chunkRecords[chunk] = claim(u64(words) << 2);
  memory.copy(chunkRecords[chunk], draft.address(0), words << 2);
}

/** Returns the block that holds the records. */
export function findCandidates(): usize {
  clearLinkTable();
  const chunks = chunksOf(vertexCount, GRAIN);
  chunkRecords = vector<usize>(chunks);
  chunkCounts = vector<i32>(chunks + 1);
  draftCapacity = 0;
  parallel(vertexCount, GRAIN, examineChunk);
  const block = keepClaims();
  free(meshNeighbours);
  return block;
}
