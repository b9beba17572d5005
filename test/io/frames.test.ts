import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { dataSetsIn, openFrames } from '../../src/io/frames.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { random } from '../meshes/shapes.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { cf, counting, lat, lon } from './files/cf.ts';
import { dicomSeries } from './files/dicom.ts';
import { file, pack, SLICES, VALUES } from './files/field.ts';
import { png } from './files/images.ts';
import { mutated } from './files/mutate.ts';
import { zarr2 } from './files/stores.ts';
import { nifti, npy, nrrd } from './files/volumes.ts';
import { messageFor, open, refusal, valuesOf } from './helpers.ts';

const sourcesOf = (files) => files.map(({ name, buffer }) => bytesSource(name, buffer));
const framesOf = (files, options = {}) => openFrames(sourcesOf(files), options);
const readingAt = async (frames, frame) => (await frames.open(frame)).readAll();
const valuesAt = async (frames, frame) => valuesOf((await readingAt(frames, frame)).field);

const weather = (hours, more = {}) =>
  cf(
    { time: hours.length, lat: 2, lon: 3 },
    { time: { values: hours, units: 'hours since 2000-02-28' }, lat: lat(), lon: lon(), p: more },
  );

const vti = (value, width = 2) =>
  `<VTKFile type="ImageData"><ImageData WholeExtent="0 ${width - 1} 0 0 0 0"><Piece Extent="0 ${width - 1} 0 0 0 0"><PointData>
  <DataArray type="Float32" Name="v" format="ascii">${counting(width, 1, value).join(' ')}</DataArray></PointData></Piece></ImageData></VTKFile>`;
const pvd = (...entries) =>
  file(
    'run.pvd',
    `<VTKFile type="Collection"><Collection>${entries.map((each) => `<DataSet ${each}/>`).join('')}</Collection></VTKFile>`,
  );

describe('frames', () => {
  it('along a time axis have their dates, and each equals that frame alone', async () => {
    const files = [file('w.nc', weather([0, 24, 54]))];
    const options = {
      crop: [
        [1, 3],
        [0, 2],
        [0, 1],
      ],
    };
    const frames = await framesOf(files, options);
    expect(frames.times).toEqual(['2000-02-28T00:00:00', '2000-02-29T00:00:00', '2000-03-01T06:00:00']);
    for (const frame of [2, 0, 1])
      expect(await readingAt(frames, frame)).toEqual(await open(files, { ...options, frame }));
    expect(await valuesAt(frames, 2)).toEqual([13, 14, 16, 17]);
    expect((await refusal(frames.open(3))).message).toContain('no frame 3');
  });

  it('may be empty', async () => {
    const frames = await framesOf([file('w.nc', weather([0, 1], { values: [...counting(6), ...Array(6).fill(NaN)] }))]);
    expect(await valuesAt(frames, 1)).toEqual(Array(6).fill(NaN));
  });

  it('go on from file to file', async () => {
    const frames = await framesOf([file('w_2.nc', weather([48])), file('w_1.nc', weather([0, 24]))]);
    expect(frames.times.map((time) => time.slice(5, 10))).toEqual(['02-28', '02-29', '03-01']);
    expect([(await valuesAt(frames, 1))[0], (await valuesAt(frames, 2))[0]]).toEqual([6, 0]);
  });

  it('are numbered images, in the order of their numbers, and a damaged one spoils no other', async () => {
    const files = [file('a10.png', png(SLICES[2])), file('a2.png', png(SLICES[0])), file('a5.png', 'lost')];
    const frames = await framesOf(files);
    expect(frames.times).toEqual([2, 5, 10]);
    expect((await refusal(frames.open(1))).message).toContain('a5.png');
    expect(await valuesAt(frames, 2)).toEqual(SLICES[2]);
  });

  it('are volumes with dates in their names, or stacks of slices', async () => {
    const dated = ['2020-02-01', '2020-01-31', '2020-01-30'].map((date) => file(`v_${date}.nrrd`, nrrd()));
    expect((await framesOf(dated)).times).toEqual([20200130, 20200131, 20200201]);
    const stacks = [1, 2].flatMap((t) => SLICES.map((slice, z) => file(`c_t${t}_z${z}.png`, png(slice))));
    const frames = await framesOf(stacks);
    expect([frames.times, await valuesAt(frames, 1)]).toEqual([[1, 2], VALUES]);
  });

  it('of different shapes are refused at once', async () => {
    const files = [file('a1.png', png(SLICES[0])), file('a2.png', png(VALUES))];
    expect((await refusal(framesOf(files))).message).toMatch(
      /a2.png: its shape, 7x20x1, does not match the 7x5x1 of a1/,
    );
    const listed = [
      pvd('timestep="0" file="a.vti"', 'timestep="1" file="b.vti"'),
      file('a.vti', vti(0)),
      file('b.vti', vti(0, 3)),
    ];
    expect((await refusal(framesOf(listed))).message).toContain('b.vti: its shape, 3x1x1');
  });

  it('of a compressed file take one pass through it', async () => {
    const values = counting(40 * 64 * 64).map((i) => (i * i) % 32749);
    const packed = gzipSync(nifti({ dims: [64, 64, 1, 40] }, values));
    const source = bytesSource('a.nii.gz', packed);
    let starts = 0;
    const read = (start, end) => {
      if (start < 64) starts++;
      return source.read(start, end);
    };
    const frames = await openFrames([{ ...source, read }]);
    await readingAt(frames, 1);
    const before = starts;
    for (let frame = 2; frame < 40; frame++) expect((await valuesAt(frames, frame))[1]).toBe(values[4096 * frame + 1]);
    expect(starts).toBe(before);
  });

  it.runIf(hasShared).each([
    ['era5-pressure.nc', 360, '2026-02-28T18:00:00'],
    ['fingers.npz', 50, 49],
  ])('of %s are all there', async (name, count, last) => {
    const sources = [bytesSource(name, readFileSync(sharedPath(`series/${name}`)))];
    const frames = await openFrames(sources);
    expect([frames.count, frames.times.at(-1)]).toEqual([count, last]);
    const [ours, alone] = [await readingAt(frames, 7), await readField(sources, { frame: 7 })];
    expect(Buffer.from(ours.field.values.buffer).equals(Buffer.from(alone.field.values.buffer))).toBe(true);
  });
});

