import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { dicom, dicomSeries, SYNTAXES } from './files/dicom.ts';
import { DIMS, file, join, PLANE, pack, SLICES, VALUES } from './files/field.ts';
import { losslessJpeg, lossyJpeg } from './files/jpeg.ts';
import { fieldOf, messageFor, near, open, refusal, valuesIn, valuesOf } from './helpers.ts';

const LATER = SLICES.map((slice) => slice.map((value) => value + 200));

describe('geometry', () => {
  test('pixel spacing gives the step between rows first', async () => {
    expect(await fieldOf(dicomSeries())).toMatchObject({
      spacing: [0.25, 0.5, 2],
      origin: [10, 20, 30],
      space: 'LPS',
      unit: 'mm',
    });
  });

  test.each([
    ['sagittal', [0, 1, 0, 0, 0, -1], [-2, 0, 0]],
    ['oblique', [0.6, 0.8, 0, 0, 0, 1], [1.6, -1.2, 0]],
    ['tilted', [1, 0, 0, 0, 0.8, 0.6], [0, 0, 2]],
  ])('every pixel of a %s series lies where its file says', async (_, orientation, step) => {
    const corner = (z) => step.map((length, c) => 5 * c + z * length);
    const field = await fieldOf(dicomSeries((z) => ({ orientation, position: corner(z) })));
    expect(valuesOf(field)).toEqual(VALUES);
    const last = corner(3).map((start, c) => start + 6 * 0.25 * orientation[c] + 4 * 0.5 * orientation[3 + c]);
    expect(position(field, VALUES.length - 1)).toEqual(near(last));
  });

  test('enhanced frames are ordered by their own positions', async () => {
    const perFrame = [3, 2, 1, 0].map((z) => ({ planePosition: [{ position: [0, 0, 3 * z] }] }));
    const field = await fieldOf(
      dicom(SLICES.toReversed(), { perFrame, shared: [{ measures: [{ spacing: [1, 2] }] }] }),
    );
    expect([valuesOf(field), field.spacing]).toEqual([VALUES, [2, 1, 3]]);
  });

  test("a dose grid's frames lie at their offsets", async () => {
    const field = await fieldOf(
      dicom(SLICES, { position: [1, 2, 3], orientation: [1, 0, 0, 0, 1, 0], frameOffsets: [0, 5, 10, 15] }),
    );
    expect(position(field, 3 * PLANE)).toEqual([1, 2, 18]);
  });

  test('slices without positions follow their numbers', async () => {
    const { field, notes } = await open(dicomSeries((z) => ({ position: undefined, number: z, thickness: 7 })));
    expect([valuesOf(field), field.spacing[2], notes.join()]).toEqual([
      VALUES,
      7,
      expect.stringContaining('by their numbers'),
    ]);
  });

  test('a missing slice is reported', async () => {
    expect((await open(dicomSeries())).notes).toEqual([]);
    expect((await open(dicomSeries().toSpliced(1, 1))).notes.join()).toMatch(/from 2 to 4 mm apart/);
  });
});

