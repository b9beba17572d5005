// Results under the array names and types that the Topology ToolKit writes, and that its filters insist on.
import { position } from '../field/field.ts';
import type { Skeleton } from '../field/tree.ts';
import { length, minus } from '../field/vectors.ts';
import type { Vertices } from '../field/vertices.ts';
import { positions } from '../io/writers/unstructured.ts';
import type { Unstructured } from '../io/writers/vtk.ts';
import { nodeAt, nodeDegrees } from '../tree/nodes.ts';
import type { Simplified } from '../tree/types.ts';

const [MINIMUM, JOIN_SADDLE, SPLIT_SADDLE, MAXIMUM, MULTI_SADDLE] = [0, 1, 2, 3, 4];

const counting = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);

export function criticalTypes(skeleton: Skeleton): Int32Array {
  const { above, below } = nodeDegrees(skeleton, skeleton.nodeVertex.length);
  return above.map((up, node) => {
    if (below[node] === 0) return MINIMUM;
    if (up === 0) return MAXIMUM;
    if (up + below[node] > 3) return MULTI_SADDLE;
    return up === 1 ? JOIN_SADDLE : SPLIT_SADDLE;
  });
}

/** 0 touches a minimum, 1 a maximum; 2 lies between join saddles, 3 between split saddles; 4 is any other. */
function regionType(down: number, up: number): number {
  if (down === MINIMUM) return 0;
  if (up === MAXIMUM) return 1;
  if (down !== up || down === MULTI_SADDLE) return 4;
  return down === JOIN_SADDLE ? 2 : 3;
}

export function regionTypes(skeleton: Skeleton): Int8Array {
  const types = criticalTypes(skeleton);
  return new Int8Array(skeleton.arcDown.map((down, arc) => regionType(types[down], types[skeleton.arcUp[arc]])));
}

const placesOf = ({ geometry, id }: Vertices, list: Int32Array): Float64Array =>
  positions(geometry, Float64Array.from(list, id));

/** Ids or counts: in 32 bits as TTK has them, unless the field has too many vertices for that. */
function integers({ geometry }: Vertices, numbers: Float64Array): Int32Array | BigInt64Array {
  const isHuge = geometry.kind === 'grid' && geometry.dims.reduce((count, size) => count * size) >= 2 ** 31;
  return isHuge ? BigInt64Array.from(numbers, BigInt) : Int32Array.from(numbers);
}

const idsOf = (vertices: Vertices, list: Int32Array): Int32Array | BigInt64Array =>
  integers(vertices, Float64Array.from(list, vertices.id));

export function nodePoints(vertices: Vertices, simplified: Simplified): Unstructured {
  const { nodeVertex, nodeValue } = simplified;
  const ids = counting(nodeVertex.length);
  return {
    points: placesOf(vertices, nodeVertex),
    cells: [{ size: 1, ids }],
    pointData: [
      { name: 'CriticalType', values: criticalTypes(simplified) },
      { name: 'NodeId', values: ids },
      { name: 'VertexId', values: idsOf(vertices, nodeVertex) },
      { name: 'Scalar', values: new Float32Array(nodeValue) },
    ],
  };
}

function regularSizes({ value }: Vertices, { nodeVertex, nodeArc }: Simplified, sizes: Float64Array): Float64Array {
  const regular = sizes.slice();
  for (const [node, vertex] of nodeVertex.entries()) if (!Number.isNaN(value(vertex))) regular[nodeArc[node]]--;
  return regular;
}

