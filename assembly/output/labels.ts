// Gives every vertex its arc. The labels take the place of what the method knew of each vertex.
import { whereabouts } from '../blocks/summary';
import { allMissing, unlabelMissing } from '../field/keys';
import { isIsolated, isMesh } from '../field/mesh';
import { FETCHED, fetchRun } from '../field/order';
import { advanced, copyOut } from '../host';
import { NONE, reduced, vertexCount } from '../job';
import { scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { Ints, none } from '../runtime/vector';
import { nodes } from './assembly';
import { labelDirectRun, prepareDirectLabels } from './label-direct';
import { labelReducedRun, prepareReducedLabels } from './label-reduced';
import { finishLocating } from './locate';

let labelOfNode = none<Ints>();
let keepMissing = false;

function labelChunk(start: i32, end: i32): void {
  const labels = whereabouts;
  const vertices = nodes.members;
  const labelRun = reduced ? labelReducedRun : labelDirectRun;
  advanced(f64(start) / vertexCount);
  for (let from = start, node = nodes.countBelow(start); from < end; from += FETCHED) {
    const to = min(from + FETCHED, end);
    const unlabels = fetchRun(from, to) && !keepMissing;
    if (unlabels && allMissing) {
      memory.fill(labels.address(from), 0xff, (to - from) << 2);
      while (node < vertices.length && vertices[node] < to) node++;
      continue;
    }
    // This spares nodes and missing samples the search: a negative whereabouts is looked up among the twigs' arcs.
    for (let i = node; reduced && i < vertices.length && vertices[i] < to; i++) labels[vertices[i]] = NONE;
    if (unlabels && reduced) unlabelMissing(scratch, to - from, labels.from(from));
    labelRun(labels, from, to);
    finishLocating();
    for (; node < vertices.length && vertices[node] < to; node++) labels[vertices[node]] = labelOfNode[node];
    for (let v = from; (isMesh || vertexCount == 1) && v < to; v++) if (isIsolated(v)) labels[v] = NONE;
    if (unlabels) unlabelMissing(scratch, to - from, labels.from(from));
  }
  copyOut(start, end, labels.address(start));
}

/** `nodeLabels` has an entry for each node of the assembled tree. */
export function labelVertices(nodeLabels: Ints, labelMissing: bool): void {
  keepMissing = labelMissing;
  labelOfNode = nodeLabels;
  if (reduced) prepareReducedLabels();
  else prepareDirectLabels();
  parallel(vertexCount, 32 * FETCHED, labelChunk);
}
