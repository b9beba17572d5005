// The module's exports. Every worker makes the same calls in the same order: see src/engine/phases.ts.
import { lengthenWays } from './blocks/skeleton';
import { openSummary, whereabouts } from './blocks/summary';
import { isMesh, loadMesh } from './field/mesh';
import { keys, loadKeys, lowKeys } from './field/order';
import { contourPaths } from './ftc/combination';
import { graphSize, openWholeField } from './ftc/graph';
import { mergePathsOf } from './ftc/insertion';
import { rank, rankVertices } from './ftc/ranks';
import { growTrunks, trunkSizes } from './ftc/trunk';
import { firstSide, inBlocks, Kind, kind, reduced } from './job';
import { findCandidates } from './mesh/candidates';
import { buildSmallGraph } from './mesh/small-graph';
import { assemble } from './output/assembly';
import { labelVertices } from './output/labels';
import { prepareLocating } from './output/locate';
import { arcDown, arcUp, nodeLabel, nodeVertex } from './output/numbering';
import { openRoutes } from './output/routes';
import { free } from './runtime/arena';
import { busy } from './runtime/team';
import { Ints, none } from './runtime/vector';
import { assembleSimplified, countedArcs } from './simplify/simplify';
import { countLeftOutSaddles } from './simplify/twigs';

export { summariseBlocks } from './blocks/blocks';
export { buildSkeleton } from './blocks/skeleton';
export { setSamples } from './field/keys';
export { setMesh } from './field/mesh';
export { setGrid } from './field/stencil';
export { combine } from './ftc/combination';
export { insertNodes } from './ftc/insertion';
export { searchLeaves } from './ftc/leaves';
export { growArcs } from './ftc/tasks';
export { setJob } from './job';
export { findBasins } from './mesh/basins';
export { openArena, peakPages } from './runtime/arena';
export { joinTeam, longestTask } from './runtime/team';
export { prunedBelow } from './simplify/simplify';

/** For the methods without blocks. */
export function loadField(): void {
  if (isMesh) loadMesh();
  if (!reduced) openWholeField();
  else loadKeys(none<Ints>());
}

export function reduce(): void {
  const records = findCandidates();
  free(lowKeys);
  openSummary(0, keys);
  buildSmallGraph();
  free(records);
}

export function sort(): void {
  rankVertices();
  if (!reduced) openSummary(0, rank);
}

export function trunk(): void {
  growTrunks();
  if (inBlocks) lengthenWays();
}

function openFinalRoutes(): void {
  openRoutes(kind == Kind.Contour ? contourPaths : mergePathsOf(firstSide));
}

export function number(): void {
  openFinalRoutes();
  assemble();
  prepareLocating();
}

export function simplify(threshold: f64, branches: f64): void {
  openFinalRoutes();
  assembleSimplified(threshold, branches);
}

export function label(): void {
  labelVertices(nodeLabel);
}

/** Call after `simplify` and `label`. */
export function countUnsimplifiedArcs(): i32 {
  return countedArcs + countLeftOutSaddles();
}

export function busyMilliseconds(): f64 {
  return busy;
}

export function trunkShare(side: i32): f64 {
  return f64(trunkSizes[side]) / f64(graphSize);
}

/** The address of a vector of the result: the nodes' vertices, the arcs' lower and upper ends, the labels. */
export function result(index: i32): usize {
  return changetype<usize>(index == 0 ? nodeVertex : index == 1 ? arcDown : index == 2 ? arcUp : whereabouts);
}
