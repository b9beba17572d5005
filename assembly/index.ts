// The module's exports. Every worker makes the same calls in the same order: see src/engine/phases.ts.
import { lengthenWays } from './blocks/skeleton';
import { openSummary, whereabouts } from './blocks/summary';
import { isMesh } from './field/mesh';
import { contourPaths, earlyPaths } from './ftc/combination';
import { graphSize, openWholeField } from './ftc/graph';
import { mergePathsOf } from './ftc/insertion';
import { rank, rankVertices } from './ftc/ranks';
import { growTrunks, trunkSizes } from './ftc/trunk';
import { refuseLoops } from './host';
import { firstSide, Kind, kind, reduced, vertexCount } from './job';
import { listMeshNeighbours } from './mesh/adjacency';
import { findBasins } from './mesh/basins';
import { findEdges } from './mesh/edges';
import { findPasses } from './mesh/passes';
import { findPieces } from './mesh/pieces';
import { numberByLayers } from './mesh/points';
import { assemble } from './output/assembly';
import { labelVertices } from './output/labels';
import { prepareLocating } from './output/locate';
import { arcDown, arcUp, nodeLabel, nodeVertex } from './output/numbering';
import { openRoutes } from './output/routes';
import { alone, busy } from './runtime/team';
import { vector } from './runtime/vector';
import { assembleSimplified } from './simplify/simplify';

export { basinsResult, findCatchments, findDepths, labelBasins, uniteCatchments } from './basins/basins';
export { giveDepths } from './basins/depths';
export { openBlocks, summariseBlocks } from './blocks/blocks';
export { buildSkeleton } from './blocks/skeleton';
export { setSamples } from './field/keys';
export { setGrid, setPeriodic } from './field/stencil';
export { finishDistances, sweepDistances } from './filters/distance';
export { setGaussian, smooth } from './filters/smooth';
export { combine } from './ftc/combination';
export { insertNodes } from './ftc/insertion';
export { searchLeaves } from './ftc/leaves';
export { growArcs } from './ftc/tasks';
export { setJob } from './job';
export { openArena, peakPages, touchArena } from './runtime/arena';
export { joinTeam, longestTask } from './runtime/team';
export { prunedBelow, unsimplifiedArcs } from './simplify/simplify';

export function connectMesh(tetrahedra: i32, triangles: i32, lines: i32, hasLayers: bool): void {
  if (hasLayers) numberByLayers();
  findEdges(tetrahedra, triangles, lines);
  // The host's search is slow, but exact.
  if (findPieces() && kind == Kind.Contour) alone((): void => refuseLoops());
}

export function summariseMesh(): void {
  openSummary(vector<i32>(vertexCount));
  findBasins();
  findPasses();
}

/** For the direct method. */
export function loadField(): void {
  openWholeField();
  if (isMesh) listMeshNeighbours();
}

export function sort(): void {
  rankVertices();
  if (!reduced) openSummary(rank);
}

export function trunk(): void {
  growTrunks();
  if (reduced) lengthenWays();
}

function openFinalRoutes(): void {
  if (kind == Kind.Contour) openRoutes(contourPaths, earlyPaths);
  else openRoutes(mergePathsOf(firstSide), mergePathsOf(firstSide).count);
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

export function label(labelMissing: bool): void {
  labelVertices(nodeLabel, labelMissing);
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
