// TREELINE_RACES=1000 runs the long version.
import { expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, noise, randomGrid, randomMesh } from './fields.ts';

const THREADS = [2, 3, 4, 8, 16];
const RUNS = Math.ceil(Number(process.env.TREELINE_RACES ?? 120) / THREADS.length);

test.each(THREADS)('%i threads with tiny chunks give the same bytes', { timeout: 5000 * RUNS }, async (threads) => {
  const engine = createEngine({ threads });
  const lone = createEngine({ threads: 1 });
  const workers = new Set();
  for (let run = 0; run < RUNS; run++) {
    const seed = 1000 * threads + run;
    const field = [randomGrid(seed, 20), noise([24, 20, 18], seed), randomMesh(seed), noise([150, 60, 1], seed)][
      run % 4
    ];
    const kind = TREE_KINDS[run % 5] ?? 'contour';
    const method = METHODS[(run >> 2) % 2];
    const tuning = { grain: [1, 3, 17][run % 3], holdDeepest: run % 7 < 4, overlap: run % 11 > 0, block: run % 13 };
    const built = await engine.build(field, { kind, method, tuning });
    expectSameTree(built.tree, referenceTree(field, kind), `seed ${seed}, ${kind}, ${method}`);
    const from = run % 2 ? { keep: run % 30 } : { percent: 1 + (run % 50) };
    const [racing, calm] = await Promise.all([
      engine.build(field, { kind, method, tuning, from }),
      lone.build(field, { kind, method, tuning: { block: tuning.block }, from }),
    ]);
    expectSameTree(racing.tree, calm.tree, `seed ${seed}, ${kind}, ${method}, simplified`);
    for (const [worker, tasks] of built.run.arcTasks.entries()) if (tasks > 0) workers.add(worker);
  }
  engine.close();
  lone.close();
  expect(workers.size).toBeGreaterThan(1);
});
