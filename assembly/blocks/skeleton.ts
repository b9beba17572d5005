// Joins the blocks' kept paths into the small graph of the second level. Blocks meet at the vertices that they share.
// A leaf of one block that has a lower neighbour in another is no leaf here.
import { edgesOf, openSmallGraph } from '../ftc/graph';
import { mergeTreeOf } from '../ftc/merge-tree';
import { firstSide, lastSide, NONE } from '../job';
import { free } from '../runtime/arena';
import { prefixSum } from '../runtime/scan';
import { apart, parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { VertexSet } from '../runtime/vertex-set';
import { Joint, joints, Way, ways } from './summary';

let vertices = none<VertexSet>();
let side = 0;
/** How many edges of each vertex are written. */
let written = none<Ints>();

function addVertices(from: i32, to: i32): void {
  for (let i = from; i < to; i++) vertices.add(joints.at<Joint>(i).vertex);
}

function renumberWays(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const leaves = ways.at<Way>(i).leaves;
    for (let s = firstSide; s <= lastSide; s++) leaves[s] = vertices.indexOf(leaves[s]);
  }
}

function renumberJoints(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const joint = joints.at<Joint>(i);
    joint.vertex = vertices.indexOf(joint.vertex);
    if (joint.leaf != NONE) joint.leaf = vertices.indexOf(joint.leaf);
  }
}

function supposeLeaves(from: i32, to: i32): void {
  for (let g = from; g < to; g++) edgesOf(side).extremum[g] = g;
}

/** Counts so many edges at a vertex. Once there is room, returns where they are to be written, and before that NONE. */
function makeRoom(g: i32, count: i32): i32 {
  const first = edgesOf(side).first;
  // Edges that are all of a vertex's need no atomic addition, which takes most of the time here.
  if (exists(written)) return first[g + 1] - first[g] == count ? first[g] : first[g] + written.add(g, count);
  first.add(g, count);
  return NONE;
}

function leafOfJoint(i: i32): i32 {
  return ways.at<Way>(joints.at<Joint>(i).way).leaves[side];
}

/** Whether a joint has edges on this side. */
function isLinked(i: i32): bool {
  const joint = joints.at<Joint>(i);
  return joint.side == side && joint.vertex != inline.always(leafOfJoint(i));
}

/** Joints whose edges lead to one leaf, where `at` is the room for them. */
function linkJoints(from: i32, to: i32, leaf: i32, at: i32): void {
  const list = edgesOf(side).neighbours;
  for (let i = from; i < to; i++) {
    if (!inline.always(isLinked(i))) continue;
    const g = joints.at<Joint>(i).vertex;
    const other = joints.at<Joint>(i).leaf;
    const own = inline.always(makeRoom(g, 1 + i32(other != NONE)));
    const back = other == NONE ? NONE : inline.always(makeRoom(other, 1));
    if (at == NONE) continue;
    list[at++] = g;
    list[own] = leaf;
    if (other == NONE) continue;
    list[own + 1] = other;
    list[back] = g;
  }
}

/** Most of a block's joints lead to one leaf. Threads would fight over its count, so they take such runs at once. */
function addEdges(from: i32, to: i32): void {
  for (let i = from; i < to; ) {
    if (!inline.always(isLinked(i))) {
      i++;
      continue;
    }
    const start = i;
    const leaf = inline.always(leafOfJoint(i));
    let count = 0;
    for (; i < to; i++) {
      if (!inline.always(isLinked(i))) continue;
      if (inline.always(leafOfJoint(i)) != leaf) break;
      count++;
    }
    linkJoints(start, i, leaf, inline.always(makeRoom(leaf, count)));
  }
}

function findExtrema(from: i32, to: i32): void {
  const extremum = edgesOf(side).extremum;
  for (let i = from; i < to; i++) {
    const leaf = inline.always(leafOfJoint(i));
    const g = joints.at<Joint>(i).vertex;
    if (leaf != g) extremum[g] = leaf;
  }
}

function countEdges(from: i32, to: i32): void {
  findExtrema(from, to);
  addEdges(from, to);
}

export function buildSkeleton(): void {
  vertices = VertexSet.create();
  apart(joints.count, addVertices);
  vertices.number();
  parallel(ways.count, GRAIN, renumberWays);
  parallel(joints.count, GRAIN, renumberJoints);
  vertices.keepOnlyMembers();
  const size = vertices.members.length;
  openSmallGraph(vertices.members);
  for (side = firstSide; side <= lastSide; side++) {
    const edges = edgesOf(side);
    edges.first = filled<i32>(size + 1, 0);
    edges.extremum = vector<i32>(size);
    parallel(size, GRAIN, supposeLeaves);
    written = none<Ints>();
    apart(joints.count, countEdges);
    edges.neighbours = vector<i32>(prefixSum(edges.first));
    written = filled<i32>(size, 0);
    apart(joints.count, addEdges);
    free(written);
  }
  free(joints.words);
}

function lengthenChunk(from: i32, to: i32): void {
  for (let s = firstSide; s <= lastSide; s++) {
    const tree = mergeTreeOf(s);
    for (let i = from; i < to; i++) {
      const leaves = ways.at<Way>(i).leaves;
      const path = tree.owner[leaves[s]] - 1;
      // A point in no cell is on no path.
      leaves[s] = path < 0 ? NONE : tree.leaves[path];
    }
  }
}

/** Once the merge trees have grown: moves the ends of the ways from the blocks' leaves on to leaves of the field. */
export function lengthenWays(): void {
  parallel(ways.count, GRAIN, lengthenChunk);
}
