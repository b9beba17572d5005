// Finds where basins meet. A vertex can be a saddle only if its lower neighbours fall into several connected parts that
// lead to different leaves. Each such meeting is an edge between two leaves, as high as the vertex.
import { across, nx, ny, nz, offsets } from '../field/stencil';
import { inCubes, JOIN } from '../job';
import { Ints, none, Vector } from '../runtime/vector';
import { keys, sharesFace, size } from './block';
import { listCubeCandidates, lowerInCube, partsInCube } from './cubes';
import { parted, parts } from './link';
import { pairOf, sortPairs } from './sort';
import { pushed, resized } from './stack';
import { Sweep } from './sweep';

/** No vertex's lower neighbours are taken for more parts than this. */
const MOST_PARTS = 9;
/** Room is made for the edges of so many candidates at a time. */
const BATCH = 1024;

/** Edges are numbered by rising height. Edge e has the leaves `ends[2 * e]` and `ends[2 * e + 1]`. */
export let ends = none<Ints>();
export let edgeVertex = none<Ints>();
export let edgeCount = 0;

let candidates = none<Ints>();
/** The edges as they are found: a vertex and two leaves each. */
let found = none<Ints>();

function listCandidates(sweep: Sweep): i32 {
  const lower = sweep.lower;
  const table = parted;
  const list = candidates;
  const total = size;
  let count = 0;
  let v = 0;
  for (; v + 8 <= total; v += 8) {
    // Plateaus and slopes have eight masks alike, for which one can speak.
    const at = lower.address(v);
    if (i16x8.all_true(i16x8.eq(v128.load(at), v128.load16_splat(at))) && !table[lower[v]]) continue;
    for (let u = v; u < v + 8; u += 2) {
      list[count] = u;
      count += table[lower[u]];
      list[count] = u + 1;
      count += table[lower[u + 1]];
    }
  }
  for (; v < total; v++) if (table[lower[v]]) list[count++] = v;
  return count;
}

/** Adds the edges of some candidates to those that are found, and returns the new count. */
function listEdges(sweep: Sweep, from: i32, to: i32, edge: i32): i32 {
  const lower = sweep.lower;
  const patchOf = sweep.patchOf;
  const leafOf = sweep.leafOf;
  const steps = offsets;
  const table = parts;
  const list = candidates;
  const edges = found;
  const isCube = inCubes();
  for (let i = from; i < to; i++) {
    const v = list[i];
    let left = isCube ? partsInCube(v) : i32(table[lower[v]]);
    const first = leafOf[patchOf[v + steps[ctz(left)]]];
    for (left &= left - 1; left; left &= left - 1) {
      const other = leafOf[patchOf[v + steps[ctz(left)]]];
      const record = edges.from(3 * edge);
      record[0] = v;
      record[1] = first;
      record[2] = other;
      edge += i32(other != first);
    }
  }
  return edge;
}

export function findEdges(sweep: Sweep): void {
  candidates = pushed<i32>(size + 4);
  const count = inCubes() ? listCubeCandidates(candidates) : listCandidates(sweep);
  candidates = resized(candidates, count, count);
  found = pushed<i32>(0);
  let total = 0;
  for (let from = 0; from < count; from += BATCH) {
    const to = min(from + BATCH, count);
    found = resized(found, 3 * (total + (MOST_PARTS - 1) * (to - from) + 1), 3 * total);
    total = listEdges(sweep, from, to, total);
  }
  const edges = resized(found, 3 * total, 3 * total);
  const blockKeys = keys;
  const pairs = pushed<i64>(total);
  for (let edge = 0; edge < total; edge++) pairs[edge] = pairOf(blockKeys[edges[3 * edge]], edge);
  const sorted = sortPairs(pairs, total);
  edgeCount = total;
  ends = pushed<i32>(2 * total);
  edgeVertex = pushed<i32>(total);
  const flip = sweep.side == JOIN ? 0 : total - 1;
  const leaves = ends;
  const vertices = edgeVertex;
  for (let edge = 0; edge < total; edge++) {
    const record = edges.address(3 * i32(sorted[abs(flip - edge)]));
    vertices[edge] = load<i32>(record);
    store<i64>(leaves.address(2 * edge), load<i64>(record, 4));
  }
}

function listPorts<Mask>(sweep: Sweep, lower: Vector<Mask>): void {
  const ports = pushed<i32>(2 * (nx * ny + ny * nz + nz * nx) + 1);
  let count = 0;
  for (let face = 0; face < 6; face++) {
    const axis = face >> 1;
    if (!sharesFace(axis, face & 1)) continue;
    const inFace = across(axis);
    // A face is some runs of consecutive vertices, evenly spaced.
    const run = axis == 0 ? 1 : axis == 1 ? nx : nx * ny;
    const period = axis == 0 ? nx : axis == 1 ? nx * ny : size;
    for (let start = face & 1 ? period - run : 0; start < size; start += period) {
      for (let v = start; v < start + run; v++) {
        ports[count] = v;
        count += i32((lower[v] & inFace) == 0);
      }
    }
  }
  sweep.ports = resized(ports, count, count);
  sweep.portCount = count;
}

/** Every other vertex of a shared face descends within the face to a port, in both blocks alike. */
export function findPorts(sweep: Sweep): void {
  if (inCubes()) listPorts<i32>(sweep, lowerInCube);
  else listPorts<u16>(sweep, sweep.lower);
}
