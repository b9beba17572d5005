// Puts the tree in its canonical form: nodes by vertex id, arcs by their lower and then their upper node.
import { fieldVertexOf } from '../ftc/graph';
import { listedNodes, listingOf, nodeCount } from '../ftc/nodes';
import { Paths } from '../ftc/paths';
import { NONE } from '../job';
import { free, mark, release } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';

export let nodeVertex = none<Ints>();
/** The label of each node's own vertex. */
export let nodeLabel = none<Ints>();
export let arcDown = none<Ints>();
export let arcUp = none<Ints>();
/** The number of the arc above each slot of the tree's paths. */
export let arcAbove = none<Ints>();

let tree = none<Paths>();
// Until they are numbered, arcs go by the node whose way to the root they are.
let arcs = none<Ints>();
let lowerEnd = none<Ints>();
let upperEnd = none<Ints>();
let countBelow = none<Ints>();
let firstBelow = none<Ints>();
let firstAbove = none<Ints>();

function hasArc(node: i32): bool {
  return tree.parent[node] != NONE;
}

function findEnds(from: i32, to: i32): void {
  for (let node = from; node < to; node++) {
    const other = hasArc(node) ? tree.parent[node] : node;
    lowerEnd[node] = listingOf[min(node, other)];
    upperEnd[node] = listingOf[max(node, other)];
  }
}

function writeArcs(from: i32, to: i32): void {
  for (let arc = from; arc < to; arc++) {
    const node = arcs[arc];
    const down = lowerEnd[node];
    const up = upperEnd[node];
    arcDown[arc] = down;
    arcUp[arc] = up;
    arcAbove[tree.slotOf[node]] = arc;
    if (arc == 0 || lowerEnd[arcs[arc - 1]] != down) firstAbove[down] = arc;
    countBelow.add(up, 1);
    firstBelow.lower(up, arc);
  }
}

function writeNodes(from: i32, to: i32): void {
  const arcCount = arcs.length;
  for (let i = from; i < to; i++) {
    const above = firstAbove[i];
    const oneAbove = above < arcCount && (above + 1 == arcCount || arcDown[above + 1] != i);
    nodeVertex[i] = fieldVertexOf(listedNodes[i]);
    nodeLabel[i] = oneAbove ? above : countBelow[i] == 1 ? firstBelow[i] : min(above, firstBelow[i]);
  }
}

export function numberArcs(paths: Paths): void {
  tree = paths;
  arcs = filter(nodeCount, hasArc);
  nodeVertex = vector<i32>(nodeCount);
  nodeLabel = vector<i32>(nodeCount);
  arcDown = vector<i32>(arcs.length);
  arcUp = vector<i32>(arcs.length);
  arcAbove = filled<i32>(paths.nodeIn.length, 0xff);
  const position = mark();
  lowerEnd = vector<i32>(nodeCount);
  upperEnd = vector<i32>(nodeCount);
  parallel(nodeCount, GRAIN, findEnds);
  sortBy(lowerEnd, sortBy(upperEnd, arcs));
  countBelow = filled<i32>(nodeCount, 0);
  firstBelow = filled<i32>(nodeCount, 0x7f);
  firstAbove = filled<i32>(nodeCount, 0x7f);
  parallel(arcs.length, GRAIN, writeArcs);
  parallel(nodeCount, GRAIN, writeNodes);
  release(position);
  free(arcs);
  free(paths.parent);
  free(paths.slotOf);
}
