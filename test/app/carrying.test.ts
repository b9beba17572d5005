import { afterAll, beforeAll, expect, it } from 'vitest';
import { computeWork, newsOf } from '../../src/app/session/computing.ts';
import { carriedOver, choose } from '../../src/app/state/carrying.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { without } from '../../src/pipeline/settings.ts';
import { hillsNrrd } from '../cli/helpers.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

const input = { files: [{ name: 'scan.nrrd', blob: new Blob([hillsNrrd]) }] };
const around = { engineWith: () => engine, signal: new AbortController().signal, report() {} };
const OWN = { threshold: { persistence: 7 }, minSize: 2, regions: 'cores' } as const;

/** The view after a change. `meanwhile` is what the user asks for while it is computed. */
async function changed(old, change, meanwhile = old?.asked) {
  const recipe = { input, kind: 'split', method: 'reduced', ...old?.work.recipe, ...change };
  const computed = await computeWork({ id: 1, recipe }, old?.work, around);
  const work = { ...computed, recipe: without(recipe, 'simplify', 'measure') };
  const now = old && { ...old, asked: meanwhile };
  const choice = choose(recipe, work, now, old?.asked);
  return { ...now, ...choice, ...carriedOver(work, choice.asked, now) };
}

let first: Awaited<ReturnType<typeof changed>>;
beforeAll(async () => {
  first = await changed(undefined, { floor: 2 });
});

it('sends the page only what a change has made anew', async () => {
  for (const [change, parts] of [
    [{ downsample: 2 }, 'dataset prepared analysis run'],
    [{ floor: 3 }, 'prepared analysis run'],
    [{ kind: 'join' }, 'analysis run'],
    [{ method: 'direct' }, 'run'],
    [{ regions: 'basins' }, 'basins'],
  ])
    expect(Object.keys(newsOf((await changed(first, change)).work, first.work)).join(' ')).toBe(parts);
});

it("keeps the user's threshold while it means the same, and chooses again otherwise", async () => {
  const own = { ...first, asked: OWN };
  for (const change of [{ floor: 3 }, { smooth: 1 }, { connectivity: 'full' }, { method: 'direct' }])
    expect((await changed(own, change)).asked).toBe(OWN);
  for (const [old, change] of [
    [first, { smooth: 1 }],
    [own, { distance: true }],
    [own, { kind: 'join' }],
  ]) {
    const { asked, suggested } = await changed(old, change);
    expect([asked === suggested, suggested === first.suggested]).toEqual([true, false]);
  }
  expect((await changed(own, { keep: 2 })).asked).toEqual({ threshold: { keep: 2 }, minSize: 0, regions: 'cores' });
});

it('keeps what the user set while the work was computed', async () => {
  expect((await changed(first, { kind: 'join', keep: 2 }, OWN)).asked).toBe(OWN);
  const { asked } = await changed(first, { floor: 3, regions: 'cores' }, { ...OWN, regions: 'basins' });
  expect(asked.regions).toBe('basins');
});

it("keeps the features' names while their vertices are the same, and drops the basins of another tree", async () => {
  const named = { ...(await changed(first, { regions: 'basins' })), names: new Map([[844, 'tall']]) };
  expect(named.simplified.basins.labels).toBe(named.work.basins.labels);
  const lower = await changed(named, { floor: 1, regions: 'cores' });
  expect([lower.names, lower.work.basins, lower.simplified.basins]).toEqual([named.names, undefined, undefined]);
  expect((await changed(named, { downsample: 2 })).names.size).toBe(0);
});
