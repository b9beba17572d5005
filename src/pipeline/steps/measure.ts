// From the features' regions to their table. It is loaded on demand.

import { checkContacts } from '../../export/outputs.ts';
import { checkPrefixes, type MeasuredChannel } from '../../features/channels.ts';
import { dimensionOf, type Measured } from '../../features/columns/column.ts';
import { needsShape } from '../../features/columns/needs.ts';
import { type FeatureTable, featureTable } from '../../features/columns.ts';
import { contactTable } from '../../features/contacts.ts';
import type { Features, Simplification } from '../../features/features.ts';
import type { Table } from '../../io/writers/table.ts';
import { passSign } from '../../tree/measure/borders.ts';
import { finishMoments } from '../../tree/measure/moments.ts';
import { finishSums } from '../../tree/measure/sums.ts';
import { putBackInBox } from '../../tree/measure/wrap.ts';
import type { AtomTable } from '../../tree/segment/labels.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Atoms, Provider } from '../provider.ts';
import { type LastTally, tallyFeatures } from './retally.ts';

/** Features with their samples: the atoms that their regions are made of, and each atom's row. */
export interface Segments {
  simplified: Simplified;
  features: Features;
  atoms: Atoms;
  rows: AtomTable;
}

export async function measureFeatures(
  { vertices, sourceHeader, ranking }: Provider,
  segments: Segments,
  asked: Simplification,
  memory: LastTally,
): Promise<FeatureTable> {
  const { simplified, features, atoms, rows } = segments;
  const { geometry } = vertices;
  const anchors = Float64Array.from(features.extremum, vertices.id);
  const [count, withShape] = [anchors.length, needsShape(asked)];
  async function measureChannels(): Promise<MeasuredChannel[]> {
    const channels: MeasuredChannel[] = [];
    for (const name of asked.measure ?? []) channels.push(await atoms.channel(name, rows, count));
    checkPrefixes(geometry.name, channels);
    return channels;
  }
  const hasSurfaces = withShape && geometry.kind === 'grid' && dimensionOf(geometry) > 1;
  const [channels, borders, tally] = await Promise.all([
    measureChannels(),
    hasSurfaces ? atoms.borders('surfaces', rows, count) : undefined,
    tallyFeatures(segments, anchors, withShape, asked.edits ?? [], memory) as Promise<Measured['tally']>,
  ]);
  const measures = { ...finishSums(tally.sums), ...finishMoments(geometry, anchors, tally.moments) };
  for (const centres of [measures.centroid, measures.weighted]) putBackInBox(geometry, centres);
  const plain = withShape ? tally.plainMoments : undefined;
  const shape = plain && { ...finishMoments(geometry, anchors, plain), surfaces: borders?.surfaces };
  const header = sourceHeader ?? (geometry.kind === 'grid' ? geometry.header : undefined);
  return featureTable({ vertices, header, ranking: ranking(), simplified, features, tally, measures, shape, channels });
}

export async function measureContacts(
  { vertices, tree }: Provider,
  { features, atoms, rows }: Segments,
): Promise<Table> {
  const { geometry } = vertices;
  checkContacts(geometry);
  const { pairs } = await atoms.borders('contacts', rows, features.extremum.length);
  return contactTable(geometry, pairs, passSign(tree.kind));
}
