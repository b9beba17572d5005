// Lists each mesh vertex's neighbours, for the direct method.
import { edgesOf } from '../ftc/graph';
import { JOIN, SPLIT, vertexCount } from '../job';
import { free } from '../runtime/arena';
import { prefixSum } from '../runtime/scan';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { endOf, freeEdges, visitEdges } from './edges';
import { vertexOf } from './points';

let first = none<Ints>();
let neighbours = none<Ints>();
let written = none<Ints>();

/** Counts the edge, or once there is room writes it. */
function addNeighbour(v: i32, u: i32): void {
  if (exists(written)) neighbours[first[v] + written.add(v, 1)] = u;
  else first.add(v, 1);
}

function addBothWays(v: i32, entries: Ints, count: i32): void {
  for (let i = 0; i < count; i++) {
    addNeighbour(vertexOf(v), vertexOf(endOf(entries[i])));
    addNeighbour(vertexOf(endOf(entries[i])), vertexOf(v));
  }
}

function addChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) visitEdges(v, addBothWays);
}

export function listMeshNeighbours(): void {
  first = filled<i32>(vertexCount + 1, 0);
  parallel(vertexCount, GRAIN, addChunk);
  neighbours = vector<i32>(prefixSum(first));
  written = filled<i32>(vertexCount, 0);
  parallel(vertexCount, GRAIN, addChunk);
  free(written);
  freeEdges();
  for (let side = JOIN; side <= SPLIT; side++) {
    edgesOf(side).first = first;
    edgesOf(side).neighbours = neighbours;
  }
}
