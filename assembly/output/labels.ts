// Gives every vertex its arc. The labels take the place of what the method knew of each vertex.
import { whereabouts } from '../blocks/summary';
import { unlabelMissing } from '../field/keys';
import { FETCHED, fetchRun } from '../field/order';
import { advanced, copyLabelsOut } from '../host';
import { inBlocks, vertexCount } from '../job';
import { scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { Ints, none } from '../runtime/vector';
import { nodes } from './assembly';
import { labelBlockRun, prepareBlockLabels } from './label-blocks';
import { labelGraphRun, prepareGraphLabels } from './label-graph';
import { finishLocating } from './locate';

let labelOfNode = none<Ints>();

function labelChunk(start: i32, end: i32): void {
  const labels = whereabouts;
  const vertices = nodes.members;
  const labelRun = inBlocks ? labelBlockRun : labelGraphRun;
  advanced(f64(start) / vertexCount);
  for (let from = start, node = nodes.indexOf(start); from < end; from += FETCHED) {
    const to = min(from + FETCHED, end);
    const mayBeMissing = fetchRun(from, to);
    labelRun(labels, from, to);
    finishLocating();
    for (; node < vertices.length && vertices[node] < to; node++) labels[vertices[node]] = labelOfNode[node];
    if (mayBeMissing) unlabelMissing(scratch, to - from, labels.from(from));
  }
  copyLabelsOut(start, end, labels.address(start));
}

/** `nodeLabels` has an entry for each node of the assembled tree. */
export function labelVertices(nodeLabels: Ints): void {
  labelOfNode = nodeLabels;
  if (inBlocks) prepareBlockLabels();
  else prepareGraphLabels();
  parallel(vertexCount, 32 * FETCHED, labelChunk);
}