/** `sizes` are the samples on each arc. */
export function arcLines(vertices: Vertices, simplified: Simplified, sizes: Float64Array): Unstructured {
  const { kind, nodeVertex, nodeValue, arcDown, arcUp } = simplified;
  // In a merge tree, "up" is toward the root.
  const [down, up] = kind === 'split' ? [arcUp, arcDown] : [arcDown, arcUp];
  const place = (node: number) => position(vertices.geometry, vertices.id(nodeVertex[node]));
  return {
    points: placesOf(vertices, nodeVertex),
    cells: [{ size: 2, ids: new Int32Array(2 * down.length).map((_, i) => (i % 2 ? up : down)[i >> 1]) }],
    pointData: [
      { name: 'Scalar', values: new Float32Array(nodeValue) },
      { name: 'ttkMaskScalarField', values: new Int8Array(nodeVertex.length) },
    ],
    cellData: [
      { name: 'SegmentationId', values: counting(down.length) },
      { name: 'upNodeId', values: up },
      { name: 'downNodeId', values: down },
      { name: 'RegionSize', values: integers(vertices, regularSizes(vertices, simplified, sizes)) },
      {
        name: 'RegionSpan',
        values: Float64Array.from(down, (node, arc) => length(minus(place(node), place(up[arc])))),
      },
    ],
  };
}

/** The persistence diagram: a line up from the diagonal for each branch, and last the diagonal itself. */
export function diagram(vertices: Vertices, simplified: Simplified): Unstructured {
  const field = vertices.geometry;
  const { nodeVertex, nodeValue, branches } = simplified;
  const types = criticalTypes(simplified);
  const solid = field.kind === 'grid' ? field.dims.every((size) => size > 1) : field.tetrahedra.length > 0;
  const pairs = Array.from(branches.leaf, (vertex, branch) => {
    const [leaf, saddle] = [nodeAt(simplified, vertex), nodeAt(simplified, branches.saddle[branch])];
    const [finite, peak] = [branches.parent[branch] >= 0, types[leaf] === MAXIMUM];
    return {
      ends: peak ? [saddle, leaf] : [leaf, saddle],
      endTypes: finite ? (peak ? [SPLIT_SADDLE, MAXIMUM] : [MINIMUM, JOIN_SADDLE]) : [MINIMUM, MAXIMUM],
      type: finite && peak ? (solid ? 2 : 1) : 0,
      persistence: branches.persistence[branch],
      finite,
    };
  }).sort(({ ends: [a] }, { ends: [b] }) => nodeValue[a] - nodeValue[b] || a - b);

  const ends = Int32Array.from(pairs.flatMap((pair) => pair.ends));
  const endVertices = ends.map((node) => nodeVertex[node]);
  const points = new Float64Array(3 * ends.length);
  for (const [i, node] of ends.entries()) points.set([nodeValue[ends[i & ~1]], nodeValue[node]], 3 * i);
  const column = (ofPair: (pair: (typeof pairs)[number], i: number) => number, ofDiagonal: number): number[] =>
    pairs.length > 0 ? [...pairs.map(ofPair), ofDiagonal] : [];
  // So that no threshold on persistence drops the diagonal before the pairs.
  const beyondAll = 2 * pairs.reduce((most, pair) => Math.max(most, pair.persistence), 0);
  return {
    points,
    cells: [
      { size: 2, ids: counting(ends.length) },
      { size: 2, ids: Int32Array.from(pairs.length > 0 ? [0, ends.length - 2] : []) },
    ],
    pointData: [
      { name: 'CriticalType', values: Int32Array.from(pairs.flatMap((pair) => pair.endTypes)) },
      { name: 'ttkVertexScalarField', values: idsOf(vertices, endVertices) },
      { name: 'Coordinates', values: new Float32Array(placesOf(vertices, endVertices)), components: 3 },
    ],
    cellData: [
      { name: 'Persistence', values: Float64Array.from(column((pair) => pair.persistence, beyondAll)) },
      { name: 'PairIdentifier', values: Int32Array.from(column((_, i) => i, -1)) },
      { name: 'PairType', values: Int32Array.from(column((pair) => pair.type, -1)) },
      { name: 'Birth', values: Float64Array.from(column((pair) => nodeValue[pair.ends[0]], 0)) },
      { name: 'IsFinite', values: Uint8Array.from(column((pair) => Number(pair.finite), 0)) },
    ],
  };
}
