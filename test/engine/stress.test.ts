// Cancelling, running out of memory, and workers that fail.
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { phasesOf } from '../../src/engine/phases.ts';
import { block } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, noise } from './fields.ts';

// Runs in each new worker, before its own script.
const sabotage = vi.hoisted(() => ({ script: '' }));
vi.mock('../../build/engine-code.ts', async (original) => {
  const code = await original();
  return {
    ...code,
    get WORKER_SCRIPT() {
      return sabotage.script + code.WORKER_SCRIPT;
    },
  };
});

const engine = createEngine({ threads: 3 });
afterEach(() => {
  engine.close();
  sabotage.script = '';
});

const small = noise([12, 11, 10]);
const large = noise([70, 70, 70]);

const smallTree = referenceTree(small, 'contour');

async function expectEngineWorks(which = engine) {
  expectSameTree((await which.build(small)).tree, smallTree);
}

/** Replaces one kernel in the first worker to call it. The flag lies in an unused word of the shared memory. */
const replacing = (kernel, body) => `{
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (module, imports) {
    const { exports } = new Instance(module, imports);
    const first = () => Atomics.add(new Int32Array(imports.env.memory.buffer, 60000, 1), 0, 1) === 0;
    return { exports: { ...exports, ${kernel}(...given) { if (first()) { ${body} } exports.${kernel}(...given); } } };
  };
}`;

/** Two unused words of the shared memory: the number of the phase to pause before, and how many workers have finished. */
const [PAUSE, FINISHED] = [15_001, 15_002];

/** The worker that reports progress pauses until the test lets it go on, so a build cannot outrun its cancelling. */
const PAUSING = `{
  let words, phases;
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (module, imports) {
    const { exports } = new Instance(module, imports);
    [words, phases] = [new Int32Array(imports.env.memory.buffer), new Set()];
    return { exports: { ...exports, label(...given) { exports.label(...given); Atomics.add(words, ${FINISHED}, 1); } } };
  };
  const port = process.getBuiltinModule('node:worker_threads').parentPort;
  const post = port.postMessage.bind(port);
  port.postMessage = (message, ...rest) => {
    post(message, ...rest);
    if (message.progress) Atomics.wait(words, ${PAUSE}, phases.add(message.progress.phase).size);
  };
}`;

describe('cancelling', { timeout: 120_000 }, () => {
  // A lone worker can see the stop word only between chunks. Of three, two must see it as they wait at a barrier.
  test.each([1, 3])('in each phase makes %i workers leave the job of their own accord', async (threads) => {
    sabotage.script = PAUSING;
    const own = createEngine({ threads });
    // Workers are terminated by a timer, which would hide a stop word that does nothing.
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => {
      vi.useRealTimers();
      own.close();
    });
    const words = new Int32Array((await own.build(small, { borrowLabels: true })).tree.labels.buffer);
    for (const method of METHODS)
      for (const [index, { name }] of phasesOf({ kind: 'contour', method, blocks: [1, 1, 1] }).entries()) {
        [words[PAUSE], words[FINISHED]] = [index + 1, 0];
        const controller = new AbortController();
        const onProgress = ({ phase }) => phase === name && controller.abort(new Error(name));
        await expect(own.build(small, { method, signal: controller.signal, onProgress })).rejects.toThrow(name);
        Atomics.store(words, PAUSE, 0);
        Atomics.notify(words, PAUSE);
        await expectEngineWorks(own);
        expect(words[FINISHED], `those that finished the next build alone, after ${name}`).toBe(threads);
      }
  });

  test('works while a mesh is being connected', async () => {
    const controller = new AbortController();
    const build = engine.build(block(40), { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(build).rejects.toMatchObject({ name: 'AbortError' });
    await expectEngineWorks();
  });

  test('ends a worker that never looks at the stop word', async () => {
    sabotage.script = replacing('trunk', 'for (;;);');
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === 'trunk' && setTimeout(() => controller.abort(), 50);
    await expect(engine.build(small, { signal: controller.signal, onProgress })).rejects.toThrow();
    sabotage.script = '';
    await expectEngineWorks();
  });

  test('a queued build leaves the one before it alone', async () => {
    const first = engine.build(small);
    await expect(engine.build(large, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
    expectSameTree((await first).tree, smallTree);
  });

  test('closing rejects what is running and what is queued', async () => {
    const builds = Promise.allSettled([engine.build(large, { onProgress: () => engine.close() }), engine.build(large)]);
    expect((await builds).map(({ reason }) => reason?.name)).toEqual(['AbortError', 'AbortError']);
    await expectEngineWorks();
  });
});

describe('a failure is an error that names the file, and the next build works', { timeout: 120_000 }, () => {
  test.each([
    ['fails to start', 'throw new Error("no room");', 'no room'],
    ['traps', replacing('growArcs', 'throw new WebAssembly.RuntimeError("unreachable");'), 'unreachable'],
    ['ends', replacing('combine', 'process.exit();'), 'it ended'],
  ])('a worker %s', async (_, script, cause) => {
    sabotage.script = script;
    await expect(engine.build(small)).rejects.toThrow(`noise.raw: a worker failed (${cause})`);
    sabotage.script = '';
    await expectEngineWorks();
  });

  test("Safari's trap is retried on one thread, and its lack of memory is known for that", async () => {
    const own = createEngine({ threads: 2 });
    onTestFinished(() => own.close());
    sabotage.script = replacing('growArcs', 'throw new WebAssembly.RuntimeError("Out of bounds memory access");');
    const { tree, run } = await own.build(small, { onProgress: () => Object.assign(sabotage, { script: '' }) });
    expectSameTree(tree, smallTree);
    expect(run.threads).toBe(1);

    sabotage.script = replacing('growArcs', 'throw new RangeError("Out of memory");');
    await expect(engine.build(small)).rejects.toMatchObject({ remedy: { kind: 'shrink' } });
  });

  test.each(METHODS)('memory runs out at any point of the %s method', async (method) => {
    const { memoryBytes } = (await engine.build(large, { method })).run;
    for (let share = 0.05; share < 0.85; share += 0.1) {
      await expect(engine.build(large, { method, tuning: { memoryLimit: share * memoryBytes } })).rejects.toMatchObject(
        {
          message: expect.stringMatching(/^noise\.raw: .*out of memory.*--downsample/),
          remedy: { kind: 'shrink' },
        },
      );
      await expectEngineWorks();
    }
  });
});

test('ten builds in a row share one memory, which does not grow', { timeout: 120_000 }, async () => {
  const sizes = [];
  for (let i = 0; i < 10; i++)
    sizes.push((await engine.build(large, { borrowLabels: true })).tree.labels.buffer.byteLength);
  expect(sizes[9]).toBeLessThan(1.1 * sizes[0]);
});

test('a result outlives the next build, and progress rises through the phases that the run reports', async () => {
  const progress = [];
  const { tree, run } = await engine.build(small, { onProgress: (step) => progress.push(step) });
  await engine.build(noise([12, 11, 10], 2));
  expectSameTree(tree, smallTree);
  expect([...new Set(progress.map(({ phase }) => phase))]).toEqual(Object.keys(run.phases));
  expect(progress.every(({ fraction }, i) => fraction < (progress[i + 1]?.fraction ?? 1))).toBe(true);
  expect(run.remaining.at(-1)).toMatchObject({ join: 0, split: 0 });
});
