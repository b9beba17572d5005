import { segment } from '../../src/pipeline/run.ts';
import { segmentationOf } from '../../src/pipeline/segmentation.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { wholeProvider } from '../../src/pipeline/whole/provider.ts';

export const rowsIn = ({ rows, columns }) =>
  Array.from({ length: rows }, (_, i) =>
    Object.fromEntries(Object.entries(columns).map(([name, cell]) => [name, cell(i)])),
  );

/** The segmentation of a tree that needs no engine. `source` has the samples as they were read. */
export const segmentationFor = (field, tree, source = field) =>
  segmentationOf(wholeProvider({ settings: {}, reading: { field: source }, prepared: { field }, tree }));

/** The result of a field held whole, built only as far down as the settings need. */
export async function resultOf(engine, field, settings) {
  const simplification = simplificationOf(settings);
  const read = async () => ({ field, format: '', choices: {}, notes: [] });
  const segmented = await segment(settings, { engine, read, from: () => simplification.threshold });
  return { ...segmented.at(simplification), prepared: segmented.whole.prepared.field };
}

/** Of a split tree, unless the settings say otherwise. */
export async function objectsOf(engine, field, settings) {
  const { prepared, mask, table } = await resultOf(engine, field, { kind: 'split', ...settings });
  const features = rowsIn(await table());
  return { prepared, features, mask: (await mask()).whole(), peaks: features.map(({ extremum }) => extremum) };
}
