import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { distance } from '../../src/filters/distance.ts';
import { noise, randomGrid } from '../engine/fields.ts';
import { block } from '../meshes/shapes.ts';
import { missingIn, withLimits } from './fields.ts';
import { plainDistance } from './plain.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

test('is the exact distance to the nearest missing sample, in world units', async () => {
  let compared = 0;
  for (let seed = 0; seed < 70; seed++) {
    const field =
      seed % 5
        ? withLimits(randomGrid(seed, 7), seed)
        : {
            ...noise(
              [
                [19, 11, 6],
                [1, 40, 23],
              ][seed % 2],
              seed,
            ),
            floor: 0.01,
          };
    const grid = {
      ...field,
      spacing: [
        [1, 1, 1],
        [0.75, 0.75, 2.5],
        [3, 0.5, 1.25],
      ][seed % 3],
    };
    if (!missingIn(grid).includes(true)) continue;
    const result = await distance(engine, grid);
    expect(result.values, grid.name).toEqual(plainDistance(grid));
    expect(missingIn(result)).toEqual(missingIn(grid));
    compared++;
  }
  expect(compared).toBeGreaterThan(40);
});

test("the grid's edge is no background", async () => {
  const { values, floor } = await distance(
    engine,
    makeGrid('line', [4, 1, 1], Uint8Array.of(1, 1, 1, 0), { floor: 0 }),
  );
  expect([...values, floor]).toEqual([3, 2, 1, 0, 0]);
});

test('refuses a field with no background, a mesh and sheared axes, with the cause', async () => {
  const grid = noise([4, 3, 2]);
  await expect(distance(engine, grid)).rejects.toThrow(/noise.raw: --distance measures to the background.*--floor/);
  await expect(distance(engine, { ...grid, floor: -1 })).rejects.toThrow(/no sample is missing or cut off/);
  await expect(distance(engine, block(2))).rejects.toThrow(/this is a mesh/);
  const direction = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0.6, 0.8],
  ];
  await expect(distance(engine, { ...grid, floor: 0.5, direction })).rejects.toThrow(/right angles/);
});
