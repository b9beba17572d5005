// In this folder a mesh's vertices are called points, and may be numbered anew, so that neighbours lie near in memory.
import { copyIn, Source } from '../host';
import { vertexCount } from '../job';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { exists, GRAIN, Ints, none, vector } from '../runtime/vector';

/** Each vertex's point, and each point's vertex. Where the numbers are the same there are none. */
let points = none<Ints>();
let vertices = none<Ints>();

export function vertexOf(point: i32): i32 {
  return exists(vertices) ? vertices[point] : point;
}

/** Replaces `count` vertices by their points. */
export function toPoints(ids: Ints, count: i32): void {
  const table = points;
  if (exists(table)) for (let i = 0; i < count; i++) ids[i] = table[ids[i]];
}

function copyLayers(from: i32, to: i32): void {
  copyIn(Source.Layers, from, to, points.address(from));
}

function invert(from: i32, to: i32): void {
  for (let point = from; point < to; point++) points[vertices[point]] = point;
}

export function numberByLayers(): void {
  points = vector<i32>(vertexCount);
  parallel(vertexCount, 16 * GRAIN, copyLayers);
  vertices = sortBy(points);
  parallel(vertexCount, GRAIN, invert);
}
