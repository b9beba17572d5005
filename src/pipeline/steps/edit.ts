import { dropAndJoin, type Edit, type Edited } from '../../features/edits.ts';
import { applyEdits } from '../../features/split.ts';
import { InputError } from '../../field/errors.ts';
import type { Vertices } from '../../field/vertices.ts';
import { translated } from '../../tree/segment/labels.ts';
import type { Segments } from './measure.ts';

/** The same atoms, for features that have been regrouped. */
export const withFeatures = (segments: Segments, { features, newRows }: Edited): Segments => ({
  ...segments,
  features,
  rows: translated(segments.rows, newRows),
});

export const withoutSplitting = (segments: Segments, edits: readonly Edit[], { id }: Vertices): Segments =>
  edits.length > 0 ? withFeatures(segments, dropAndJoin(segments.features, edits, id)) : segments;

/** Needs each sample's atom. */
export function withSplitting(segments: Segments, edits: readonly Edit[], vertices: Vertices): Segments {
  if (edits.length === 0) return segments;
  const { simplified, atoms } = segments;
  if (!atoms.labels) {
    const cause = 'a feature cannot be split block by block';
    throw new InputError(
      vertices.geometry.name,
      cause,
      'Undo the split, or give more --memory, or take a part with --crop',
    );
  }
  const before = { features: segments.features, labels: atoms.labels, table: segments.rows };
  const { features, table } = applyEdits(vertices, simplified, before, edits);
  return { ...segments, features, rows: table };
}
