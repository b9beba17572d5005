import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listFiles } from '../../src/cli/files.ts';
import { readFiles } from '../../src/cli/read.ts';
import { InputError } from '../../src/field/errors.ts';
import { arrangeAxes } from '../../src/io/arrays/axes.ts';
import { readChunks } from '../../src/io/arrays/chunks.ts';
import { readingAhead } from '../../src/io/arrays/read-ahead.ts';
import { openFrames } from '../../src/io/frames.ts';
import { mostPackedSize, undoFilters } from '../../src/io/readers/hdf5/filters.ts';
import { storageAt } from '../../src/io/readers/hdf5/layout.ts';
import { openHdf5 } from '../../src/io/readers/hdf5/library.ts';
import { bytesOfFile } from '../../src/io/readers/hdf5/records.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { random } from '../meshes/shapes.ts';
import { isThorough } from '../thorough.ts';
import { file } from './files/field.ts';
import { mutated } from './files/mutate.ts';
import { near, open, refusal, valuesOf } from './helpers.ts';

const hasTools = hasModules('h5py', 'numcodecs');
const folder = scratchFolder();
const written = hasTools ? runPython(new URL('write_hdf5.py', import.meta.url), folder) : { cases: {}, chunks: [] };
// Each starts the library anew, so cases that differ little from another are left to a thorough run.
const cases = Object.entries(written.cases).filter(([, { isSpare }]) => isThorough || !isSpare);
const read = async ({ path, options }) => readFiles(await listFiles([join(folder, path)]), options);

describe.runIf(hasTools)('HDF5 from h5py', () => {
  test.each(cases.filter(([, { error }]) => !error))('%s', async (_, expected) => {
    const { field, format, choices, notes } = await read(expected);
    expect([field.dims, valuesOf(field).join()]).toEqual([expected.dims, expected.values.join()]);
    const found = {
      format,
      unit: field.unit,
      chosen: field.array,
      arrays: choices.arrays?.all,
      times: choices.frames?.times,
      levels: choices.series?.all.map(({ id }) => id),
    };
    for (const key of Object.keys(found)) if (key in expected) expect(found[key], key).toEqual(expected[key]);
    for (const key of ['spacing', 'origin']) if (key in expected) expect(field[key], key).toEqual(near(expected[key]));
    expect(notes.join()).toMatch(new RegExp(expected.note ?? '^$'));
  });

  test.each(cases.filter(([, { error }]) => error))('%s is refused', async (_, expected) => {
    expect((await refusal(read(expected))).message).toMatch(new RegExp(expected.error));
  });

  test.each([
    ['spanning.h5', [0, 1, 5, 4, 8]],
    ['cells.ims', [1, 0]],
  ])('each frame of %s equals that frame alone', async (path, order) => {
    const frames = await openFrames(await listFiles([join(folder, path)]), { downsample: 2 });
    for (const frame of order) {
      const { field } = await (await frames.open(frame)).readAll();
      expect(field).toEqual((await read({ path, options: { frame, downsample: 2 } })).field);
    }
  });

  test.each(written.chunks)('$name is undone, and never to more than a chunk holds', async (chunk) => {
    const undo = (bytes, size) => undoFilters(Uint8Array.from(bytes), [chunk], 0, size).catch(() => []);
    expect([...(await undo(chunk.bytes, 420))]).toEqual(chunk.values);
    if (chunk.bomb) {
      expect((await undo(chunk.bomb, 2 ** 17)).length).toBeGreaterThan(2 ** 16);
      expect((await undo(chunk.bomb, 420)).length).toBeLessThanOrEqual(421);
    }
    const [next, peak] = [random(chunk.id), process.resourceUsage().maxRSS];
    for (let round = 0; round < 100; round++) {
      const bytes = mutated(chunk.bytes, next, () => Math.floor(next() * (round % 2 ? 24 : chunk.bytes.length)));
      expect((await undo(bytes, 420)).length).toBeLessThanOrEqual(mostPackedSize(420));
    }
    expect(process.resourceUsage().maxRSS - peak).toBeLessThan(200 * 1024);
  });

  test.each(['an old tree', 'a fixed array in pages', 'an extensible array', 'a new tree'])(
    'a look-up in %s ends after few reads, however it is damaged',
    async (name) => {
      const whole = readFileSync(join(folder, `${name}.h5`));
      const { address } = await (await openHdf5(bytesSource(name, whole))).locate('/gzip');
      function lookUp(bytes) {
        const touched = [];
        function readNow(start, end) {
          if (touched.push(start) > 10 ** 7) throw new SyntaxError('It goes on and on.');
          return bytes.subarray(start, end);
        }
        try {
          const { layout } = storageAt(bytesOfFile({ name, size: bytes.length, readNow }), address);
          return { touched, found: layout?.find?.([15, 40]) };
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }
      const { touched, found } = lookUp(whole);
      expect(found.size).toBeGreaterThan(0);
      const next = random(3);
      for (let round = 0; round < 150; round++)
        lookUp(mutated(whole, next, () => touched[Math.floor(next() * touched.length)] + Math.floor(2 * next())));
    },
  );

  test.runIf(isThorough).each(['cells.ims', 'bare.h5', 'scan.nxs', 'mixed.mat'])(
    'a damaged %s gives a field or a clear error',
    async (name) => {
      const [whole, next] = [readFileSync(join(folder, name)), random(5)];
      for (let round = 0; round < 25; round++) {
        const outcome = await open([file(name, mutated(whole, next))]).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect([...outcome.field.spacing, ...outcome.field.origin].every(Number.isFinite)).toBe(true);
      }
    },
  );
});

test('a chunk that spans frames is asked for only while it is at hand, also by frames side by side', async () => {
  const asked = [];
  const readChunk = async ([time, , x]) => {
    asked.push(x.start);
    return { samples: Uint8Array.of(10 * time.start + x.start), first: 0, strides: [0, 0, 0] };
  };
  const arrangement = arrangeAxes(
    'a',
    [3, 1, 2].map((size) => ({ size })),
    { axes: 'TYX' },
  );
  const array = readingAhead({ type: 'uint8', chunk: [3, 1, 1], readChunk }, arrangement);
  const spansAt = (time) => [time, 0, 0].map((start, axis) => ({ start, count: axis === 2 ? 2 : 1, step: 1 }));
  const frames = await Promise.all([0, 1, 2].map((time) => readChunks(array, spansAt(time), arrangement.along)));
  expect([frames.flatMap((frame) => [...frame]), asked]).toEqual([
    [0, 1, 10, 11, 20, 21],
    [0, 0, 0, 1, 1, 1],
  ]);
});