describe('a folder', () => {
  test('of two series asks which, by their numbers', async () => {
    const other = dicomSeries(() => ({ series: '1.2.4', seriesNumber: 7 }), { prefix: 'B', slices: LATER });
    const files = [...dicomSeries(() => ({ seriesNumber: 3 })), ...other];
    expect((await refusal(open(files))).remedy.all.map(({ id }) => id).sort()).toEqual(['3', '7']);
    expect(await valuesIn(files, { series: '7' })).toEqual(LATER.flat());
  });

  test('of two series shows their dates, or else those of their studies', async () => {
    const other = dicomSeries(() => ({ series: '1.2.4', studyDate: '20200101', seriesDate: '20200102' }), {
      prefix: 'B',
    });
    const { all } = (await refusal(open([...dicomSeries(() => ({ studyDate: '20190304' })), ...other]))).remedy;
    expect(all.map(({ label }) => /, (\S+) \(/.exec(label)[1]).sort()).toEqual(['2019-03-04', '2020-01-02']);
  });

  test('gives the scan, not the scout, the report or the copies', async () => {
    const slices = [...SLICES, ...LATER];
    const scan = dicomSeries(undefined, { slices });
    const scout = file('scout', dicom([SLICES[0]], { position: [0, 0, 0], orientation: [0, 1, 0, 0, 0, -1] }));
    const report = file(
      'report',
      dicom([], { pixels: undefined, bits: undefined, kind: '1.2.840.10008.5.1.4.1.1.88.11' }),
    );
    const { field, notes } = await open([
      scout,
      report,
      file('README', 'Hello'),
      file('copy', scan[2].buffer),
      ...scan,
    ]);
    expect([valuesOf(field), notes.join()]).toEqual([slices.flat(), expect.stringContaining('largest was taken')]);
    expect(await messageFor([report])).toMatch(/no image/);
  });

  test('with two images at each position has two frames', async () => {
    const files = [...dicomSeries((z) => ({ number: 20 + z }), { prefix: 'A', slices: LATER }), ...dicomSeries()];
    expect(await valuesIn(files)).toEqual(VALUES);
    expect(await valuesIn(files, { frame: 1 })).toEqual(LATER.flat());
  });

  test('with a slice that is cut short anywhere is refused', async () => {
    const files = dicomSeries();
    for (let length = 0; length < files[0].buffer.length; length++) {
      expect(await messageFor(files.with(0, file('IM9', files[0].buffer.subarray(0, length))))).toMatch(/^IM9: /);
    }
  });
});

describe('values', () => {
  test('each slice has its own scale', async () => {
    const files = dicomSeries((z) => ({ slope: 1 + z / 2, intercept: -1024 }));
    expect(await valuesIn(files)).toEqual(
      SLICES.flatMap((slice, z) => slice.map((value) => value * (1 + z / 2) - 1024)),
    );
  });

  test.each(Object.keys(SYNTAXES))('only the stored bits count, with their sign, in %s', async (syntax) => {
    const values = SLICES[0].map((value) => 30 * value - 2000);
    const stored = values.map((value) => (value & 0xfff) | 0x2000);
    expect(await valuesIn(dicom([stored], { syntax, bitsStored: 12, signed: 1 }))).toEqual(values);
  });

  test('a modality table is applied', async () => {
    const modalityLut = [{ lutDescriptor: [2, 50, 16], lutData: [7, 9] }];
    expect(await valuesIn(dicom([SLICES[0]], { modalityLut }))).toEqual(SLICES[0].map((value) => (value > 50 ? 9 : 7)));
  });

  test('colour planes give luma', async () => {
    const colour = {
      rows: 1,
      columns: 2,
      channels: 3,
      bits: 8,
      planar: 1,
      photometric: 'RGB',
      pixels: join([100, 0, 0, 100, 0, 0]),
    };
    expect(await valuesIn(dicom([[]], colour))).toEqual(near([21.26, 71.52]));
  });

  test('frames of single bits need not start on a byte', async () => {
    const bits = { rows: 1, columns: 3, bits: 1, pixels: pack('uint16', [0b110_011_001]) };
    expect(await valuesIn(dicom([[], [], []], bits))).toEqual([1, 0, 0, 1, 1, 0, 0, 1, 1]);
  });

  test('a long header, or none before the data set, makes no difference', async () => {
    expect(await valuesIn(dicom(SLICES, { secret: Buffer.alloc(200_000) }))).toEqual(VALUES);
    const bytes = dicom(SLICES, { syntax: 'implicit', uid: '1.22' });
    expect(await valuesIn(bytes.subarray(bytes.indexOf(join([8, 0, 0x18, 0]))))).toEqual(VALUES);
  });
});

describe('JPEG', () => {
  const compressed = (values, compress, elements = {}) =>
    dicom([values], { syntax: 'lossless JPEG', compress, ...elements });

  test.each([1, 2, 3, 4, 5, 6, 7])(
    'lossless predictor %i holds over the whole range, with restarts and a shift',
    async (predictor) => {
      const values = [0, 32768, ...SLICES[1].slice(2).map((value) => 516 * value)];
      for (const options of [{}, { rows: 2 }, { shift: 2 }]) {
        expect(
          await valuesIn(compressed(values, () => losslessJpeg(values, DIMS[0], { predictor, ...options }))),
        ).toEqual(values);
      }
    },
  );

  test.each([8, 12])('%i lossy bits follow the cosine transform, to within rounding', async (bits) => {
    const wave = (at) => Math.cos(((2 * at + 1) * Math.PI) / 16) / (4 * Math.SQRT2);
    const exact = SLICES[0].map((_, i) => 2 ** (bits - 1) + 80 / 8 + 400 * wave(i % 7) - 150 * wave(Math.floor(i / 7)));
    const values = await valuesIn(compressed([], () => lossyJpeg(bits, 7, 5, [80, 400, -150])));
    expect(Math.max(...exact.map((value, i) => Math.abs(value - values[i])))).toBeLessThan(1);
  });

  test.each(['lossless JPEG', 'JPEG-LS', 'JPEG 2000'])(
    '%s of another size or cut short is refused, and the next opens',
    async (syntax) => {
      expect(await messageFor(dicom(SLICES, { syntax, rows: 6 }))).toMatch(/has 7x5x1 samples/);
      const compress = (...frame) => SYNTAXES[syntax][1](...frame).subarray(0, -12);
      expect(await messageFor(dicom(SLICES, { syntax, compress }))).toMatch(/no end|ends early/);
      expect(await valuesIn(dicom(SLICES, { syntax }))).toEqual(VALUES);
    },
  );

  test('video is named as unsupported', async () => {
    expect(await messageFor(dicom(SLICES, { syntax: 'RLE', id: '1.2.840.10008.1.2.4.102' }))).toMatch(
      /transfer syntax .*102 is not supported/,
    );
  });
});
