import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasProgram } from '../export/tools.ts';
import { random } from '../meshes/shapes.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { GRIDS, MESHES } from './files/examples.ts';
import { file, join, VALUES } from './files/field.ts';
import { nrrd } from './files/volumes.ts';
import { fieldOf, messageFor, open, refusal, valuesIn } from './helpers.ts';

const hasBzip2 = hasProgram('bzip2');

const pack = (input) => spawnSync('bzip2', ['-1'], { input, maxBuffer: 2 ** 26 }).stdout;
const bzip2 = ({ name, buffer }) => file(`${name}.bz2`, pack(buffer));

describe.runIf(hasBzip2)('.bz2', () => {
  const names = ['MRC', 'FITS', 'NIfTI-2', 'Analyze', 'NRRD, detached', 'raw', 'VTK XML', 'PNG', 'DICOM, RLE'];

  test.each(names)('opens around every file of %s', async (name) => {
    expect(await valuesIn(GRIDS[name].map(bzip2))).toEqual(VALUES);
  });

  test('opens around a mesh', async () => {
    expect(await valuesIn(MESHES.PLY.map(bzip2))).toEqual([0, 1, 2, 3]);
  });

  test('is read over many blocks and several streams, and a wrong byte in the last is noticed', async () => {
    const next = random(1);
    const samples = Buffer.from(new Uint8Array(2_700_000).map(() => 256 * next()));
    const whole = nrrd({ type: 'uchar', sizes: '300 300 30' }, samples);
    const packed = join(pack(whole.subarray(0, 150_000)), pack(whole.subarray(150_000)));
    expect(samples.equals((await fieldOf(packed)).values)).toBe(true);
    const small = pack(nrrd());
    small[small.length - 30] ^= 1;
    expect(await messageFor(small)).toMatch(/corrupt|end early/);
  });

  test('of raw samples tells their size', async () => {
    const { remedy } = await refusal(open([bzip2(file('a.raw', GRIDS.raw[0].buffer))]));
    expect(remedy).toMatchObject({ kind: 'describe-raw', bytes: 2 * VALUES.length });
  });
});

test.runIf(hasShared)("mrcfile's compressed map opens", async () => {
  const { dims, values } = await fieldOf(readFileSync(sharedPath('faults/bz2-map/in.map.bz2')));
  expect([dims, Math.max(...values)]).toEqual([[12, 10, 8], 1000]);
});
