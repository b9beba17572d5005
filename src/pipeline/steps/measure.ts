// From the features' regions to their table. It is loaded on demand.
import { type FeatureTable, featureTable } from '../../features/columns.ts';
import type { Features, Simplification } from '../../features/features.ts';
import { finishMoments, type Moments } from '../../tree/measure/moments.ts';
import { finishSums } from '../../tree/measure/sums.ts';
import type { AtomTable } from '../../tree/segment/labels.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Atoms, Provider } from '../provider.ts';

/** Features with their samples: the atoms that their regions are made of, and each atom's row. */
export interface Segments {
  simplified: Simplified;
  features: Features;
  atoms: Atoms;
  rows: AtomTable;
}

export async function measureFeatures(
  { vertices, ranking }: Provider,
  { simplified, features, atoms, rows }: Segments,
  _asked: Simplification,
): Promise<FeatureTable> {
  const anchors = Float64Array.from(features.extremum, vertices.id);
  const { sums, moments } = await atoms.tally('source', rows, anchors.length, anchors);
  const measures = { ...finishSums(sums), ...finishMoments(vertices.geometry, anchors, moments as Moments) };
  return featureTable({ vertices, ranking: ranking(), simplified, features, measures });
}
