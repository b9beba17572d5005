// The columns of `--features`, each declared once: for the files, the page's table and docs/columns.md.
import { skyColumns } from '../field/coordinates/sky.ts';
import { type Geometry, position } from '../field/field.ts';
import { triple } from '../field/vectors.ts';
import type { Vertices } from '../field/vertices.ts';
import type { Cell, Table } from '../io/writers/table.ts';
import type { Spread } from '../tree/measure/moments.ts';
import type { Measures } from '../tree/measure/sums.ts';
import { nodeAt } from '../tree/nodes.ts';
import type { Ranking } from '../tree/simplify/ranking.ts';
import type { Simplified } from '../tree/types.ts';
import type { Features } from './features.ts';

/** One column, or several that belong together, as the page shows them. Plain data. */
export interface Heading {
  /** The columns' names in files. */
  keys: string[];
  title: string;
  help: string;
  /** What kind of number it is, which decides the digits that are shown. */
  format: 'value' | 'number' | 'count' | 'amount' | 'place' | 'precise' | 'id' | 'feature';
  /** The page shows these first. */
  isUsual?: boolean;
}

/** What the cells are made from. The tree is of the prepared field, and the measures of the samples as read. */
export interface Measured {
  vertices: Vertices;
  ranking: Ranking;
  simplified: Simplified;
  features: Features;
  measures: Measures & Spread;
}

type Cells = (row: number, index: number) => Cell;

export interface Column extends Omit<Heading, 'title'> {
  title: string | ((geometry: Geometry) => string);
  /** Undefined where the field has no such column. `index` is that of the key. */
  cells(measured: Measured): Cells | undefined;
}

export interface FeatureTable extends Table {
  headings: Heading[];
}

const along = (prefix: string, suffixes = 'XYZ'): string[] => [...suffixes].map((suffix) => prefix + suffix);

/** A measure that has a number a row for each key. */
const measure =
  (name: keyof Measured['measures']): Column['cells'] =>
  ({ measures }) => {
    const numbers = measures[name];
    const width = numbers.length / measures.size.length;
    return (row, index) => numbers[width * row + index];
  };

/** What a region's "volume" is in this field, such as "Area (mm²)". */
function volumeTitle(field: Geometry): string {
  const ofMesh = field.kind === 'mesh' && (field.tetrahedra.length ? 3 : field.triangles.length ? 2 : 1);
  const dimension = field.kind === 'grid' ? field.dims.filter((steps) => steps > 1).length : Number(ofMesh);
  const unit = field.kind === 'grid' && field.unit ? ` (${field.unit}${['', '', '²', '³'][dimension]})` : '';
  return `${['Length', 'Length', 'Area', 'Volume'][dimension]}${unit}`;
}

function saddleValues({ vertices, ranking, simplified, features }: Measured): Cells {
  const { leaf, saddle } = simplified.branches;
  return (row) => {
    const branch = features.branch[row];
    const value = vertices.value(saddle[branch]);
    if (!Number.isNaN(value)) return value;
    return ranking.islands?.base[nodeAt(ranking, leaf[branch])] ?? ranking.nodeValue[nodeAt(ranking, saddle[branch])];
  };
}

const skyColumn = (key: string, title: string, help: string): Column => ({
  ...{ keys: [key], title, help, format: 'precise', isUsual: true },
  cells({ vertices, measures }) {
    const sky = skyColumns(vertices.geometry).find(({ name }) => name === key);
    return sky && ((row) => sky.at(triple((c) => measures.weighted[3 * row + c])));
  },
});

/** In the order of the files. New ones go at the end. */
// biome-ignore format: a table
export const COLUMNS: Column[] = [
  { keys: ['feature'], title: 'Feature', format: 'id', help: 'Its number in the mask',
    cells: () => (row) => row + 1 },
  { keys: ['parent'], title: 'Merges into', format: 'feature', help: 'The feature that it merges into, or 0',
    cells: ({ features }) => (row) => features.parent[row] + 1 },
  { keys: ['persistence'], title: 'Persistence', format: 'number', isUsual: true,
    help: 'How far it rises or sinks from its saddle, in the prepared field',
    cells: ({ simplified, features }) => (row) => simplified.branches.persistence[features.branch[row]] },
  { keys: ['extremum'], title: 'Vertex', format: 'id', help: 'The vertex id of its peak or pit, which identifies it',
    cells: ({ vertices, features }) => (row) => vertices.id(features.extremum[row]) },
  { keys: ['extremumValue'], title: 'Extremum', format: 'value', isUsual: true,
    help: 'The prepared field at its peak or pit, so after smoothing or distance',
    cells: ({ vertices, features }) => (row) => vertices.value(features.extremum[row]) },
  { keys: ['saddleValue'], title: 'Saddle', format: 'value',
    help: 'The prepared field where it meets a stronger feature, or the level that its island is measured from',
    cells: saddleValues },
  { keys: along('extremum'), title: 'Extremum at', format: 'place', help: 'The position of its peak or pit',
    cells: ({ vertices: { geometry, id }, features }) => (row, c) => position(geometry, id(features.extremum[row]))[c] },
  { keys: ['size'], title: 'Samples', format: 'count', isUsual: true, help: 'The samples in its region',
    cells: measure('size') },
  { keys: ['volume'], title: volumeTitle, format: 'amount', isUsual: true,
    help: 'The volume, area or length of its region, in world units', cells: measure('volume') },
  { keys: ['sum'], title: 'Sum', format: 'amount', help: 'The sum of its samples, as they were read',
    cells: measure('sum') },
  { keys: ['mean'], title: 'Mean', format: 'value', isUsual: true, help: 'The mean of its samples, as they were read',
    cells: measure('mean') },
  { keys: ['integral'], title: 'Integral', format: 'amount', isUsual: true,
    help: 'The sum of each sample times its volume', cells: measure('integral') },
  { keys: along('centroid'), title: 'Centroid', format: 'place', help: 'The centre of its volume',
    cells: measure('centroid') },
  { keys: along('weighted'), title: 'Weighted centre', format: 'place', help: 'Its centre, weighted by value',
    cells: measure('weighted') },
  { keys: along('sigma', '123'), title: 'Spread', format: 'number',
    help: 'The standard deviation of position, weighted by value, along the principal axes, largest first',
    cells: measure('sigma') },
  { keys: along('min'), title: 'Box from', format: 'place', help: "The lowest corner of its samples' bounding box",
    cells: measure('boxMin') },
  { keys: along('max'), title: 'Box to', format: 'place', help: 'The highest corner', cells: measure('boxMax') },
  skyColumn('longitude', 'Longitude', 'FITS: on the sky at the weighted centre, in degrees'),
  skyColumn('latitude', 'Latitude', 'FITS: on the sky at the weighted centre, in degrees'),
  skyColumn('spectral', 'Spectral', "FITS: at the weighted centre, in the header's unit"),
];

/** A row for each number of the mask. */
export function featureTable(measured: Measured): FeatureTable {
  const table: FeatureTable = { rows: measured.features.branch.length, columns: {}, headings: [] };
  for (const { cells, title, ...heading } of COLUMNS) {
    const cell = cells(measured);
    if (!cell) continue;
    table.headings.push({ ...heading, title: typeof title === 'string' ? title : title(measured.vertices.geometry) });
    for (const [index, key] of heading.keys.entries()) table.columns[key] = (row) => cell(row, index);
  }
  return table;
}
