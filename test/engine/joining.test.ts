// The command's own thread is one of a job's threads.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Arriving } from '../../src/engine/arrival.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { join } from '../../src/engine/joining.ts';
import { allocateSamples } from '../../src/field/samples.ts';
import { finiteRange } from '../../src/field/summary.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { plainDistance } from '../filters/plain.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, noise, randomGrid, randomMesh } from './fields.ts';

function joined(threads = 3) {
  const joining = vi.fn(join);
  const engine = createEngine({ threads, joining });
  onTestFinished(() => engine.close());
  return { engine, teams: () => joining.mock.calls.map(([, job]) => job.threads) };
}

const large = noise([90, 90, 70]);
const pause = () => new Promise((resolve) => setTimeout(resolve, 5));

test('alone on small grids and with workers on meshes, it gives the trees of the sequential sweep', async () => {
  const { engine, teams } = joined();
  for (let seed = 0; seed < 60; seed++) {
    const [field, kind] = [seed % 4 ? randomGrid(seed, 20) : randomMesh(seed), TREE_KINDS[seed % 3]];
    const { tree, run } = await engine.build(field, { kind, method: METHODS[(seed >> 2) % 2], tuning: { grain: 3 } });
    expectSameTree(tree, referenceTree(field, kind), `seed ${seed}`);
    expect([run.threads, teams()[seed]]).toEqual([3, seed % 4 ? 1 : 3]);
  }
  const grid = { ...noise([7, 6, 5]), floor: 0.2 };
  expect(await engine.distance(grid)).toEqual(plainDistance(grid));
});

test.each([1, 2, 3])('one of %i threads comes to the blocks when it has read the samples', async (threads) => {
  const { engine, teams } = joined(threads);
  const options = { kind: 'split', from: { percent: 30 } };
  await engine.warmUp();
  // A tile's build leaves this thread free.
  const expected = (await engine.build(large, { ...options, recycle: true })).tree;
  expect(teams()).toEqual([]);
  const names = ['nodeVertex', 'arcDown', 'arcUp', 'labels'];
  const kept = { ...expected, ...Object.fromEntries(names.map((name) => [name, expected[name].slice()])) };

  const { length } = large.values;
  const [values, arriving] = [allocateSamples('float32', length), new Arriving(length)];
  const built = engine.build({ ...large, values }, { ...options, arriving });
  for (const count of [0.3 * length, 0.8 * length, length]) {
    await pause();
    values.set(large.values.subarray(0, count));
    arriving.reach(count);
  }
  arriving.finish(finiteRange(large));
  const { tree, run } = await built;
  expectSameTree(tree, kept);
  expect(teams()).toEqual([threads]);
  expect(Math.min(...Object.values(run.phases))).toBeGreaterThanOrEqual(0);
});

test.each([1, 3])('%i threads go on after a job whose samples never came, or whose memory ran out', async (threads) => {
  const { engine } = joined(threads);
  const cancelling = new AbortController();
  const built = engine.build(large, { arriving: new Arriving(large.values.length), signal: cancelling.signal });
  await engine.start().then(pause);
  cancelling.abort(new Error('unreadable'));
  await expect(built).rejects.toThrow('unreadable');
  for (const field of [large, noise([60, 60, 60])])
    await expect(engine.build(field, { tuning: { memoryLimit: 2 ** 22 } })).rejects.toMatchObject({
      remedy: { kind: 'shrink' },
    });
  const mesh = randomMesh(1);
  expectSameTree((await engine.build(mesh)).tree, referenceTree(mesh, 'contour'));
});
