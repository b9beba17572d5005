// The columns of `--features`, each declared once in columns/: for the files, the page's table and docs/columns.md.
import type { Table } from '../io/writers/table.ts';
import { isLattice } from '../tree/measure/chunks.ts';
import { voxelVolume } from '../tree/measure/volumes.ts';
import type { Column, Heading, Measured } from './columns/column.ts';
import { channelColumns, RANGE_COLUMNS, SUM_COLUMNS } from './columns/samples.ts';
import { SHAPE_COLUMNS } from './columns/shape.ts';
import { COORDINATE_COLUMNS, GLOBE_COLUMNS, SKY_COLUMNS } from './columns/sky.ts';
import { TREE_COLUMNS } from './columns/tree.ts';

export type { Heading } from './columns/column.ts';

export interface FeatureTable extends Table {
  headings: Heading[];
}

/** In the order of the files, with those of these channels. New ones go at the end. */
export const columnsWith = (prefixes: string[]): Column[] => [
  ...TREE_COLUMNS,
  ...SUM_COLUMNS,
  ...COORDINATE_COLUMNS,
  ...RANGE_COLUMNS,
  ...SHAPE_COLUMNS,
  ...prefixes.flatMap(channelColumns),
  ...SKY_COLUMNS,
  ...GLOBE_COLUMNS,
];

/** As many as a narrow panel shows beside the feature's number. */
const MOST_USUAL = 5;

/** Whether all the features' samples have one value, as in a scan that is already a mask. */
function isOfMask({ rows, columns: { minValue, maxValue } }: Table): boolean {
  for (let row = 0; row < rows; row++) if (minValue(row) !== minValue(0) || maxValue(row) !== minValue(0)) return false;
  return rows > 1;
}

/** What was asked for comes first, then what only such data have. */
function usualKeys({ vertices: { geometry }, ranking, channels }: Measured, table: Table): string[] {
  const { columns } = table;
  const extreme = { split: ['maxValue', 'size'], join: ['minValue', 'size'], contour: ['size', 'extremumValue'] };
  const isInSamples = isLattice(geometry) && !geometry.unit && voxelVolume(geometry) === 1;
  const wanted = [
    'persistence',
    ...channels.slice(0, 2).map(({ prefix }) => `${prefix}_mean`),
    ...['diameter', 'roundness', 'flux', 'areaKm2', 'longitude', 'latitude', 'spectral'],
    ...(isInSamples || 'areaKm2' in columns ? [] : ['volume']),
    ...(isOfMask(table) ? ['size', 'extremumValue', 'saddleValue'] : [...extreme[ranking.kind], 'mean']),
  ];
  return wanted.filter((key) => key in columns).slice(0, MOST_USUAL);
}

function headingsOf(present: Column[], measured: Measured, table: Table): Heading[] {
  const usual = usualKeys(measured, table);
  return present.map(({ keys, title, help, format }) => ({
    ...{ keys, format, help: help.replaceAll('`', '') },
    title: typeof title === 'string' ? title : title(measured.vertices.geometry),
    ...(usual.includes(keys[0]) && { isUsual: true }),
  }));
}

/** A row for each number of the mask. Only the page reads the headings, so they are made when it does. */
export function featureTable(measured: Measured): FeatureTable {
  const table: Table = { rows: measured.features.branch.length, columns: {} };
  const present = columnsWith(measured.channels.map(({ prefix }) => prefix)).filter((column) => {
    const cell = column.cells(measured);
    if (cell) for (let i = 0; i < column.keys.length; i++) table.columns[column.keys[i]] = (row) => cell(row, i);
    return cell;
  });
  let headings: Heading[] | undefined;
  return {
    ...table,
    get headings() {
      headings ??= headingsOf(present, measured, table);
      return headings;
    },
  };
}
