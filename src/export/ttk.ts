// Results under the array names and types that the Topology ToolKit writes, and that its filters insist on.
import { type Field, position } from '../field/field.ts';
import type { Skeleton, Tree } from '../field/tree.ts';
import { length, minus } from '../field/vectors.ts';
import { positions } from '../io/writers/unstructured.ts';
import type { Unstructured } from '../io/writers/vtk.ts';
import { nodeAt, nodeDegrees } from '../tree/nodes.ts';
import { simplifiedLabels } from '../tree/segment/labels.ts';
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

export function nodePoints(field: Field, simplified: Simplified): Unstructured {
  const { nodeVertex, nodeValue } = simplified;
  const ids = counting(nodeVertex.length);
  return {
    points: positions(field, nodeVertex),
    cells: [{ size: 1, ids }],
    pointData: [
      { name: 'CriticalType', values: criticalTypes(simplified) },
      { name: 'NodeId', values: ids },
      { name: 'VertexId', values: nodeVertex },
      { name: 'Scalar', values: new Float32Array(nodeValue) },
    ],
  };
}

function regularSizes(tree: Tree, simplified: Simplified): Int32Array {
  const labels = simplifiedLabels(tree, simplified);
  for (const vertex of simplified.nodeVertex) labels[vertex] = -1;
  const sizes = new Int32Array(simplified.arcDown.length);
  for (let vertex = 0; vertex < labels.length; vertex++) if (labels[vertex] >= 0) sizes[labels[vertex]]++;
  return sizes;
}

export function arcLines(field: Field, simplified: Simplified, tree: Tree): Unstructured {
  const { kind, nodeVertex, nodeValue, arcDown, arcUp } = simplified;
  // In a merge tree, "up" is toward the root.
  const [down, up] = kind === 'split' ? [arcUp, arcDown] : [arcDown, arcUp];
  const place = (node: number) => position(field, nodeVertex[node]);
  return {
    points: positions(field, nodeVertex),
    cells: [{ size: 2, ids: new Int32Array(2 * down.length).map((_, i) => (i % 2 ? up : down)[i >> 1]) }],
    pointData: [
      { name: 'Scalar', values: new Float32Array(nodeValue) },
      { name: 'ttkMaskScalarField', values: new Int8Array(nodeVertex.length) },
    ],
    cellData: [
      { name: 'SegmentationId', values: counting(down.length) },
      { name: 'upNodeId', values: up },
      { name: 'downNodeId', values: down },
      { name: 'RegionSize', values: regularSizes(tree, simplified) },
      {
        name: 'RegionSpan',
        values: Float64Array.from(down, (node, arc) => length(minus(place(node), place(up[arc])))),
      },
    ],
  };
}

/** The persistence diagram: a line up from the diagonal for each branch, and last the diagonal itself. */
export function diagram(field: Field, simplified: Simplified): Unstructured {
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
  const vertices = ends.map((node) => nodeVertex[node]);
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
      { name: 'ttkVertexScalarField', values: vertices },
      { name: 'Coordinates', values: new Float32Array(positions(field, vertices)), components: 3 },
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