describe('a ParaView collection', () => {
  const members = [file('d/a.vti', vti(10)), file('d/b.vti', vti(20))];
  const files = [
    pvd('timestep="2.5" file="d/b.vti"', 'timestep="0.5" file="d/a.vti"', 'timestep="3" file="d/c.vti"'),
    ...members,
  ];

  it('opens as one field, and as frames', async () => {
    const { field, choices } = await open(files, { frame: 1 });
    expect([valuesOf(field), choices.frames]).toEqual([[20, 21], { count: 3, chosen: 1, times: [0.5, 2.5, 3] }]);
    const frames = await framesOf(files);
    expect([frames.times, await valuesAt(frames, 1)]).toEqual([
      [0.5, 2.5, 3],
      [20, 21],
    ]);
    expect((await refusal(frames.open(2))).message).toContain('d/c.vti is missing');
  });

  it('gives frames or a clear error, however it is damaged', async () => {
    const next = random(2);
    for (let round = 0; round < 200; round++) {
      const outcome = await framesOf([file('run.pvd', mutated(files[0].buffer, next)), ...members]).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.times.every(Number.isFinite)).toBe(true);
    }
  });

  it('of several parts asks for one', async () => {
    const parts = [pvd('part="0" file="d/a.vti"', 'part="1" file="d/b.vti"'), ...members];
    expect(await messageFor(parts)).toContain('--series 1 for part 0 (a.vti); 2 for part 1');
    expect(valuesOf((await open(parts, { series: '2' })).field)).toEqual([20, 21]);
  });

  it('that is empty or damaged is refused', async () => {
    expect(await messageFor([pvd()])).toContain('lists no data set');
    expect(await messageFor([pvd('timestep="soon" file="a.vti"')])).toContain('a time that is no number');
    expect(await messageFor([pvd('file="run.pvd"'), file('x/run.pvd', 'x')])).toContain('not supported');
  });
});

it('finds each data set of a folder, and each can be read', async () => {
  const inFolder = (folder, files) => files.map(({ name, buffer }) => file(`${folder}/${name}`, buffer));
  const good = [
    file('f/a1.png', png(VALUES)),
    file('f/a2.png', png(VALUES)),
    file('f/b.nhdr', nrrd({ 'data file': 'samples.raw' }, Buffer.alloc(0))),
    file('f/samples.raw', pack('int16', VALUES)),
    ...inFolder('f/ct', dicomSeries()),
    file('f/m.npz', zipSync({ 'u.npy': npy(), 'w.npy': npy() })),
    ...zarr2('f/z.zarr'),
  ];
  const sets = await dataSetsIn(sourcesOf([...good, file('f/notes.txt', 'Day 3'), file('f/zz.tif', 'lost')]));
  expect(sets.map(({ name }) => name.slice(2))).toEqual([
    'a1.png',
    'a2.png',
    'b.nhdr',
    'ct',
    'm.npz',
    'z.zarr',
    'zz.tif',
  ]);
  for (const { sources } of sets.slice(0, -1)) expect(valuesOf((await readField(sources)).field)).toEqual(VALUES);
  expect((await refusal(readField(sets[6].sources))).message).toContain('f/zz.tif');
});
