import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { makeGrid } from '../../src/field/field.ts';
import { TREE_KINDS, type Tree } from '../../src/field/tree.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { labelAt } from '../../src/tree/segment/labels.ts';
import { simplify, thresholdValue } from '../../src/tree/simplify/simplify.ts';
import type { Simplified } from '../../src/tree/types.ts';
import { analyse, fields, kinds, line, meshOf, sampled } from './helpers.ts';
import { NaiveTree } from './naive.ts';
import { leafMask, simplifiedLabels } from './painted.ts';

const arcsOf = ({ arcDown, arcUp, nodeVertex }: Tree | Simplified): number[][] =>
  Array.from(arcDown, (down, arc) => [nodeVertex[down], nodeVertex[arcUp[arc]]]);

const resultOf = (tree: Tree, simplified: Simplified) => ({
  arcs: arcsOf(simplified),
  labels: [...simplifiedLabels(tree, simplified)],
});

const pairsOf = ({ branches }: Simplified): number[][] =>
  Array.from(branches.leaf, (leaf, b) => [leaf, branches.saddle[b]]);

describe('against the definition', () => {
  it('agrees at every distinct threshold, and just above each', () => {
    fc.assert(
      fc.property(fields, kinds, (field, kind) => {
        const { tree, ranking } = analyse(field, kind);
        const naive = new NaiveTree(field, tree);
        const heights = [...new Set([0, ...ranking.branches.persistence])];
        for (const persistence of heights.flatMap((height) => [height, height + 1e-9]).sort((a, b) => a - b))
          expect(resultOf(tree, simplify(ranking, { persistence }))).toEqual(naive.prune(persistence).result());
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  it('ranks the same branches in the same order, each hanging from an earlier one that holds its saddle', () => {
    fc.assert(
      fc.property(fields, kinds, (field, kind) => {
        const { tree, ranking } = analyse(field, kind);
        const { pruned, arcs } = new NaiveTree(field, tree).prune(Infinity);
        const whole = simplify(ranking, { persistence: 0 });
        const { level, parent, persistence, saddle } = whole.branches;
        const roots = arcs.map(({ down, up }) => (kind === 'join' ? [down, up] : [up, down]));
        expect(pairsOf(whole).slice(0, roots.length).sort()).toEqual(roots.sort());
        expect(pairsOf(whole).slice(roots.length).reverse()).toEqual(pruned.map((step) => [step.leaf, step.saddle]));
        let largest = 0;
        for (const [step, { height }] of pruned.entries()) {
          const branch = level.length - 1 - step;
          largest = Math.max(largest, height);
          expect([persistence[branch], level[branch]]).toEqual([height, largest]);
          expect(parent[branch]).toBeLessThan(branch);
          const parentArcs = arcsOf(whole).filter((_, arc) => whole.arcBranch[arc] === parent[branch]);
          expect(parentArcs.flat()).toContain(saddle[branch]);
        }
      }),
      { seed: 2, numRuns: 300 },
    );
  });

  it('prunes by size after persistence, and keeps the ranks of the branches left', () => {
    fc.assert(
      fc.property(
        fields,
        kinds,
        fc.constantFrom(0, 0.15, 20),
        fc.integer({ min: 1, max: 12 }),
        (field, kind, persistence, samples) => {
          const { tree, ranking } = analyse(field, kind);
          const naive = new NaiveTree(field, tree);
          const simplified = simplify(ranking, { persistence }, { samples, sizes: countLabels(tree) });
          expect(resultOf(tree, simplified)).toEqual(naive.prune(persistence).prune(samples, naive.size).result());
          const done = naive.pruned.length;
          const rest = naive.prune(Infinity).pruned.slice(done);
          expect(pairsOf(simplified).slice(naive.arcs.length).reverse()).toEqual(
            rest.map((step) => [step.leaf, step.saddle]),
          );
          for (const [branch, leaf] of simplified.branches.leaf.entries())
            if (ranking.branches.leaf.includes(leaf))
              expect(ranking.branches.leaf[simplified.branchRank[branch]]).toBe(leaf);
        },
      ),
      { seed: 3, numRuns: 400 },
    );
  });

  it('keeps K branches, but one a tree at least, and labels single vertices as it labels all', () => {
    fc.assert(
      fc.property(fields, kinds, fc.nat(12), (field, kind, keep) => {
        const { tree, ranking } = analyse(field, kind);
        const { parent } = ranking.branches;
        const simplified = simplify(ranking, { keep });
        const trees = parent.filter((branch) => branch < 0).length;
        expect(simplified.branches.leaf.length).toBe(Math.min(Math.max(keep, trees), parent.length));
        expect(tree.labels.map((_, v) => labelAt(tree, simplified, v))).toEqual(simplifiedLabels(tree, simplified));
      }),
      { seed: 4, numRuns: 200 },
    );
  });
});

describe('thresholds', () => {
  const { tree, ranking } = analyse(line([0, 100, 10, 17, 5, 60, 2]), 'split');
  const leaves = (simplified: Simplified): number[] => [...simplified.branches.leaf];

  it('keeps a branch whose persistence equals the threshold', () => {
    expect(leaves(simplify(ranking, { persistence: 7 }))).toEqual([1, 5, 3]);
    expect(leaves(simplify(ranking, { percent: 7 }))).toEqual([1, 5, 3]);
    expect(leaves(simplify(ranking, { persistence: 7.000001 }))).toEqual([1, 5]);
  });

  it('gives the persistence that leaves K branches', () => {
    for (const keep of [1, 2, 3])
      expect(leaves(simplify(ranking, { persistence: thresholdValue(ranking, { keep }) }))).toHaveLength(keep);
  });

  it('numbers the leaf arcs of a mask by falling persistence', () => {
    expect([...leafMask(tree, simplify(ranking, { persistence: 0 }))]).toEqual([0, 1, 0, 3, 0, 2, 0]);
    expect([...leafMask(tree, simplify(ranking, { keep: 2 }))]).toEqual([0, 1, 1, 1, 0, 2, 0]);
  });
});

describe('awkward fields', () => {
  it('takes a comb 100,000 deep', () => {
    const teeth = 100_000;
    const comb = sampled([2 * teeth, 1, 1], (x) => (x % 2 ? 2 * x + 2 : x));
    const { tree, ranking } = analyse(comb, 'split');
    expect(ranking.branches.leaf).toHaveLength(teeth);
    const simplified = simplify(ranking, { keep: 2 });
    expect([...simplified.branches.leaf]).toEqual([2 * teeth - 1, 2 * teeth - 3]);
    expect(new Set(simplifiedLabels(tree, simplified))).toEqual(new Set([0, 1, 2]));
    const bySize = simplify(ranking, { persistence: 0 }, { samples: 2, sizes: countLabels(tree) });
    expect(bySize.arcDown).toHaveLength(1);
  });

  it('numbers the arcs of a mesh with dozens from one node', () => {
    // Each arm of a star climbs to a fork, and the tips are numbered in the other order from the forks.
    const arms = Array.from({ length: 40 }, (_, arm) => [1 + arm, 41 + arm, 120 - arm]);
    const values = [0, ...arms.map(() => 1), ...arms.map(() => 2), ...arms.map(() => 9)];
    const lines = Uint32Array.from(arms.flatMap(([fork, stub, tip]) => [0, fork, fork, stub, fork, tip]));
    const star = { ...meshOf(line(values)), lines };
    const { tree, ranking } = analyse(star, 'split');
    expect(resultOf(tree, simplify(ranking, { persistence: 5 }))).toEqual(new NaiveTree(star, tree).prune(5).result());
  });

  it('prunes in order where hundreds of heights tie, or differ only far down', () => {
    const crowded = sampled([400, 1, 1], (x) => (x % 2) + ((x * x * 7919) % 23) * 1e-7);
    const { tree, ranking } = analyse(crowded, 'contour');
    const { pruned } = new NaiveTree(crowded, tree).prune(Infinity);
    expect([...ranking.branches.leaf.slice(1).reverse()]).toEqual(pruned.map(({ leaf }) => leaf));
  });

  it('tells apart values near 1.5 million that differ in the ninth decimal', () => {
    const { ranking } = analyse(line([0, 9, 1, 3, 1, 7, 0].map((step) => 1.5e6 + step * 1e-9)), 'split');
    expect([1e-9, 4e-9, 8e-9].map((persistence) => simplify(ranking, { persistence }).branches.leaf.length)).toEqual([
      3, 2, 1,
    ]);
  });

  it('ranks beside fill values of 1e35, and leaves them out of the range once they are missing', () => {
    const values = Float32Array.of(1e35, 0, 5, 1, 3, 0, 1e35);
    const filled = analyse(makeGrid('fill', [7, 1, 1], values), 'split').ranking;
    expect([...filled.branches.persistence]).toEqual([values[0], values[0], 5, 2]);
    const { tree, ranking } = analyse(makeGrid('fill', [7, 1, 1], values, { missingValues: [values[0]] }), 'split');
    expect(ranking.range).toEqual([0, 5]);
    expect([...simplifiedLabels(tree, simplify(ranking, { percent: 50 }))]).toEqual([-1, 0, 0, 0, 0, 0, -1]);
  });

  it('joins the halves of a domain cut by missing samples at the end of the range', () => {
    const cut = line([2, 9, 4, Number.NaN, 3, 6, 1]);
    expect([...analyse(cut, 'split').ranking.branches.persistence]).toEqual([8, 5]);
    expect([...analyse(cut, 'join').ranking.branches.persistence]).toEqual([8, 7, 5, 3]);
  });

  it.each(TREE_KINDS)('has no %s branch in one sample, and one of no height where all are missing', (kind) => {
    const single = analyse(line([4]), kind);
    expect(resultOf(single.tree, simplify(single.ranking, { percent: 10 }))).toEqual({ arcs: [], labels: [-1] });
    const { tree, ranking } = analyse(line([Number.NaN, Number.NaN, Number.NaN]), kind);
    expect([...ranking.branches.persistence]).toEqual([0]);
    expect(resultOf(tree, simplify(ranking, { keep: 1 }))).toEqual({ arcs: [[0, 2]], labels: [-1, -1, -1] });
  });
});
