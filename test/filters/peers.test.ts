// What astrodendro, ImageJ and scikit-image find, by our general steps.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { gridIndex, makeGrid } from '../../src/field/field.ts';
import { readField } from '../../src/index.ts';
import { noise } from '../engine/fields.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { objectsOf as objectsBy } from '../features/helpers.ts';
import { hasShared, sharedPath } from '../shared.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());
const folder = scratchFolder();
const hasPeer = hasModules('scipy', 'skimage');

const read = async (path) => (await readField({ name: path, data: readFileSync(sharedPath(path)) })).field;

const objectsOf = (field, settings) => objectsBy(engine, field, settings);

function watershedOf(field, job) {
  writeFileSync(join(folder, 'values.raw'), Float32Array.from(field.values));
  writeFileSync(join(folder, 'job.json'), JSON.stringify({ dims: field.dims, ...job }));
  runPython(new URL('peers.py', import.meta.url), folder);
  const buffer = (name) => new Uint8Array(readFileSync(join(folder, name))).buffer;
  return { labels: new Int32Array(buffer('labels.raw')), prepared: new Float32Array(buffer('prepared.raw')) };
}

/** How many objects of one mask share more than half of their union with one of the other. */
function matches(found, truth) {
  const [sizes, trueSizes, overlaps] = [new Map(), new Map(), new Map()];
  const count = (counts, key) => counts.set(key, (counts.get(key) ?? 0) + 1);
  for (const [v, number] of found.entries()) {
    if (number) count(sizes, number);
    if (truth[v]) count(trueSizes, truth[v]);
    if (number && truth[v]) count(overlaps, 1e6 * number + truth[v]);
  }
  const matched = [...overlaps].filter(
    ([key, both]) => 3 * both > sizes.get(Math.floor(key / 1e6)) + trueSizes.get(key % 1e6),
  );
  return { matched: matched.length, found: sizes.size, truth: trueSizes.size };
}

const differing = (a, b) => a.reduce((count, value, v) => count + Number(value !== b[v]), 0);

describe.runIf(hasShared)('on public data', () => {
  test.each([0, 1])("the clumps are astrodendro's leaves: %i", async (index) => {
    const {
      volume,
      features: leaves,
      ...settings
    } = JSON.parse(readFileSync(sharedPath('objects/astrodendro.json'), 'utf8'))[index];
    const { features } = await objectsOf(await read(`volumes/${volume}`), { connectivity: 'faces', ...settings });
    const near = (leaf) =>
      Object.fromEntries(
        Object.entries(leaf).map(([name, value]) => [
          name,
          expect.closeTo(value, name === 'sum' || name === 'spectral' ? 2 : 4),
        ]),
      );
    expect(features.length).toBe([24, 70][index]);
    expect(features.sort((a, b) => a.extremum - b.extremum)).toMatchObject(
      leaves.sort((a, b) => a.extremum - b.extremum).map(near),
    );
  });

  test.each([
    [50.5, 110],
    [100.5, 26],
  ])("the maxima at %d are as many as ImageJ's", async (persistence, count) => {
    const { peaks } = await objectsOf(await read('formats/png/public/coins.png'), {
      connectivity: 'full',
      persistence,
    });
    expect(peaks.length).toBe(count);
  });

  test.runIf(hasPeer)("the nuclei score an F1 of 0.78, and have the pixels of scikit-image's watershed", async () => {
    const [image, outlines] = [await read('objects/nuclei2d.tif'), await read('objects/nuclei2d_truth.tif')];
    const steps = { smooth: 1, floor: 40 };
    const { mask, peaks, prepared } = await objectsOf(image, {
      ...steps,
      connectivity: 'full',
      persistence: 6,
      regions: 'basins',
    });
    const { matched, found, truth } = matches(mask, outlines.values);
    expect((2 * matched) / (found + truth)).toBeCloseTo(0.78, 2);
    const peer = watershedOf(image, { ...steps, peaks });
    expect([differing(prepared.values, peer.prepared), differing(mask, peer.labels)]).toEqual([0, 0]);
  });
});

test.runIf(hasPeer)("the pores of a solid are those of scikit-image's watershed", async () => {
  const dims = [64, 64, 64];
  const blurred = await engine.smooth(noise(dims, 5), [3, 3, 3]);
  const middle = blurred.toSorted()[Math.floor(0.65 * blurred.length)];
  const solid = makeGrid(
    'solid',
    dims,
    Uint8Array.from(blurred, (value) => Number(value > middle)),
  );
  const steps = { floor: 0, distance: true };
  const { mask, peaks, prepared } = await objectsOf(solid, {
    ...steps,
    connectivity: 'full',
    persistence: 0.5,
    regions: 'basins',
  });
  const peer = watershedOf(solid, { ...steps, peaks });
  expect(differing(prepared.values, peer.prepared)).toBe(0);
  const { matched, truth } = matches(mask, peer.labels);
  const pores = solid.values.reduce((sum, value) => sum + value, 0);
  expect(truth).toBeGreaterThan(50);
  expect(matched / truth).toBeGreaterThan(0.95);
  expect(differing(mask, peer.labels) / pores).toBeLessThan(0.06);
});

describe.each(['faces', 'full'])('with %s, mirroring a field without ties', (connectivity) => {
  test.each(['cores', 'basins'])('mirrors its %s', async (regions) => {
    for (let seed = 0; seed < 12; seed++) {
      const dims = [
        [11, 9, 7],
        [24, 21, 1],
      ][seed % 2];
      const { values } = noise(dims, seed + 1);
      const axis = seed % 3;
      const across = (v) => v + (dims[axis] - 1 - 2 * gridIndex(dims, v)[axis]) * [1, dims[0], dims[0] * dims[1]][axis];
      const limits = [{}, { floor: 0.55 }, {}, { ceiling: 0.3 }][seed % 4];
      const settings = {
        ...limits,
        kind: seed % 4 < 2 ? 'split' : 'join',
        connectivity,
        regions,
        persistence: 0.12,
        minSize: seed % 5 ? 0 : 3,
      };
      const plain = await objectsOf(makeGrid('plain', dims, values), settings);
      const mirrored = await objectsOf(
        makeGrid(
          'mirrored',
          dims,
          values.map((_, v) => values[across(v)]),
        ),
        settings,
      );
      expect(plain.peaks.length).toBeGreaterThan(2);
      expect(mirrored.peaks.map(across), `seed ${seed}`).toEqual(plain.peaks);
      expect(
        differing(
          mirrored.mask.map((_, v) => mirrored.mask[across(v)]),
          plain.mask,
        ),
        `seed ${seed}`,
      ).toBe(0);
      expect(mirrored.features.map(({ parent }) => parent)).toEqual(plain.features.map(({ parent }) => parent));
    }
  });
});
