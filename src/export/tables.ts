import { type Field, valueAt } from '../field/field.ts';
import type { Tree } from '../field/tree.ts';
import type { Cell, Table } from '../io/writers/table.ts';
import { positions } from '../io/writers/unstructured.ts';
import { measureArcs, sumArcs } from '../tree/measure/measures.ts';
import type { Simplified } from '../tree/types.ts';
import { criticalTypes } from './ttk.ts';

/** By critical type. */
const NODE_TYPES = ['minimum', 'join-saddle', 'split-saddle', 'maximum', 'multi-saddle'];

/** A vertex's value in its own type, NaN where it is missing. */
const exactValue = (field: Field, vertex: number): Cell =>
  Number.isNaN(valueAt(field, vertex)) ? Number.NaN : field.values[vertex];

/** A column for each of x, y and z. */
const placeColumns = (names: string[], places: Float64Array): Table['columns'] =>
  Object.fromEntries(names.map((name, c) => [name, (row: number) => places[3 * row + c]]));

export function arcTable(field: Field, simplified: Simplified, tree: Tree): Table {
  const { nodeVertex, arcDown, arcUp, arcBranch, branches } = simplified;
  const measures = measureArcs(tree, sumArcs(field, tree), simplified);
  const along = (prefix: string): string[] => ['X', 'Y', 'Z'].map((axis) => prefix + axis);
  return {
    rows: arcDown.length,
    columns: {
      arc: (arc) => arc,
      down: (arc) => nodeVertex[arcDown[arc]],
      up: (arc) => nodeVertex[arcUp[arc]],
      downValue: (arc) => exactValue(field, nodeVertex[arcDown[arc]]),
      upValue: (arc) => exactValue(field, nodeVertex[arcUp[arc]]),
      size: (arc) => measures.size[arc],
      persistence: (arc) => branches.persistence[arcBranch[arc]],
      extremum: (arc) => branches.leaf[arcBranch[arc]],
      extremumValue: (arc) => exactValue(field, branches.leaf[arcBranch[arc]]),
      ...placeColumns(
        along('extremum'),
        positions(
          field,
          arcBranch.map((branch) => branches.leaf[branch]),
        ),
      ),
      volume: (arc) => measures.volume[arc],
      mean: (arc) => measures.mean[arc],
      integral: (arc) => measures.integral[arc],
      ...placeColumns(along('centroid'), measures.centroid),
      ...placeColumns(along('min'), measures.boxMin),
      ...placeColumns(along('max'), measures.boxMax),
    },
  };
}

export function nodeTable(field: Field, simplified: Simplified): Table {
  const { nodeVertex } = simplified;
  const types = criticalTypes(simplified);
  return {
    rows: nodeVertex.length,
    columns: {
      vertex: (node) => nodeVertex[node],
      value: (node) => exactValue(field, nodeVertex[node]),
      type: (node) => NODE_TYPES[types[node]],
      ...placeColumns(['x', 'y', 'z'], positions(field, nodeVertex)),
    },
  };
}

export function branchTable(field: Field, { branches: { leaf, saddle, persistence } }: Simplified): Table {
  return {
    rows: leaf.length,
    columns: {
      leaf: (branch) => leaf[branch],
      saddle: (branch) => saddle[branch],
      leafValue: (branch) => exactValue(field, leaf[branch]),
      saddleValue: (branch) => exactValue(field, saddle[branch]),
      persistence: (branch) => persistence[branch],
    },
  };
}
