// The module's exports. Every worker makes the same calls in the same order: see src/engine/phases.ts.
import { keys, loadKeys } from './field/keys';
import { isMesh, loadMesh } from './field/mesh';
import { contourPaths } from './ftc/combination';
import { graphSize, openWholeField } from './ftc/graph';
import { mergePathsOf } from './ftc/insertion';
import { Paths } from './ftc/paths';
import { trunkSizes } from './ftc/trunk';
import { firstSide, Kind, kind, reduced } from './job';
import { labelDirectly } from './output/label-direct';
import { finishLabels } from './output/labels';
import { arcDown, arcUp, nodeVertex, numberArcs } from './output/numbering';
import { project } from './output/projection';
import { findCandidates } from './reduce/candidates';
import { buildSmallGraph } from './reduce/small-graph';
import { free } from './runtime/arena';
import { busy } from './runtime/team';

export { setSamples } from './field/keys';
export { setMesh } from './field/mesh';
export { setGrid } from './field/stencil';
export { combine } from './ftc/combination';
export { insertNodes } from './ftc/insertion';
export { searchLeaves } from './ftc/leaves';
export { rankVertices } from './ftc/ranks';
export { growArcs } from './ftc/tasks';
export { growTrunks } from './ftc/trunk';
export { setJob } from './job';
export { findBasins } from './reduce/basins';
export { openArena, peakPages } from './runtime/arena';
export { joinTeam } from './runtime/team';

export function loadField(): void {
  if (isMesh) loadMesh();
  loadKeys();
  if (!reduced) openWholeField();
}

export function reduce(): void {
  const records = findCandidates();
  buildSmallGraph();
  free(records);
}

function finalTree(): Paths {
  return kind == Kind.Contour ? contourPaths : mergePathsOf(firstSide);
}

export function number(): void {
  numberArcs(finalTree());
}

export function label(): void {
  if (reduced) project(finalTree());
  else labelDirectly(finalTree());
  finishLabels();
}

export function busyMilliseconds(): f64 {
  return busy;
}

export function trunkShare(side: i32): f64 {
  return f64(trunkSizes[side]) / f64(graphSize);
}

/** The address of a vector of the result: the nodes' vertices, the arcs' lower and upper ends, the labels. */
export function result(index: i32): usize {
  return changetype<usize>(index == 0 ? nodeVertex : index == 1 ? arcDown : index == 2 ? arcUp : keys);
}
