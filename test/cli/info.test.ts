import { encode } from 'fast-png';
import { expect, it } from 'vitest';
import { folderWith, hills, hillsNrrd, succeed, treeline } from './helpers.ts';

const info = async (files, args: string) =>
  JSON.parse(await succeed(folderWith(files), treeline(`info ${args} --json`)));

it('describes a grid, as JSON and as text', async () => {
  const values = hills.values as Float32Array;
  expect(await info({ 'scan.nrrd': hillsNrrd }, 'scan.nrrd --probe 0,700 --probe 5')).toMatchObject({
    kind: 'grid',
    dims: [24, 10, 6],
    spacing: [1, 2, 3],
    vertices: 1440,
    min: Math.min(...values),
    max: Math.max(...values),
    missing: 0,
    probes: [0, 700, 5].map((vertex) => [vertex, values[vertex]]),
  });
  const text = await succeed(folderWith({ 'scan.nrrd': hillsNrrd }), treeline('info scan.nrrd'));
  expect(text).toMatch(/^dims +24 x 10 x 6$/m);
});

it('describes a mesh', async () => {
  const mesh = await info({ 'a.obj': 'v 0 0 1\nv 1 0 2\nv 0 1 4\nf 1 2 3\n' }, 'a.obj');
  expect(mesh).toMatchObject({ kind: 'mesh', dims: null, spacing: null, vertices: 3, min: 1, max: 4, probes: [] });
});

it('crops and then downsamples', async () => {
  const part = await info({ 'scan.nrrd': hillsNrrd }, 'scan.nrrd --crop 4:12,0:10,3:4 --downsample 2 --probe 1');
  expect(part).toMatchObject({ dims: [4, 5, 1], probes: [[1, hills.values[6 + 240 * 3]]] });
});

it('stacks a folder or a list of slices by their numbers', async () => {
  const slice = (grey: number) => encode({ width: 2, height: 1, channels: 1, data: Uint8Array.of(grey, 0) });
  const files = { 's/z10.png': slice(10), 's/z2.png': slice(2), 's/z1.png': slice(1), 's/.hidden/z3.png': slice(3) };
  for (const input of ['s', 's/z1.png s/z10.png s/z2.png']) {
    const { dims, probes } = await info(files, `${input} --probe 0,2,4`);
    expect([dims, probes.map(([, value]) => value)]).toEqual([
      [2, 1, 3],
      [1, 2, 10],
    ]);
  }
});

it('tells missing samples from infinite ones, and keeps every digit of a 64-bit probe', async () => {
  const odd = { 'a_3x1_float64.raw': Buffer.from(Float64Array.of(Number.NaN, Infinity, 1).buffer) };
  const { max, missing, probes } = await info(odd, 'a_3x1_float64.raw --probe 0,1');
  expect([max, missing, probes.flat()]).toEqual([Infinity, 1, [0, null, 1, Infinity]]);
  const wide = folderWith({ 'a_2x1_int64.raw': Buffer.from(BigInt64Array.of(0n, 2n ** 60n + 1n).buffer) });
  expect(await succeed(wide, treeline('info a_2x1_int64.raw --probe 1 --json'))).toContain('[1,1152921504606846977]');
});
