// Floors that are worked out, filled holes and smoothed distances.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { fillHoles } from '../../src/filters/holes.ts';
import { prepare } from '../../src/pipeline/steps/prepare.ts';
import { noise } from '../engine/fields.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { outputsNamed, readerOf, tiled, whole } from '../tiles/helpers.ts';
import { line } from '../tree/helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());
const folder = scratchFolder();

const skewed = (dims) =>
  makeGrid(
    'skewed',
    dims,
    Float64Array.from(noise(dims, 4).values, (value) => value ** 3),
  );

test.runIf(hasModules('scipy', 'skimage')).each([[[40, 33, 1]], [[14, 13, 12]]])(
  'agree with the peers on %j',
  async (dims) => {
    const field = skewed(dims);
    writeFileSync(join(folder, 'values.raw'), field.values);
    writeFileSync(join(folder, 'job.json'), JSON.stringify({ dims, floor: 0.03 }));
    const peer = runPython(new URL('levels.py', import.meta.url), folder);
    const floorOf = async (of, floor) => (await prepare(of, { floor }, { engine })).limits.floor;
    expect(await floorOf(field, 'otsu')).toBeCloseTo(peer.otsu, 9);
    expect(await floorOf(field, 'li')).toBeCloseTo(peer.li, 4);
    const whole = { ...field, values: Uint8Array.from(field.values, (value) => Math.round(200 * value)) };
    expect(await floorOf(whole, 'otsu')).toBe(peer.whole);

    const steps = { floor: 0.03, distance: true, fillHoles: true, smoothDistance: 1 };
    const { values } = (await prepare(field, steps, { engine })).field;
    const theirs = new Float64Array(Uint8Array.from(readFileSync(join(folder, 'distance.raw'))).buffer);
    expect(peer.filled).toBeGreaterThan(10);
    expect(theirs.findIndex((value, v) => Math.abs(value - values[v]) > 1e-5)).toBe(-1);
  },
);

test.each([{ floor: 'li', smooth: 1 }, { floor: 'otsu' }, { kind: 'join', ceiling: 'otsu' }])(
  'tiles work out the same level: %o',
  async (given) => {
    const [field, outputs] = [skewed([14, 13, 6]), outputsNamed('mask.raw', 'branches.csv')];
    const settings = { kind: 'split', persistence: '5%', ...given };
    const found = await tiled(engine, readerOf(field), settings, outputs, { sides: [5, 6, 4] });
    expect(found).toEqual(await whole(engine, field, settings, outputs));
  },
);

test('a constant field has no level to work out', async () => {
  await expect(prepare(line([2, 2, 2]), { floor: 'li' }, { engine })).rejects.toThrow(
    /^line: .*all its samples are equal.*number/,
  );
});

test('a missing sample in a hole stays missing, and an axis that wraps has no edge', () => {
  const field = { ...line([0, 5, 0, Number.NaN, 5, 0]), floor: 1 };
  expect([...fillHoles(field).values]).toEqual([0, 1, 1, 0, 1, 0]);
  expect([...fillHoles({ ...field, periodic: 'x' }).values]).toEqual([1, 1, 1, 0, 1, 1]);
});
