// The tables of a simplified tree. None needs the field's samples, only those at the tree's nodes.
import { skyColumns } from '../field/coordinates/sky.ts';
import { position } from '../field/field.ts';
import { triple } from '../field/vectors.ts';
import type { Vertices } from '../field/vertices.ts';
import type { Cell, Table } from '../io/writers/table.ts';
import type { FeatureMeasures } from '../tree/measure/features.ts';
import type { Measures } from '../tree/measure/sums.ts';
import { nodeAt } from '../tree/nodes.ts';
import { featureNumbers, featureOrder, featurePeaks } from '../tree/segment/features.ts';
import type { Simplified } from '../tree/types.ts';
import { criticalTypes } from './ttk.ts';

type Columns = Table['columns'];

/** By critical type. */
const NODE_TYPES = ['minimum', 'join-saddle', 'split-saddle', 'maximum', 'multi-saddle'];

const along = (prefix: string): string[] => ['X', 'Y', 'Z'].map((axis) => prefix + axis);

/** A column for each of the three numbers that a row has. */
const tripleColumns = (names: string[], triples: Float64Array): Columns =>
  Object.fromEntries(names.map((name, c) => [name, (row: number) => triples[3 * row + c]]));

const positionColumns = (names: string[], { geometry, id }: Vertices, vertexOf: (row: number) => number): Columns =>
  Object.fromEntries(names.map((name, c) => [name, (row: number) => position(geometry, id(vertexOf(row)))[c]]));

const boxColumns = ({ boxMin, boxMax }: Measures): Columns => ({
  ...tripleColumns(along('min'), boxMin),
  ...tripleColumns(along('max'), boxMax),
});

export function arcTable(vertices: Vertices, simplified: Simplified, measures: Measures): Table {
  const { nodeVertex, arcDown, arcUp, arcBranch, branches } = simplified;
  const { id, value } = vertices;
  const leafOf = (arc: number): number => branches.leaf[arcBranch[arc]];
  return {
    rows: arcDown.length,
    columns: {
      arc: (arc) => arc,
      down: (arc) => id(nodeVertex[arcDown[arc]]),
      up: (arc) => id(nodeVertex[arcUp[arc]]),
      downValue: (arc) => value(nodeVertex[arcDown[arc]]),
      upValue: (arc) => value(nodeVertex[arcUp[arc]]),
      size: (arc) => measures.size[arc],
      persistence: (arc) => branches.persistence[arcBranch[arc]],
      extremum: (arc) => id(leafOf(arc)),
      extremumValue: (arc) => value(leafOf(arc)),
      ...positionColumns(along('extremum'), vertices, leafOf),
      volume: (arc) => measures.volume[arc],
      mean: (arc) => measures.mean[arc],
      integral: (arc) => measures.integral[arc],
      ...tripleColumns(along('centroid'), measures.centroid),
      ...boxColumns(measures),
    },
  };
}

export function nodeTable(vertices: Vertices, simplified: Simplified): Table {
  const { nodeVertex } = simplified;
  const types = criticalTypes(simplified);
  return {
    rows: nodeVertex.length,
    columns: {
      vertex: (node) => vertices.id(nodeVertex[node]),
      value: (node) => vertices.value(nodeVertex[node]),
      type: (node) => NODE_TYPES[types[node]],
      ...positionColumns(['x', 'y', 'z'], vertices, (node) => nodeVertex[node]),
    },
  };
}

export function branchTable({ id, value }: Vertices, { branches: { leaf, saddle, persistence } }: Simplified): Table {
  return {
    rows: leaf.length,
    columns: {
      leaf: (branch) => id(leaf[branch]),
      saddle: (branch) => id(saddle[branch]),
      leafValue: (branch) => value(leaf[branch]),
      saddleValue: (branch) => value(saddle[branch]),
      persistence: (branch) => persistence[branch],
    },
  };
}

/** A row for each number of the mask. A feature that reaches the background merges into none. */
export function featureTable(
  vertices: Vertices,
  simplified: Simplified,
  measures: FeatureMeasures,
  extrema = featurePeaks(simplified),
): Table {
  const { saddle, parent, persistence } = simplified.branches;
  const { id, value } = vertices;
  const [order, numbers] = [featureOrder(simplified), featureNumbers(simplified)];
  const isAlone = (branch: number): boolean => Number.isNaN(value(saddle[branch]));
  const saddleValue = (branch: number): Cell =>
    isAlone(branch) ? simplified.nodeValue[nodeAt(simplified, saddle[branch])] : value(saddle[branch]);
  const sky = skyColumns(vertices.geometry).map(({ name, at }) => [
    name,
    (row: number) => at(triple((c) => measures.weighted[3 * row + c])),
  ]);
  return {
    rows: order.length,
    columns: {
      feature: (row) => row + 1,
      parent: (row) => (parent[order[row]] < 0 || isAlone(order[row]) ? 0 : numbers[parent[order[row]]]),
      persistence: (row) => persistence[order[row]],
      extremum: (row) => id(extrema[row]),
      extremumValue: (row) => value(extrema[row]),
      saddleValue: (row) => saddleValue(order[row]),
      ...positionColumns(along('extremum'), vertices, (row) => extrema[row]),
      size: (row) => measures.size[row],
      volume: (row) => measures.volume[row],
      sum: (row) => measures.sum[row],
      mean: (row) => measures.mean[row],
      integral: (row) => measures.integral[row],
      ...tripleColumns(along('centroid'), measures.centroid),
      ...tripleColumns(along('weighted'), measures.weighted),
      ...tripleColumns(['sigma1', 'sigma2', 'sigma3'], measures.sigma),
      ...boxColumns(measures),
      ...Object.fromEntries(sky),
    },
  };
}
