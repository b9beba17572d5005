/** The session worker's calls for the feature table, which stays there since it can be tens of megabytes. */
import { transfer } from 'comlink';
import { noSuchChannel } from '../../features/channels.ts';
import type { FeatureTable, Heading } from '../../features/columns.ts';
import type { Simplification } from '../../features/features.ts';
import { chosenRows } from '../../features/where.ts';
import type { Field, Geometry } from '../../field/field.ts';
import type { Result } from '../../pipeline/segmentation.ts';
import { type ValueScale, valueScale } from '../../render/prepare/value-scale.ts';
import type { AtomTable } from '../../tree/segment/labels.ts';
import { buffersIn } from '../../workers/transfer.ts';
import { channelField } from './channels.ts';
import type { HeldWork } from './computing.ts';
import { type Excerpt, excerpt, inheritOrder, type TableQuery } from './features.ts';
import type { ShownSegments } from './shown-tree.ts';

/** All the cells of one column, by row. */
export interface ColumnValues {
  key: string;
  heading: Heading;
  values: Float64Array;
}

/** Other samples for the slices to show. */
export interface Underlay {
  field: Field;
  scale: ValueScale;
}

function columnOf({ rows, columns, headings }: FeatureTable, key: string): ColumnValues | undefined {
  const heading = headings.find(({ keys }) => keys.includes(key));
  if (!heading) return undefined;
  const [cell, values] = [columns[key], new Float64Array(rows)];
  for (let row = 0; row < rows; row++) values[row] = Number(cell(row));
  return { key, heading, values };
}

/** Each atom's row, and with `hasSingles` then that of each vertex that has one of its own. */
function rowsOf({ byLabel, byNode }: AtomTable, hasSingles: boolean): Int32Array {
  const rows = new Int32Array(byLabel.length + (hasSingles ? byNode.length : 0));
  rows.set(byLabel);
  if (hasSingles) rows.set(byNode, byLabel.length);
  return rows;
}

/** What the conditions have left out, as against what an edit has dropped. */
async function leftOutOf(result: Result, hasSingles: boolean): Promise<Pick<ShownSegments, 'atomRows' | 'leftOut'>> {
  const [all, { features, rows }] = [await result.unchosen.segments(), await result.segments()];
  const count = all.features.branch.length - features.branch.length;
  const atomRows = rowsOf(rows, hasSingles);
  if (!count) return { atomRows };
  const before = rowsOf(all.rows, hasSingles);
  for (let atom = 0; atom < atomRows.length; atom++)
    if (atomRows[atom] < 0 && before[atom] >= 0) atomRows[atom] = features.branch.length;
  const branches = new Uint8Array(features.rowOf.length);
  for (let branch = 0; branch < branches.length; branch++)
    if (features.rowOf[branch] < 0 && all.features.rowOf[branch] >= 0) branches[branch] = 1;
  return { atomRows, leftOut: { count, branches } };
}

async function shapeHeadings(geometry: Geometry): Promise<Heading[]> {
  const { shapeColumnsOf } = await import('../../features/columns/shape.ts');
  return shapeColumnsOf(geometry).map(({ keys, title, help, format }) => ({
    ...{ keys, help, format },
    title: typeof title === 'string' ? title : title(geometry),
  }));
}

export const tableCalls = (workOf: (id: number) => Promise<HeldWork>) => ({
  async segments(id: number, pruning: Simplification): Promise<ShownSegments> {
    const { segmentation, analysis } = await workOf(id);
    const result = segmentation.at(pruning);
    const { features, rows } = await result.segments();
    const extremum = analysis.tiled ? features.extremum.map(segmentation.vertices.id) : features.extremum;
    const singles = pruning.edits?.some((edit) => 'split' in edit) ? rows.nodeVertex : undefined;
    const chosen = await leftOutOf(result, Boolean(singles));
    return transfer({ features: { ...features, extremum }, ...chosen, singles }, buffersIn(chosen));
  },

  async table(id: number, pruning: Simplification, query: TableQuery, start: number, end: number): Promise<Excerpt> {
    const result = (await workOf(id)).segmentation.at(pruning);
    const [table, all] = [await result.table(), await result.unchosen.table()];
    if (table !== all) inheritOrder(table, all, chosenRows('', all, pruning.where ?? []), query);
    const rows = excerpt(table, query, start, end);
    return transfer(rows, buffersIn(rows));
  },

  /** Undefined where the table has no such column. With `isUnchosen`, it has the rows that conditions leave out too. */
  async column(id: number, pruning: Simplification, key: string, isUnchosen = false) {
    const result = (await workOf(id)).segmentation.at(pruning);
    const column = columnOf(await (isUnchosen ? result.unchosen : result).table(), key);
    return column && transfer(column, buffersIn(column));
  },

  /** The table's, and those of shape where it does not have them yet. */
  async headings(id: number, pruning: Simplification): Promise<Heading[]> {
    const { segmentation } = await workOf(id);
    const { headings, columns } = await segmentation.at(pruning).unchosen.table();
    return 'diameter' in columns ? headings : [...headings, ...(await shapeHeadings(segmentation.vertices.geometry))];
  },

  /** Rejects, with the cause, unless this can be measured. */
  async checkChannel(id: number, name: string): Promise<void> {
    const work = await workOf(id);
    const { tiled } = work.analysis;
    if (!tiled) await channelField(work, name);
    else if (!tiled.channels.some((channel) => channel.name === name)) throw noSuchChannel(tiled.grid, name);
  },

  /** Without a name, the input as it was read. */
  async underlay(id: number, name?: string): Promise<Underlay> {
    const work = await workOf(id);
    const field = name === undefined ? work.dataset.field : await channelField(work, name);
    return { field, scale: valueScale(field) };
  },
});
