import fc from 'fast-check';
import { expect, test } from 'vitest';
import { noise } from '../../e2e/helpers/volumes.ts';
import { DRAWN_BRANCHES } from '../../src/app/session/shown-tree.ts';
import { stepFrom } from '../../src/app/tree/navigation.ts';
import { buildPlot } from '../../src/app/tree/plot.ts';
import { project, WHOLE } from '../../src/app/tree/viewport.ts';
import { branchArcs, rises, subtreeFlags } from '../../src/tree/branches.ts';
import { layOut } from '../../src/tree/layout/layout.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { analyse, fields, kinds, line, sampled } from '../tree/helpers.ts';

const seeded = { seed: 4, numRuns: 300 };
const SIZE = { width: 480, height: 400 };
const whole = (field, kind) => simplify(analyse(field, kind).ranking, { persistence: 0 });
const laidOut = (simplified, branches = Infinity) => layOut(simplified, branches);

function sceneOf(simplified) {
  const layout = layOut(simplified, DRAWN_BRANCHES);
  return buildPlot(layout, project(layout, WHOLE, SIZE), SIZE, new Float64Array(simplified.arcDown.length).fill(1));
}

/** How often a branch's line to its parent passes through another branch, or two branches share a stretch. */
function crossings({ column, parent, leafHeight, saddleHeight }) {
  const ends = (branch) => [leafHeight[branch], saddleHeight[branch]].sort((a, b) => a - b);
  let count = 0;
  for (const a of column.keys())
    for (const b of column.keys()) {
      if (a === b) continue;
      const [low, high] = ends(b);
      if (column[a] === column[b] && ends(a)[0] < high && ends(a)[1] > low) count++;
      const between = parent[a] >= 0 && (column[b] - column[a]) * (column[b] - column[parent[a]]) < 0;
      if (between && saddleHeight[a] > low && saddleHeight[a] < high) count++;
    }
  return count;
}

test('a merge tree is laid out without crossings', () => {
  fc.assert(
    fc.property(fields, fc.constantFrom('join', 'split'), (field, kind) => {
      expect(crossings(laidOut(whole(field, kind)))).toBe(0);
    }),
    seeded,
  );
  for (const kind of ['join', 'split']) expect(crossings(laidOut(whole(sampled([16, 16, 16], noise), kind)))).toBe(0);
});

test('a contour tree of a volume is laid out with few crossings', () => {
  const waves = (x, y, z) => Math.sin(x / 2) * Math.cos(y / 3) + Math.sin(z / 2 + x / 5) + noise(x, y, z);
  const layout = laidOut(whole(sampled([20, 20, 20], waves), 'contour'), 200);
  expect(layout.column).toHaveLength(200);
  expect(crossings(layout)).toBeLessThan(200 / 5);
});

test('with every branch laid out, each arc is drawn once and has a target of its own', () => {
  fc.assert(
    fc.property(fields, kinds, (field, kind) => {
      const simplified = whole(field, kind);
      const { arcs } = sceneOf(simplified);
      expect(arcs.map(({ arc }) => arc).sort((a, b) => a - b)).toEqual([...simplified.arcDown.keys()]);
      arcs.forEach(({ branch, targetTop, targetBottom }, i) => {
        expect(targetBottom).toBeGreaterThan(targetTop);
        if (arcs[i + 1]?.branch === branch) expect(arcs[i + 1].targetTop).toBeGreaterThanOrEqual(targetBottom);
      });
    }),
    seeded,
  );
});

test('the arrow keys reach every arc', () => {
  const { arcs } = sceneOf(whole(sampled([9, 9, 3], noise), 'contour'));
  const reached = new Set([0]);
  for (const from of reached)
    for (const key of ['ArrowUp', 'ArrowDown', 'ArrowLeft', 'ArrowRight']) reached.add(stepFrom(arcs, from, key));
  expect(reached.size).toBe(arcs.length);
});

test('twigs that are left out count toward the branch that they hang from', () => {
  const simplified = whole(sampled([12, 12, 12], noise), 'contour');
  const { arcSegment, firstSegment } = laidOut(simplified, 10);
  simplified.arcBranch.forEach((own, arc) => {
    let branch = own;
    while (branch >= 10) branch = simplified.branches.parent[branch];
    expect(arcSegment[arc]).toBeGreaterThanOrEqual(firstSegment[branch]);
    expect(arcSegment[arc]).toBeLessThan(firstSegment[branch + 1]);
  });
});

test('a subtree is a branch with all that hangs from it', () => {
  fc.assert(
    fc.property(fields, kinds, fc.nat(), (field, kind, pick) => {
      const simplified = whole(field, kind);
      const { parent } = simplified.branches;
      fc.pre(parent.length > 1 && parent[pick % parent.length] >= 0);
      const top = pick % parent.length;
      const stem = branchArcs(simplified, top).at(rises(simplified, top) ? 0 : -1);
      const flags = subtreeFlags(simplified, [stem]);
      const descends = (branch) => branch === top || (branch > top && descends(parent[branch]));
      for (const branch of parent.keys())
        for (const arc of branchArcs(simplified, branch)) expect(flags[arc]).toBe(Number(descends(branch)));
    }),
    seeded,
  );
});

test.each([
  ['teeth on one trunk', (i) => (i % 2 ? i : i + 3)],
  ['each branch inside the last', (i) => (i % 2 ? i : 1e6 - i)],
])('a comb 100,000 deep is laid out and selected: %s', (_, value) => {
  const simplified = whole(line(Array.from({ length: 200_001 }, (_, i) => value(i))), 'split');
  expect(laidOut(simplified).column.length).toBeGreaterThanOrEqual(100_000);
  expect(
    subtreeFlags(
      simplified,
      [0, 1].map((branch) => branchArcs(simplified, branch)[0]),
    ).filter(Boolean).length,
  ).toBeGreaterThan(199_000);
  expect(sceneOf(simplified).arcs.length).toBeLessThanOrEqual(3000);
});
