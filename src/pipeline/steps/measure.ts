import { featureTable, verticesOf } from '../../export/tables.ts';
import type { Table } from '../../io/writers/table.ts';
import { measureFeatures } from '../../tree/measure/features.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Products } from '../pipeline.ts';

/** A feature's branch is of the prepared field, and its region's measures are of the samples as they were read. */
export function featureRows({ reading, prepared }: Products, mask: Int32Array, simplified: Simplified): Table {
  return featureTable(verticesOf(prepared.field), simplified, measureFeatures(reading.field, mask, simplified));
}
