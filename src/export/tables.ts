// The tables of a simplified tree. None needs the field's samples, only those at the tree's nodes.
import { position } from '../field/field.ts';
import type { Vertices } from '../field/vertices.ts';
import type { Table } from '../io/writers/table.ts';
import type { Measures } from '../tree/measure/sums.ts';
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
