// Joins the blocks' kept paths into the small graph of the second level. Blocks meet at the vertices that they share.
// A leaf of one block that has a lower neighbour in another is no leaf here.
import { edgesOf, openSmallGraph } from '../ftc/graph';
import { mergeTreeOf } from '../ftc/merge-tree';
import { firstSide, lastSide, NONE } from '../job';
import { free } from '../runtime/arena';
import { prefixSum } from '../runtime/scan';
import { parallel } from '../runtime/team';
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

/** Counts the edge, or once there is room writes it. */
function addHalfEdge(g: i32, other: i32): void {
  const edges = edgesOf(side);
  if (exists(written)) edges.neighbours[edges.first[g] + written.add(g, 1)] = other;
  else edges.first.add(g, 1);
}

function addEdges(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const joint = joints.at<Joint>(i);
    const g = joint.vertex;
    const leaf = ways.at<Way>(joint.way).leaves[side];
    if (leaf == g) continue;
    edgesOf(side).extremum[g] = leaf;
    if (joint.side != side) continue;
    addHalfEdge(g, leaf);
    addHalfEdge(leaf, g);
    if (joint.leaf == NONE) continue;
    addHalfEdge(g, joint.leaf);
    addHalfEdge(joint.leaf, g);
  }
}

export function buildSkeleton(): void {
  vertices = VertexSet.create();
  parallel(joints.count, GRAIN, addVertices);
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
    parallel(joints.count, GRAIN, addEdges);
    edges.neighbours = vector<i32>(prefixSum(edges.first));
    written = filled<i32>(size, 0);
    parallel(joints.count, GRAIN, addEdges);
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
