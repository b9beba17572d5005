// Finds the joints of a mesh's skeleton: its extrema, and the lowest pass between each two basins of a side.
// A pass is the higher end of an edge whose ends lead to different leaves. Higher ones join nothing that is still apart.
import { Joint, joints, Way, ways, whereabouts } from '../blocks/summary';
import { isIsolated } from '../field/mesh';
import { firstSide, JOIN, lastSide, NONE, SPLIT, vertexCount } from '../job';
import { free, keepClaims, scratch } from '../runtime/arena';
import { chunksOf, parallel } from '../runtime/team';
import { filled, GRAIN, Ints, Longs, none } from '../runtime/vector';
import { byRank, rankOf } from './basins';
import { endOf, freeEdges, visitEdges } from './edges';
import { vertexOf } from './points';

const CHUNK = 4 * GRAIN;
const BATCH = 256;
const PASSES_FOR_LEAF = 8;
/** A pass that finds no room after so many tries becomes a joint at once, which does no harm. */
const MOST_TRIES = 8;
/** Every byte is 0x7f. No pair of leaves and no height is as large. */
const EMPTY: i64 = (i64(0x7f7f7f7f) << 32) | 0x7f7f7f7f;

/** A hash table of two words a slot: the two leaves, and the height of their lowest pass so far. */
let table = none<Longs>();
let tableBits = 0;
let leafCount = none<Ints>();

function leafOf(side: i32, v: i32): i32 {
  return ways.at<Way>(v).leaves[side];
}

function isExtremum(v: i32): bool {
  return leafOf(JOIN, v) == v || leafOf(SPLIT, v) == v;
}

function countLeaves(from: i32, to: i32): void {
  let count = 0;
  for (let v = from; v < to; v++) count += i32(isExtremum(v));
  leafCount.add(0, count);
}

function addJoint(side: i32, v: i32, leaf: i32): void {
  const joint = joints.add<Joint>();
  joint.vertex = vertexOf(v);
  joint.way = v;
  joint.side = side;
  joint.leaf = leaf == NONE ? NONE : vertexOf(leaf);
}

/** A height is a rank, which on the split side is complemented. */
function addPass(pair: i64, height: i32): void {
  const side = i32(height < 0);
  const v = byRank[height ^ -side];
  addJoint(side, v, i32(pair >> 32) ^ i32(pair) ^ leafOf(side, v));
}

function pairOf(leaf: i32, otherLeaf: i32): i64 {
  return (i64(min(leaf, otherLeaf)) << 32) | i64(max(leaf, otherLeaf));
}

function slotOf(pair: i64): i32 {
  return i32(((u32(pair >> 32) * 0x85ebca6b + u32(pair)) * 0x9e3779b1) >> (32 - tableBits));
}

function offerPass(pair: i64, height: i32): void {
  for (let slot = slotOf(pair), end = slot + MOST_TRIES; slot < end; slot++) {
    let held = table[2 * slot];
    if (held == EMPTY) held = atomic.cmpxchg<i64>(table.address(2 * slot), EMPTY, pair);
    if (held != EMPTY && held != pair) continue;
    table.lower(2 * slot + 1, height);
    return;
  }
  addPass(pair, height);
}

/** Passes wait in scratch, as pair and height, so that finding them and looking them up need no branch. */
let waiting = 0;

function offerWaiting(): void {
  const list = changetype<Longs>(scratch);
  const slots = table;
  let lower = 0;
  for (let i = 0, count = waiting; i < count; i++) {
    const pair = list[2 * i];
    const height = list[2 * i + 1];
    const slot = slotOf(pair);
    list[2 * lower] = pair;
    list[2 * lower + 1] = height;
    lower += i32(slots[2 * slot] != pair) | i32(height < slots[2 * slot + 1]);
  }
  for (let i = 0; i < lower; i++) offerPass(list[2 * i], i32(list[2 * i + 1]));
  waiting = 0;
}

function listPasses(v: i32, entries: Ints, count: i32): void {
  const list = changetype<Longs>(scratch);
  const leaves = ways.words;
  const ranks = rankOf;
  let length = waiting;
  for (let side = firstSide; side <= lastSide; side++) {
    const own = leaves[2 * v + side];
    const height = ranks[v] ^ -side;
    for (let i = 0; i < count; i++) {
      const u = endOf(entries[i]);
      const other = leaves[2 * u + side];
      list[2 * length] = pairOf(own, other);
      list[2 * length + 1] = max(ranks[u] ^ -side, height);
      length += i32(own != other);
    }
  }
  waiting = length;
  if (length >= BATCH) offerWaiting();
}

function commit(): void {
  joints.reserve();
  joints.commit();
}

function examineChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    // A point in no cell has no way that could be followed.
    whereabouts[vertexOf(v)] = isIsolated(vertexOf(v)) ? NONE : v;
    // The other side's leaves are kept too: one of them is the root of a lone merge tree.
    if (isExtremum(v)) addJoint(firstSide, v, NONE);
    visitEdges(v, listPasses);
  }
  offerWaiting();
  commit();
}

function collectChunk(from: i32, to: i32): void {
  for (let slot = from; slot < to; slot++) {
    const pair = table[2 * slot];
    if (pair != EMPTY) addPass(pair, i32(table[2 * slot + 1]));
  }
  commit();
}

function nameLeaves(from: i32, to: i32): void {
  for (let i = from; i < to; i++) ways.words[i] = vertexOf(ways.words[i]);
}

export function findPasses(): void {
  leafCount = filled<i32>(1, 0);
  parallel(vertexCount, CHUNK, countLeaves);
  tableBits = min(26, 64 - i32(clz(PASSES_FOR_LEAF * i64(leafCount[0]))));
  const slots = (1 << tableBits) + MOST_TRIES;
  table = filled<i64>(2 * slots, 0x7f);
  joints.expect(chunksOf(vertexCount, CHUNK) + chunksOf(slots, CHUNK));
  parallel(vertexCount, CHUNK, examineChunk);
  parallel(slots, CHUNK, collectChunk);
  const claims = keepClaims();
  parallel(2 * vertexCount, CHUNK, nameLeaves);
  free(table);
  free(rankOf);
  free(byRank);
  freeEdges();
  joints.gather();
  free(claims);
}
