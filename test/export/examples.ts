import { makeGrid } from '../../src/field/field.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { segmentationFor } from '../features/helpers.ts';
import { random } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';

/** A field with its tree, as the writers take them. */
export function analysed(field, kind = 'contour', persistence = 0) {
  const tree = referenceTree(field, kind);
  return [field, tree, { ...simplify(rankBranches(field, tree), { persistence }), persistence }] as const;
}

const next = random(7);

/** Noise on a grid that is tilted, mirrored and unevenly scaled, under a name that XML must escape. */
export const SCAN = makeGrid('scan.nrrd', [6, 5, 4], new Float32Array(120).map(next), {
  array: `<b a="1">&'é`,
  spacing: [0.5, 0.75, 2],
  origin: [10, -20, 30],
  direction: [
    [0, 0.6, 0.8],
    [1, 0, 0],
    [0, -0.8, 0.6],
  ],
  space: 'LPS',
  unit: 'mm',
});

/** An output of what `analysed` gives, by the pipeline's own write step. */
export async function writeOutput(kind, name, field, tree, simplified) {
  return segmentationFor(field, tree)
    .at(simplificationOf({ persistence: simplified.persistence }))
    .write(kind, name);
}
