import { expect, test } from 'vitest';
import { branchColour, channels, PALETTE } from '../../src/render/colours.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { random } from '../meshes/shapes.ts';
import { analyse, sampled } from '../tree/helpers.ts';

// biome-ignore format: matrices, from linear RGB to what is seen (Machado, Oliveira and Fernandes, 2009)
const VISION = {
  normal: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  protanopia: [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
  deuteranopia: [[0.367, 0.861, -0.228], [0.28, 0.673, 0.047], [-0.012, 0.043, 0.969]],
  tritanopia: [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
};
// biome-ignore format: a matrix, from linear RGB to XYZ over that of white
const TO_XYZ = [[0.4339, 0.3762, 0.1899], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]];

const apply = (matrix, vector) => matrix.map((row) => row.reduce((sum, weight, c) => sum + weight * vector[c], 0));

function lab(colour, vision) {
  const linear = channels(colour).map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
  const seen = apply(vision, linear).map((c) => Math.min(1, Math.max(0, c)));
  const [x, y, z] = apply(TO_XYZ, seen).map(Math.cbrt);
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

test.each(Object.entries(VISION))('the first twelve, or all, differ with %s vision', (name, vision) => {
  const labs = PALETTE.slice(0, name === 'normal' ? undefined : 12).map((colour) => lab(colour, vision));
  for (const [i, one] of labs.entries())
    for (const [j, other] of labs.slice(0, i).entries())
      expect(Math.hypot(...one.map((c, k) => c - other[k])), `${PALETTE[i]} and ${PALETTE[j]}`).toBeGreaterThan(12);
});

test('a feature keeps its colour at every threshold and minimum size', () => {
  const field = sampled([13, 12, 11], random(1));
  const { tree, ranking } = analyse(field, 'split');
  const sizes = countLabels(tree);
  const coloursOf = (simplified) =>
    Object.fromEntries([...simplified.branches.leaf].map((leaf, branch) => [leaf, branchColour(simplified, branch)]));
  const all = coloursOf(simplify(ranking, { persistence: 0 }));
  expect(new Set(Object.values(all)).size).toBe(PALETTE.length);
  for (const persistence of [0.02, 0.1, 0.2])
    for (const samples of [0, 3])
      expect(all).toMatchObject(coloursOf(simplify(ranking, { persistence }, { samples, sizes })));
});
