// The command's own thread does the jobs on small grids.
import { expect, onTestFinished, test, vi } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { work } from '../../src/engine/work.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { plainDistance } from '../filters/plain.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, noise, randomGrid } from './fields.ts';

function engineHere() {
  const workHere = vi.fn(work);
  const engine = createEngine({ threads: 3, workHere });
  onTestFinished(() => engine.close());
  return { engine, calls: workHere.mock.calls };
}

test('gives the trees of the sequential sweep, and the same filters', async () => {
  const { engine, calls } = engineHere();
  for (let seed = 0; seed < 30; seed++) {
    const [field, kind] = [randomGrid(seed, 20), TREE_KINDS[seed % 3]];
    const { tree, run } = await engine.build(field, { kind, method: METHODS[seed % 2] });
    expectSameTree(tree, referenceTree(field, kind), `seed ${seed}`);
    expect(run.threads).toBe(3);
  }
  const grid = { ...noise([7, 6, 5]), floor: 0.2 };
  expect(await engine.distance(grid)).toEqual(plainDistance(grid));
  expect(calls).toHaveLength(31);
});

test('leaves a large grid to the workers, and a warm-up, and all that follows either', async () => {
  for (const first of [(engine) => engine.build(noise([90, 90, 70]), { kind: 'split' }), (engine) => engine.warmUp()]) {
    const { engine, calls } = engineHere();
    await first(engine);
    await engine.build(noise([5, 5, 5]));
    expect(calls).toEqual([]);
  }
});

test('says so if the memory runs out, and goes on', async () => {
  const { engine } = engineHere();
  const built = engine.build(noise([60, 60, 60]), { tuning: { memoryLimit: 2 ** 22 } });
  await expect(built).rejects.toMatchObject({ remedy: { kind: 'shrink' } });
  const small = noise([6, 6, 6]);
  expectSameTree((await engine.build(small)).tree, referenceTree(small, 'contour'));
});
