import fc from 'fast-check';
import { expect, test } from 'vitest';
import { prepareDisplay } from '../../src/render/prepare/display.ts';
import { findOuterSurfaces, GAP_BINS } from '../../src/render/prepare/outer-surfaces.ts';
import { STYLE } from '../../src/render/style.ts';
import { labelAt } from '../../src/tree/segment/labels.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { analyse, grids, kinds, line, sampled } from '../tree/helpers.ts';

function isosurfacesOf(field, kind, { persistence = 0, isSelected = (_) => false, isHidden = (_) => false } = {}) {
  const { tree, ranking } = analyse(field, kind);
  const simplified = simplify(ranking, { persistence });
  const [selected, hidden] = [isSelected, isHidden].map((test) => {
    const flags = Uint8Array.from(simplified.arcDown, (_, arc) => Number(test(arc)));
    return { flags, size: flags.filter(Boolean).length };
  });
  const { innermost, records, gaps } = findOuterSurfaces(prepareDisplay(field, tree), { simplified, selected, hidden });
  /** The isosurfaces around an arc, from the inside out. Side 0 is rising. */
  const around = (arc, side = 0) => {
    const isosurfaces = [];
    for (let id = innermost[2 * arc + side]; id > 0; id = records[4 * id + 1])
      isosurfaces.push({ intensity: records[4 * id], style: records[4 * id + 2], arc: records[4 * id + 3] });
    return isosurfaces;
  };
  return { simplified, around, gaps, arcAt: (vertex) => labelAt(tree, simplified, vertex) };
}

/** A tall peak at 10, and a lesser one at 30 with a shoulder at 36, on a wide plain. */
const hills = line(
  Array.from({ length: 200 }, (_, x) =>
    Math.max(-x / 1000, 100 - 20 * Math.abs(x - 10), 80 - 10 * Math.abs(x - 30), 70 - 12 * Math.abs(x - 36)),
  ),
);

test('a leaf is solid, within the glass of the branch that it hangs from', () => {
  const { around, arcAt } = isosurfacesOf(hills, 'split');
  const [inner, outer] = around(arcAt(36));
  expect(inner).toMatchObject({ arc: arcAt(36), style: 2 | STYLE.SOLID });
  expect(outer).toMatchObject({ arc: arcAt(25), style: 1 });
  expect(around(arcAt(150))).toEqual([]);
});

test('an inner arc gets an isosurface when it is selected, or when the arc outside it is hidden', () => {
  const { arcAt } = isosurfacesOf(hills, 'split');
  const chosen = isosurfacesOf(hills, 'split', { isSelected: (arc) => arc === arcAt(150) });
  expect(chosen.around(arcAt(10)).at(-1)).toMatchObject({ arc: arcAt(150), style: STYLE.SELECTED });
  const alone = isosurfacesOf(hills, 'split', { isHidden: (arc) => arc !== arcAt(25) });
  expect(alone.around(arcAt(30)).map(({ arc }) => arc)).toEqual([arcAt(25)]);
  expect(alone.around(arcAt(10))).toEqual([]);
});

test('the air around an object is never solid', () => {
  const ball = sampled([12, 12, 12], (x, y, z) => Math.max(0, 4 - Math.hypot(x - 6, y - 6, z - 6)));
  for (const kind of ['contour', 'join']) {
    const { around, arcAt } = isosurfacesOf(ball, kind, { persistence: 1 });
    expect(around(arcAt(0), 1).filter(({ style }) => style & STYLE.SOLID)).toEqual([]);
  }
});

test('isosurfaces nest, spare hidden arcs, enclose every selected one, and lie in no gap', () => {
  const marks = fc.array(fc.constantFrom('', '', 'selected', 'hidden'), { minLength: 7, maxLength: 7 });
  fc.assert(
    fc.property(grids, kinds, fc.constantFrom(0, 0.15), marks, (field, kind, persistence, mark) => {
      const [isSelected, isHidden] = ['selected', 'hidden'].map((name) => (arc) => mark[arc % 7] === name);
      const { simplified, around, gaps } = isosurfacesOf(field, kind, { persistence, isSelected, isHidden });
      for (const arc of simplified.arcDown.keys()) {
        const isosurfaces = [...around(arc, 0), ...around(arc, 1)];
        expect(isosurfaces.some((isosurface) => isHidden(isosurface.arc))).toBe(false);
        if (isSelected(arc)) expect(isosurfaces.some(({ style }) => style & STYLE.SELECTED)).toBe(true);
        for (const { intensity } of isosurfaces) {
          const bin = Math.min(GAP_BINS - 1, Math.max(0, Math.floor(intensity * GAP_BINS)));
          for (const near of [bin - 1, bin, bin + 1])
            expect(gaps[4 * near] < intensity && intensity < gaps[4 * near + 1]).toBe(false);
        }
        if (kind === 'contour') continue;
        const intensities =
          kind === 'split'
            ? around(arc, 0).map(({ intensity }) => intensity)
            : around(arc, 1).map(({ intensity }) => -intensity);
        expect(intensities.every((intensity, i) => i === 0 || intensity <= intensities[i - 1] + 1e-4)).toBe(true);
      }
    }),
    { seed: 3, numRuns: 300 },
  );
});
