import { featureTable } from '../../export/tables.ts';
import { verticesOf } from '../../field/vertices.ts';
import type { Table } from '../../io/writers/table.ts';
import { measureFeatures } from '../../tree/measure/features.ts';
import { coreExtrema } from '../../tree/segment/features.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Products } from '../pipeline.ts';

/**
 * A feature's branch is of the prepared field, and its region's measures are of the samples as they were read.
 * `ranking` is given where the regions are cores.
 */
export function featureRows(
  { reading, prepared }: Products,
  mask: Int32Array,
  simplified: Simplified,
  ranking?: Ranking,
): Table {
  const measures = measureFeatures(reading.field, mask, simplified);
  return featureTable(verticesOf(prepared.field), simplified, measures, ranking && coreExtrema(ranking, simplified));
}
