// An input that can only be read from its start is copied while its first tiles are built.
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { blobStore, has } from '../../src/pipeline/tiles/store.ts';
import { random } from '../meshes/shapes.ts';
import { gridOf, outputsNamed, readerOf, tiled, whole } from './helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

// Three slabs of four slices, and a tile for each three slices.
const next = random(1);
const field = gridOf([512, 512, 12], 'uint8', (x, y, z) => 100 + 60 * Math.sin(x / 50 + z) * Math.cos(y / 40) + next());
const [settings, outputs, layout] = [{ kind: 'split', keep: 6 }, outputsNamed('mask.raw'), { sides: [512, 512, 3] }];
const expected = whole(engine, field, settings, outputs);

/** Asks `beforeSlab` before each read, and `beforeFile` before each write. */
function watched({ beforeSlab = () => {}, beforeFile = () => {} }, store = blobStore()) {
  const plain = readerOf(field, 'slabs');
  const read = async (box) => {
    await beforeSlab(box.start[2]);
    return plain.read(box);
  };
  const write = async (name, parts) => {
    await beforeFile(name);
    return store.write(name, parts);
  };
  return tiled(engine, { ...plain, read }, settings, outputs, layout, { store: { ...store, write } });
}

const expectRight = async (found) => expect((await found)['mask.raw'].equals((await expected)['mask.raw'])).toBe(true);

test('a tile is built before the last slab is read', async () => {
  let release = () => {};
  const built = new Promise((resolve) => {
    release = resolve;
  });
  await expectRight(
    watched({ beforeSlab: (z) => z === 8 && built, beforeFile: (name) => name.startsWith('labels-') && release() }),
  );
});

test('a slab that cannot be read fails the job, which then goes on from the slabs before', async () => {
  const store = blobStore();
  const damaged = (z) => z === 8 && Promise.reject(new Error('damaged'));
  await expect(watched({ beforeSlab: damaged }, store)).rejects.toThrow('damaged');
  expect(await has(store, 'plan')).toBe(false);
  const read = [];
  await expectRight(watched({ beforeSlab: (z) => void read.push(z) }, store));
  expect(read).toEqual([8]);
});

test('a slab that cannot be written fails the job', async () => {
  const full = (name) => name === 'input-0.0.4' && Promise.reject(new Error('full'));
  await expect(watched({ beforeFile: full })).rejects.toThrow('full');
});

test('a build that fails has ended its copy by then', async () => {
  let [fail, isReading] = [undefined, false];
  const failing = new Promise((resolve) => {
    fail = resolve;
  });
  async function beforeSlab(z) {
    if (z < 8) return;
    isReading = true;
    await failing;
    await new Promise((resolve) => setTimeout(resolve, 20));
    isReading = false;
  }
  function beforeFile(name) {
    if (!name.startsWith('labels-')) return;
    fail();
    throw new Error('full');
  }
  await expect(watched({ beforeSlab, beforeFile })).rejects.toThrow('full');
  expect(isReading).toBe(false);
});
