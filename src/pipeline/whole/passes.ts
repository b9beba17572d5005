// The passes over a whole field's labelled samples. Each takes and gives plain data, so a worker can make it. One pass
// stays on one thread: its sums are rounded in the order of the samples, whatever the number of threads.
import { tallySamples } from '../../features/tally.ts';
import type { FieldValues, Geometry, GridDescription } from '../../field/field.ts';
import { type BorderRequest, findBorders } from '../../tree/measure/borders.ts';
import type { Labelled } from '../../tree/measure/chunks.ts';
import { addSizes } from '../../tree/measure/sizes.ts';
import { statisticsOf } from '../../tree/measure/statistics.ts';
import { type AtomTable, paint } from '../../tree/segment/labels.ts';

/** Samples, their atoms, and the table that makes `count` regions of those. */
interface Regions extends Pick<FieldValues, 'values' | 'missingValues'> {
  labels: Int32Array;
  table: AtomTable;
  count: number;
}

const labelled = ({ values, missingValues, labels, table }: Regions): Labelled => ({
  values,
  missingValues,
  labels,
  relabel: (part, first) => paint(table, part, first, part),
});

export const PASSES = {
  tally: (asked: Regions & { geometry: Geometry; anchors?: Float64Array; withShape?: boolean }) =>
    tallySamples(asked.geometry, labelled(asked), asked.count, asked.anchors, asked.withShape),
  sizes: ({ labels, count }: Pick<Regions, 'labels' | 'count'>) => addSizes(labels, new Float64Array(count)),
  statistics: (asked: Regions) => statisticsOf(labelled(asked), asked.count),
  borders: (asked: Regions & { grid: GridDescription; request: BorderRequest }) =>
    findBorders(asked.grid, labelled(asked), asked.count, asked.request),
};
