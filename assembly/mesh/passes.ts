// Finds the joints of a mesh's skeleton: its extrema, and the lowest pass between each two basins of a side.
// A pass is the higher end of an edge whose ends lead to different leaves. Higher ones join nothing that is still apart.
import { Joint, joints, Way, ways, whereabouts } from '../blocks/summary';
import { isIsolated } from '../field/mesh';
import { firstSide, JOIN, lastSide, NONE, SPLIT, vertexCount } from '../job';
import { free, keepClaims } from '../runtime/arena';
import { chunksOf, grainOf, parallel } from '../runtime/team';
import { filled, GRAIN, Ints, Longs, none } from '../runtime/vector';
import { byRank, rankOf } from './basins';
import { endOf, freeEdges, visitEdges } from './edges';

const CHUNK = 4 * GRAIN;
const PASSES_FOR_LEAF = 16;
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
  joint.vertex = joint.way = v;
  joint.side = side;
  joint.leaf = leaf;
}

function addPass(side: i32, height: i32, leaf: i32, otherLeaf: i32): void {
  const v = byRank[height ^ -side];
  addJoint(side, v, leaf ^ otherLeaf ^ leafOf(side, v));
}

function offerPass(side: i32, height: i32, leaf: i32, otherLeaf: i32): void {
  const pair = (i64(min(leaf, otherLeaf)) << 32) | i64(max(leaf, otherLeaf));
  const first = i32(((u32(pair >> 32) * 0x85ebca6b + u32(pair)) * 0x9e3779b1) >> (32 - tableBits));
  for (let slot = first; slot < first + MOST_TRIES; slot++) {
    let held = table[2 * slot];
    if (held == EMPTY) held = atomic.cmpxchg<i64>(table.address(2 * slot), EMPTY, pair);
    if (held != EMPTY && held != pair) continue;
    table.lower(2 * slot + 1, height);
    return;
  }
  addPass(side, height, leaf, otherLeaf);
}

function offerPasses(v: i32, entries: Ints, count: i32): void {
  const leaves = ways.words;
  for (let side = firstSide; side <= lastSide; side++) {
    const own = leaves[2 * v + side];
    let crossing = 0;
    for (let i = 0; i < count; i++) crossing |= i32(leaves[2 * endOf(entries[i]) + side] != own) << i;
    for (; crossing; crossing &= crossing - 1) {
      const u = endOf(entries[ctz(crossing)]);
      offerPass(side, max(rankOf[u] ^ -side, rankOf[v] ^ -side), own, leaves[2 * u + side]);
    }
  }
}

function commit(task: i32): void {
  joints.reserve(task);
  joints.commit(task);
}

function examineChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    // A point in no cell has no way that could be followed.
    whereabouts[v] = isIsolated(v) ? NONE : v;
    // The other side's leaves are kept too: one of them is the root of a lone merge tree.
    if (isExtremum(v)) addJoint(firstSide, v, NONE);
    visitEdges(v, offerPasses);
  }
  commit(from / grainOf(CHUNK));
}

function collectChunk(from: i32, to: i32): void {
  for (let slot = from; slot < to; slot++) {
    const pair = table[2 * slot];
    const height = i32(table[2 * slot + 1]);
    if (pair != EMPTY) addPass(i32(height < 0), height, i32(pair >> 32), i32(pair));
  }
  commit(chunksOf(vertexCount, CHUNK) + from / grainOf(CHUNK));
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
  free(table);
  free(rankOf);
  free(byRank);
  freeEdges();
  joints.gather();
  free(claims);
}
