// With `--islands-from lowest`, the cores are astrodendro's leaves, sample for sample, at any setting.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { valueAt } from '../../src/field/field.ts';
import { readField } from '../../src/index.ts';
import { noise } from '../engine/fields.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { random } from '../meshes/shapes.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { isThorough } from '../thorough.ts';
import { objectsOf } from './helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());
const folder = scratchFolder();

/** Each sample's object, named by its first vertex. */
function canonical(mask) {
  const first = new Map([[0, -1]]);
  return mask.map((number, v) => first.get(number) ?? first.set(number, v).get(number));
}

/** Floors leave up to `share` of the samples. */
async function compare(field, count, share) {
  const values = Float64Array.from(field.values.keys(), (v) => valueAt(field, v));
  const sorted = values.filter(Number.isFinite).sort();
  const above = (part) => sorted[Math.floor((1 - part) * sorted.length)];
  const next = random(values.length);
  const settings = Array.from({ length: count }, () => ({
    floor: above(share * (0.1 + 0.9 * next())),
    persistence: (above(share / 20) - above(share)) * (0.02 + 0.5 * next()),
    minSize: Math.floor(1 + 40 * next() * next()),
  }));
  writeFileSync(join(folder, 'values.raw'), values);
  writeFileSync(join(folder, 'job.json'), JSON.stringify({ dims: field.dims, settings }));
  runPython(new URL('leaves.py', import.meta.url), folder);
  let leaves = 0;
  for (const [index, each] of settings.entries()) {
    const { mask, features } = await objectsOf(engine, field, {
      ...each,
      connectivity: 'faces',
      islandsFrom: 'lowest',
    });
    const theirs = canonical(new Int32Array(Uint8Array.from(readFileSync(join(folder, `${index}.raw`))).buffer));
    expect(
      canonical(mask).findIndex((first, v) => first !== theirs[v]),
      JSON.stringify(each),
    ).toBe(-1);
    leaves += features.length;
  }
  expect(leaves).toBeGreaterThan(3 * count);
}

describe.runIf(hasModules('astrodendro'))('astrodendro', () => {
  test.each([[[90, 80, 1]], [[24, 22, 20]]])('agrees on clouds of %j at 20 settings', async (dims) => {
    const rough = noise(dims, 3);
    const smooth = await engine.smooth(
      rough,
      dims.map((size) => (size > 1 ? 1.5 : 0)),
    );
    await compare(
      { ...rough, values: Float64Array.from(smooth, (value, v) => value + 0.02 * rough.values[v]) },
      20,
      0.4,
    );
  });

  test
    .runIf(hasShared)
    .each(['objects/bolocam.fits', 'objects/n2h.fits', 'volumes/perseus_extinction.fits', 'volumes/l1448_13co.fits'])(
    'agrees on %s',
    async (name) => {
      const { field } = await readField({ name, data: readFileSync(sharedPath(name)) });
      await compare(field, isThorough ? 10 : 2, Math.min(0.2, 15_000 / field.values.length));
    },
  );
});
