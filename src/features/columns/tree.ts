// What the tree says of a feature.
import { position } from '../../field/field.ts';
import { nodeAt } from '../../tree/nodes.ts';
import { along, type CellReader, type Column, type Measured } from './column.ts';

function saddleValues({ vertices, ranking, simplified, features }: Measured): CellReader {
  const { leaf, saddle } = simplified.branches;
  return (row) => {
    const branch = features.branch[row];
    const value = vertices.value(saddle[branch]);
    if (!Number.isNaN(value)) return value;
    return ranking.islands?.base[nodeAt(ranking, leaf[branch])] ?? ranking.nodeValue[nodeAt(ranking, saddle[branch])];
  };
}

// biome-ignore format: a table
export const TREE_COLUMNS: Column[] = [
  { keys: ['feature'], title: 'Feature', format: 'id', help: 'Its number in the mask',
    cells: () => (row) => row + 1 },
  { keys: ['parent'], title: 'Merges into', format: 'feature',
    help: 'The feature that it merges into in the tree, or 0. Which features touch is in `--contacts`',
    cells: ({ features }) => (row) => features.parent[row] + 1 },
  { keys: ['persistence'], title: 'Persistence', format: 'number',
    help: 'How far it rises or sinks from its saddle, in the prepared field',
    cells: ({ simplified, features }) => (row) => simplified.branches.persistence[features.branch[row]] },
  { keys: ['extremum'], title: 'Vertex', format: 'id', help: 'The vertex id of its peak or pit, which identifies it',
    cells: ({ vertices, features }) => (row) => vertices.id(features.extremum[row]) },
  { keys: ['extremumValue'], title: 'Prepared extremum', format: 'value',
    help: 'The prepared field at its peak or pit, so after smoothing or distance. Its samples range from `minValue` to `maxValue`',
    cells: ({ vertices, features }) => (row) => vertices.value(features.extremum[row]) },
  { keys: ['saddleValue'], title: 'Saddle', format: 'value',
    help: 'The prepared field where it meets a stronger feature, or the level that its island is measured from',
    cells: saddleValues },
  { keys: along('extremum'), title: 'Extremum at', format: 'place', help: 'The position of its peak or pit',
    cells: ({ vertices: { geometry, id }, features }) => (row, c) => position(geometry, id(features.extremum[row]))[c] },
];
