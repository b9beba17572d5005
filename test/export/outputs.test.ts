import { describe, expect, it } from 'vitest';
import { selectionContent } from '../../src/app/session/selection-mask.ts';
import { checkOutput, contentBytes, OUTPUT_FORMATS, writeContour } from '../../src/export/outputs.ts';
import { regionTypes } from '../../src/export/ttk.ts';
import { makeGrid, position } from '../../src/field/field.ts';
import { shareSamples } from '../../src/field/samples.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { segmentationFor } from '../features/helpers.ts';
import { legacy } from '../meshes/examples.ts';
import { joined, open } from '../meshes/files.ts';
import { block } from '../meshes/shapes.ts';
import { analysed, SCAN, writeOutput } from './examples.ts';

const written = async (kind, name, result) => joined(...(await writeOutput(kind, name, ...result)));
const integers = (bytes) => [...new Int32Array(Uint8Array.from(bytes).buffer)];
const near = (numbers) => numbers.map((number) => expect.closeTo(number, 4));

/** Peaks of 5 and 9, with a valley between them. */
const HILLS = analysed(makeGrid('hills', [5, 1, 1], Float64Array.of(0, 5, 2, 9, 7), { spacing: [2, 1, 1] }), 'split');

describe('tables', () => {
  const text = async (kind, name, result = HILLS) => (await written(kind, name, result)).toString();

  it("start with the contract's columns", async () => {
    const arcs = (await text('arcs', 'a.csv')).split('\n').map((row) => row.split(',').slice(0, 6).join());
    expect(arcs).toEqual(['arc,down,up,downValue,upValue,size', '0,0,2,0,2,2', '1,2,1,2,5,1', '2,2,3,2,9,2', '']);
    expect(await text('nodes', 'A.CSV')).toBe(
      'vertex,value,type,x,y,z\n0,0,minimum,0,0,0\n1,5,maximum,2,0,0\n2,2,split-saddle,4,0,0\n3,9,maximum,6,0,0\n',
    );
    expect(await text('branches', 'a.csv')).toBe(
      'leaf,saddle,leafValue,saddleValue,persistence\n3,0,9,0,9\n1,2,5,2,3\n',
    );
  });

  it('are valid JSON with missing and infinite values', async () => {
    const odd = analysed(makeGrid('odd', [3, 1, 1], Float32Array.of(Number.NaN, 1, Infinity)));
    expect(JSON.parse(await text('nodes', 'a.json', odd)).map(({ value }) => value)).toEqual([null, Infinity]);
    expect(JSON.parse(await text('arcs', 'a.json', odd))).toHaveLength(1);
  });

  it('keep every digit', async () => {
    const wide = analysed(makeGrid('wide', [2, 1, 1], BigInt64Array.of(2n ** 62n + 1n, 2n ** 62n + 2n)));
    expect(await text('arcs', 'a.csv', wide)).toContain('\n0,0,1,4611686018427387905,4611686018427387906,');
  });
});

