import { afterAll, expect, it, vi } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { InputError } from '../../src/field/errors.ts';
import { runToTree } from '../../src/pipeline/whole/build.ts';
import { labelAt } from '../../src/tree/segment/labels.ts';
import { hills } from '../cli/helpers.ts';
import { segmentationFor } from '../features/helpers.ts';
import { random } from '../meshes/shapes.ts';
import { meshOf } from '../tree/helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const reading = (field) => async () => ({ field, format: '', choices: {}, notes: [] });
const context = { engine, read: reading(hills) };
const SETTINGS = { kind: 'split', smooth: 1, floor: 2, distance: true } as const;

it('runs again only the steps that a change affects', async () => {
  const earlier = await runToTree(SETTINGS, context);
  const jobs = { read: vi.fn(context.read) };
  for (const job of ['smooth', 'distance', 'build'] as const) jobs[job] = vi.spyOn(engine, job);
  for (const [change, ran, isSameTree] of [
    [{ frame: 0 }, 'read smooth distance build', false],
    [{ smooth: 2 }, 'smooth distance build', false],
    [{ floor: 3 }, 'distance build', false],
    [{ distance: false }, 'build', false],
    [{ kind: 'join' }, 'build', false],
    [{ connectivity: 'faces' }, 'build', false],
    [{ method: 'direct' }, 'build', true],
    [{ connectivity: 'triangulation', persistence: 3, minSize: 2, regions: 'basins' }, '', true],
  ] as const) {
    vi.clearAllMocks();
    const settings = { ...SETTINGS, ...change };
    const { tree } = await runToTree(settings, { engine, read: jobs.read }, earlier);
    const called = Object.keys(jobs).filter((job) => jobs[job].mock.calls.length);
    expect([called.join(' '), tree === earlier.tree], JSON.stringify(change)).toEqual([ran, isSameTree]);
    expect(tree).toEqual((await runToTree(settings, context)).tree);
  }
  vi.restoreAllMocks();
});

it('builds a tree again when the branches that were left out are needed', async () => {
  const partial = { ...context, from: () => ({ keep: 3 }) };
  const first = await runToTree({}, partial);
  expect(first.tree.presimplified.below).toBeGreaterThan(0);
  expect((await runToTree({}, partial, first)).tree).toBe(first.tree);
  const whole = await runToTree({}, context, first);
  expect(whole.tree.arcDown).toHaveLength(first.tree.presimplified.unsimplifiedArcs);
  expect((await runToTree({}, partial, whole)).tree).toBe(whole.tree);
});

it.each([
  [hills, { floor: 1000 }, /floor 1000 is at or above every sample/],
  [hills, { floor: 5, ceiling: 5 }, /floor 5 is not below the ceiling/],
  [hills, { distance: true }, /no sample is missing or cut off/],
  [hills, { regions: 'basins' }, /basins need a join or split tree/],
  [hills, { connectivity: 'full' }, /a contour tree needs the triangulation/],
  [hills, { keep: 2, persistence: 1 }, /Give only one/],
  [meshOf(hills), { smooth: 1 }, /--smooth is for evenly spaced grids/],
  [meshOf(hills), { floor: 1, distance: true }, /--distance is for evenly spaced grids/],
  [meshOf(hills), { kind: 'join', connectivity: 'faces' }, /is for grids/],
] as const)('refuses what cannot apply, and says why: %#', async (field, settings, cause) => {
  const error = await runToTree(settings, { engine, read: reading(field) }).catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(cause)]);
});

it.each([{ smooth: 1 }, { floor: 2, distance: true }])('cancels %o, and the engine serves on', async (settings) => {
  const controller = new AbortController();
  const build = vi.spyOn(engine, 'build');
  const onStep = async () => void queueMicrotask(() => queueMicrotask(() => controller.abort('enough')));
  await expect(runToTree(settings, { ...context, onStep, signal: controller.signal })).rejects.toBe('enough');
  expect(build).not.toHaveBeenCalled();
  build.mockRestore();
  expect((await runToTree(settings, context)).tree.labels).toHaveLength(hills.values.length);
});

it.each(['labels', 'mask'] as const)('paints %s run by run as it does whole', async (output) => {
  const next = random(7);
  const values = Uint8Array.from({ length: 90 * 80 * 75 }, () => 256 * next());
  const field = { ...hills, dims: [90, 80, 75], values };
  const products = await runToTree({ kind: 'split', floor: 20 }, { engine, read: reading(field) });
  const simplification = { threshold: { persistence: 5 }, minSize: 0, regions: 'cores' } as const;
  const result = segmentationFor(products.prepared.field, products.tree).at(simplification);
  const { samples } = await result.content(output, 'out.raw');
  const runs = Array.from(samples.runs(), (run: Int32Array) => Buffer.from(run.slice().buffer));
  expect(runs.length).toBeGreaterThan(2);
  const whole = (await result[output]()).whole();
  expect(Buffer.concat(runs).equals(Buffer.from(whole.buffer))).toBe(true);
  expect(Buffer.concat(await result.write(output, 'out.raw')).equals(Buffer.concat(runs))).toBe(true);
  const labels = products.tree.labels.map((_, vertex) => labelAt(products.tree, result.simplified(), vertex));
  expect(Buffer.from(result.labels().whole().buffer).equals(Buffer.from(labels.buffer))).toBe(true);
});
