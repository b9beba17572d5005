// What a region's samples say, as they were read, and those of other channels.
import type { Geometry } from '../../field/field.ts';
import { STATISTIC } from '../../tree/measure/statistics.ts';
import { along, type Column, dimensionOf, type Measured, withUnit } from './column.ts';

/** A measure that has a number a row for each key. */
const measure =
  (name: keyof Measured['measures']): Column['cells'] =>
  ({ measures }) => {
    const numbers = measures[name];
    const width = numbers.length / measures.size.length;
    return (row, index) => numbers[width * row + index];
  };

const statistic =
  (name: keyof typeof STATISTIC): Column['cells'] =>
  ({ tally }) =>
  (row) =>
    STATISTIC[name](tally.statistics, row);

const volumeTitle = (field: Geometry): string =>
  withUnit(['Length', 'Length', 'Area', 'Volume'][dimensionOf(field)], field, dimensionOf(field));

// biome-ignore format: a table
export const SUM_COLUMNS: Column[] = [
  { keys: ['size'], title: 'Samples', format: 'count', help: 'The samples in its region', cells: measure('size') },
  { keys: ['volume'], title: volumeTitle, format: 'amount',
    help: 'The volume, area or length of its region, in world units', cells: measure('volume') },
  { keys: ['sum'], title: 'Sum', format: 'amount', help: 'The sum of its samples, as they were read',
    cells: measure('sum') },
  { keys: ['mean'], title: 'Mean', format: 'value', help: 'The mean of its samples, as they were read',
    cells: measure('mean') },
  { keys: ['integral'], title: 'Integral', format: 'amount', help: 'The sum of each sample times its volume',
    cells: measure('integral') },
  { keys: along('centroid'), title: 'Centroid', format: 'place', help: 'The centre of its volume',
    cells: measure('centroid') },
  { keys: along('weighted'), title: 'Weighted centre', format: 'place', help: 'Its centre, weighted by value',
    cells: measure('weighted') },
  { keys: along('sigma', '123'), title: 'Weighted spread', format: 'number',
    help: 'The standard deviation of position, weighted by value, along the principal axes, largest first. Its length and width are `axis1` to `axis3`',
    cells: measure('sigma') },
  { keys: along('min'), title: 'Box from', format: 'place', help: "The lowest corner of its samples' bounding box",
    cells: measure('boxMin') },
  { keys: along('max'), title: 'Box to', format: 'place', help: "The highest corner of its samples' bounding box",
    cells: measure('boxMax') },
];

// biome-ignore format: a table
export const RANGE_COLUMNS: Column[] = [
  { keys: ['minValue'], title: 'Minimum', format: 'value', help: 'Its lowest sample, as it was read',
    cells: statistic('min') },
  { keys: ['maxValue'], title: 'Maximum', format: 'value', help: 'Its highest sample, as it was read',
    cells: statistic('max') },
  { keys: ['std'], title: 'Std. deviation', format: 'number',
    help: 'The standard deviation of its samples, as they were read, over n and not n - 1', cells: statistic('std') },
  { keys: ['onEdge'], title: 'On edge', format: 'count',
    help: "1 if it has a sample on a face of the grid that does not wrap, or on a mesh's boundary, and so may be cut short",
    cells: ({ tally }) => (row) => tally.onEdge[row] },
];

const OF_CHANNEL = { mean: 'mean', sum: 'sum', min: 'minimum', max: 'maximum', std: 'standard deviation' };

export const channelColumns = (prefix: string, channel: number): Column[] =>
  (Object.keys(OF_CHANNEL) as (keyof typeof OF_CHANNEL)[]).map((name) => ({
    keys: [`${prefix}_${name}`],
    title: `${prefix} ${name}`,
    format: name === 'sum' ? 'amount' : 'number',
    help: `The ${OF_CHANNEL[name]} of ${prefix} in its region, without missing samples`,
    cells:
      ({ channels }) =>
      (row) =>
        STATISTIC[name](channels[channel].statistics, row),
  }));