describe('volumes', () => {
  it('hold the labels, the leaf arcs or the selection', async () => {
    expect(integers(await written('labels', 'a.raw', HILLS))).toEqual([0, 1, 0, 2, 2]);
    expect(integers(await written('mask', 'a.raw', HILLS))).toEqual([0, 2, 0, 1, 1]);
    expect(
      integers(
        joined(
          ...(await contentBytes(
            'a.raw',
            await selectionContent(segmentationFor(HILLS[0], HILLS[1]), simplificationOf(HILLS[2]), [0, 1], 'a.raw'),
          )),
        ),
      ),
    ).toEqual([1, 1, 1, 0, 0]);
  });

  it.each(['a.nrrd', 'a.nii', 'a.nii.gz', 'a.vti'])(
    'lie over the scan after a crop and downsampling: %s',
    async (name) => {
      const scan = await written('labels', 'scan.nrrd', analysed(SCAN));
      const crop = [
        [1, 6],
        [2, 5],
        [1, 4],
      ];
      const result = analysed((await open('scan.nrrd', scan, { crop, downsample: 2 })).field);
      const { field } = await open(
        name,
        await written('labels', name, result),
        name === 'a.vti' ? { array: 'SegmentationId' } : {},
      );
      expect([...field.values]).toEqual([...result[1].labels]);
      const kept = [1, 3].flatMap((z) => [2, 4].flatMap((y) => [1, 3, 5].map((x) => x + 6 * (y + 5 * z))));
      for (const [vertex, original] of kept.entries()) {
        const [x, y, z] = position(field, vertex);
        expect(field.space === 'RAS' ? [-x, -y, z] : [x, y, z]).toEqual(near(position(SCAN, original)));
      }
    },
  );

  it("keep the name of the field's array as text, apart from their own", async () => {
    for (const [array, expected] of [
      [SCAN.array, SCAN.array],
      ['a\0b', 'a b'],
      ['RegionType', 'InputRegionType'],
    ]) {
      const { choices } = await open('a.vtu', await written('labels', 'a.vtu', analysed({ ...SCAN, array })));
      expect(choices.arrays.all.slice(0, 3)).toEqual([expected, 'SegmentationId', 'RegionType']);
    }
  });

  it('are the same with and without simplifying at 0', async () => {
    const [, tree, simplified] = analysed(SCAN);
    for (const format of OUTPUT_FORMATS.labels) {
      const direct = joined(
        ...(await contentBytes(format, {
          kind: 'labels',
          field: SCAN,
          samples: inOneRun(tree.labels),
          values: inOneRun(SCAN.values),
          regionTypes: regionTypes(tree),
        })),
      );
      expect(direct.equals(await written('labels', format, [SCAN, tree, simplified])), format).toBe(true);
    }
  });
});

it('no part of an output is in shared memory, which a Blob refuses', async () => {
  const result = analysed({ ...SCAN, values: shareSamples(SCAN.values) });
  for (const [kind, formats] of Object.entries(OUTPUT_FORMATS))
    for (const format of formats)
      for (const part of await writeOutput(kind, format, ...result)) expect(part.buffer).toBeInstanceOf(ArrayBuffer);
});

describe('a format that cannot hold the result is refused', () => {
  it('by its name', () => {
    expect(() => checkOutput('arcs', 'arcs.xlsx')).toThrow(/^arcs\.xlsx: .*\.csv, \.json, \.vtu/);
  });

  it('for a mesh or an uneven grid, but not for a rectilinear grid with even steps', async () => {
    const along = async (x: string) => {
      const axes = `X_COORDINATES 3 float\n${x}\nY_COORDINATES 1 float\n0\nZ_COORDINATES 1 float\n0\n`;
      return (
        await open('a.vtk', `${legacy('RECTILINEAR_GRID')}DIMENSIONS 3 1 1\n${axes}POINT_DATA 3\nSCALARS f int\n1 2 3`)
      ).field;
    };
    const [uneven, even] = [await along('0 1 5'), await along('6 4 2')];
    expect(() => checkOutput('labels', 'a.nii', block(1))).toThrow(/is a mesh.*\.vtu/);
    expect(() => checkOutput('mask', 'a.vti', uneven)).toThrow(/not evenly spaced/);
    const { field } = await open('a.nrrd', await written('labels', 'a.nrrd', analysed(even)));
    expect(position(field, 2)).toEqual([2, 0, 0]);
  });

  it('for a curve, which PLY holds as edges', async () => {
    const curve = {
      points: Float32Array.of(0, 0, 0, 1, 2, 3),
      normals: new Float32Array(),
      triangles: new Uint32Array(),
      lines: Uint32Array.of(0, 1),
    };
    await expect(writeContour('a.stl', curve)).rejects.toThrow(/curve.*\.ply/);
    const { field } = await open('a.ply', joined(...(await writeContour('a.ply', curve))));
    expect([field.points, field.lines]).toEqual([curve.points, curve.lines]);
  });
});
