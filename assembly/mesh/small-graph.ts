// Makes the candidates into the graph that FTC runs on. Each side has its own edges, which join its possible saddles
// to the extrema that they reach. The graph's join, split and contour trees are the field's.
import { Edges, edgesOf, openSmallGraph } from '../ftc/graph';
import { firstSide, lastSide } from '../job';
import { free } from '../runtime/arena';
import { prefixSum } from '../runtime/scan';
import { parallel } from '../runtime/team';
import { filled, Ints, none, Vector, vector } from '../runtime/vector';
import { chunkCounts, chunkRecords } from './candidates';
import { extremumNumbers } from './extrema';

const CHUNKS_AT_ONCE = 8;

/** The graph's vertex for each extremum number. Unused numbers have NONE. */
export let extremumVertex = none<Ints>();

let fieldVertex = none<Ints>();
/** How many edges of each extremum are not yet written. */
let unwritten = none<Ints>();
let visitList: (edges: Edges, g: i32, list: Ints) => void = numberExtremum;

function visitChunks(from: i32, to: i32): void {
  for (let chunk = from; chunk < to; chunk++) {
    let at = chunkRecords[chunk];
    for (let g = chunkCounts[chunk], end = chunkCounts[chunk + 1]; g < end; g++) {
      fieldVertex[g] = load<i32>(at);
      at += 4;
      for (let side = firstSide; side <= lastSide; side++) {
        // A list in a record is laid out like a vector: its length, then its elements.
        const list = changetype<Vector<i32>>(at + 4);
        visitList(edgesOf(side), g, list);
        at = list.address(max(list.length, 1));
      }
    }
  }
}

function eachList(visit: (edges: Edges, g: i32, list: Ints) => void): void {
  visitList = visit;
  parallel(chunkRecords.length, CHUNKS_AT_ONCE, visitChunks);
}

function numberExtremum(edges: Edges, g: i32, list: Ints): void {
  const count = list.length;
  if (count == 0) extremumVertex[list[0]] = g;
  edges.first[g] = count > 1 ? count : 0;
  if (count > 1) for (let i = 0; i < count; i++) unwritten.add(list[i], 1);
  edges.extremum[g] = count == 0 ? ~list[0] : list[0];
}

function countExtremumEdges(from: i32, to: i32): void {
  for (let side = firstSide; side <= lastSide; side++) {
    const edges = edgesOf(side);
    for (let g = from; g < to; g++) {
      const number = edges.extremum[g];
      if (number < 0) edges.first[g] = unwritten[~number];
      edges.extremum[g] = number < 0 ? g : extremumVertex[number];
    }
  }
}

function writeEdges(edges: Edges, g: i32, list: Ints): void {
  if (list.length < 2) return;
  for (let i = 0; i < list.length; i++) {
    const extremum = extremumVertex[list[i]];
    edges.neighbours[edges.first[g] + i] = extremum;
    edges.neighbours[edges.first[extremum] + unwritten.add(list[i], -1) - 1] = g;
  }
}

export function buildSmallGraph(): void {
  const size = prefixSum(chunkCounts);
  fieldVertex = vector<i32>(size);
  extremumVertex = filled<i32>(extremumNumbers(), 0xff);
  unwritten = filled<i32>(extremumNumbers(), 0);
  openSmallGraph(fieldVertex);
  for (let side = firstSide; side <= lastSide; side++) {
    edgesOf(side).first = vector<i32>(size + 1);
    edgesOf(side).extremum = vector<i32>(size);
  }
  eachList(numberExtremum);
  parallel(size, 4096, countExtremumEdges);
  for (let side = firstSide; side <= lastSide; side++) {
    edgesOf(side).neighbours = vector<i32>(prefixSum(edgesOf(side).first));
  }
  eachList(writeEdges);
  free(unwritten);
}
