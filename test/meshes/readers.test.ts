import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { position } from '../../src/field/field.ts';
import { meshGraph } from '../../src/field/mesh/graph.ts';
import { readField } from '../../src/io/read.ts';
import { read as readObj } from '../../src/io/readers/mesh/obj.ts';
import { referenceTree } from '../reference.ts';
import {
  appended,
  array,
  binaryArray,
  EXAMPLES,
  GRIDS,
  HEIGHTS,
  image,
  legacy,
  meshPiece,
  POINTS,
  packed,
  plyHeader,
  SQUARES,
  unstructured,
  xml,
  ZLIB,
} from './examples.ts';
import { chunks, joined, open } from './files.ts';
import { expectTiling } from './tiling.ts';

/** A file as it was written, and if it is text as people save it. */
function savings(content) {
  if (typeof content !== 'string') return [content];
  const upper = content.includes('format="binary"') ? content : content.toUpperCase();
  const spaced = content.replaceAll('\n', ' \n\n').replaceAll('\\ \n\n', '\\\n');
  return [
    content,
    `\ufeff${content}`,
    content.replaceAll('\n', '\r\n'),
    content.replaceAll('\n', '\r'),
    upper,
    `\n${spaced}`,
    Buffer.from(content, 'latin1'),
  ];
}

const sorted = (ids, size) =>
  chunks(ids, size)
    .map((cell) => cell.sort().join(''))
    .sort();

describe('each way to store', () => {
  it.each(Object.entries(GRIDS))('a grid: %s', async (name, content) => {
    for (const saved of savings(content)) {
      const { field } = await open(name, saved);
      expect([field.dims, [...field.values], position(field, 11)]).toEqual([[3, 2, 2], EXAMPLES, [2, 1, 1]]);
    }
  });

  it.each(Object.entries(SQUARES))('a square: %s', async (name, content) => {
    for (const saved of savings(content)) {
      const { field, notes } = await open(name, saved);
      expect([[...field.points], [...field.values], sorted(field.triangles, 3)]).toEqual([
        POINTS,
        HEIGHTS,
        ['012', '023'],
      ]);
      expect(notes).toEqual([expect.stringContaining('height')]);
    }
  });
});

describe('the choice of array', () => {
  const square = (data: string) => unstructured(meshPiece(POINTS, chunks([0, 1, 2, 0, 2, 3], 3), [5, 5], data));
  const vectors = array('flow', [3, 4, 0, 0, 0, 1, 0, 2, 0, 0, 0, 0], 'Float32', 'NumberOfComponents="3"');
  const [a, b] = [array('a', [1, 2, 3, 4]), array('b &amp; &#233;', [5, 6, 7, 8])];
  const cells = (values) => `<CellData Scalars="a">${array('a', values, 'Float64')}</CellData>`;

  it.each([
    ['the active scalars', `<PointData Scalars="b &amp; é">${a}${b}</PointData>`, 'b & é', [5, 6, 7, 8]],
    [
      'scalars before vectors and cell data',
      `${cells([1, 2])}<PointData>${vectors}${a}</PointData>`,
      'a',
      [1, 2, 3, 4],
    ],
    ['the magnitude of vectors', `<PointData>${vectors}</PointData>`, 'flow', [5, 1, 2, 0]],
    ['the height before normals', `<PointData Normals="flow">${vectors}</PointData>`, 'z', HEIGHTS],
    ['cell data before the height', cells([1, 2]), 'a', [1.5, 1, 1.5, 2]],
    ['the height before cell data that do not vary', cells([7, 7]), 'z', HEIGHTS],
  ])('takes %s', async (_, data, name, values) => {
    const { field } = await open('square.vtu', square(data));
    expect([field.array, [...field.values]]).toEqual([name, values]);
  });

  it('tells cell data from point data of the same name, and notes the averaging', async () => {
    const file = square(`${cells([1, 2])}<PointData>${a}</PointData>`);
    const { field, choices, notes } = await open('square.vtu', file, { array: 'a (cells)' });
    expect(choices.arrays).toEqual({ all: ['a', 'x', 'y', 'z', 'a (cells)'], chosen: 'a (cells)' });
    expect([[...field.values], notes]).toEqual([[1.5, 1, 1.5, 2], [expect.stringContaining('averaged')]]);
    await expect(open('square.vtu', file, { array: 'b' })).rejects.toThrow(/no array "b".*"a", "x"/);
  });

  it('leaves missing cells out of the average', async () => {
    expect([...(await open('square.vtu', square(cells(['nan', 2])))).field.values]).toEqual([2, Number.NaN, 2, 2]);
    const { field } = await open('square.vtu', square(cells([-9999, 2])), { missing: -9999 });
    expect([[...field.values], field.missingValues]).toEqual([[2, -9999, 2, 2], [-9999]]);
  });

  it('keeps a plateau of cell data exactly flat', async () => {
    const file = unstructured(
      meshPiece(POINTS, chunks([0, 1, 2, 0, 2, 3, 0, 1, 3], 3), [5, 5, 5], cells([0.1, 0.1, 0.1])),
    );
    expect([...(await open('fan.vtu', file, { array: 'a' })).field.values]).toEqual([0.1, 0.1, 0.1, 0.1]);
  });

  it("offers the properties of a PLY file's vertices and faces", async () => {
    const header = plyHeader(
      'ascii',
      'property uchar red\nproperty double Quality\n',
      'element face 2\nproperty list uchar int vertex_indices\nproperty int zone\n',
    );
    const file = `${header}${chunks(POINTS, 3)
      .map((point, v) => `${point.join(' ')} 9 ${v / 10}\n`)
      .join('')}3 0 1 2 4\n3 0 2 3 8\n`;
    expect([...(await open('a.ply', file)).field.values]).toEqual([0, 0.1, 0.2, 0.3]);
    expect([...(await open('a.ply', file, { array: 'zone' })).field.values]).toEqual([6, 4, 6, 8]);
  });

  it('takes the time step that is asked for', async () => {
    const steps =
      array('f', EXAMPLES, 'Float32', 'TimeStep="0 1"') + array('f', EXAMPLES.toReversed(), 'Float32', 'TimeStep="2"');
    const file = image(steps).replace('WholeExtent', 'TimeValues="0 0.5 1" WholeExtent');
    const { field, choices } = await open('steps.vti', file, { frame: 2 });
    expect([...field.values]).toEqual(EXAMPLES.toReversed());
    expect(choices).toEqual({ frames: { count: 3, chosen: 2, times: [0, 0.5, 1] } });
  });

  it('keeps every digit of 64-bit integers', async () => {
    const values = EXAMPLES.map((_, v) => 2n ** 62n + BigInt(v));
    expect([...(await open('wide.vti', image(array('f', values, 'Int64')))).field.values]).toEqual(values);
  });
});

describe('meshes', () => {
  it('puts pieces one after the other', async () => {
    const piece = (values) => meshPiece(POINTS, [[0, 1, 3]], [5], `<PointData>${array('f', values)}</PointData>`);
    const { field } = await open(
      'two.vtu',
      unstructured(piece([1, 2, 3, 4]), meshPiece([], [], []), piece([5, 6, 7, 8])),
    );
    expect([[...field.values], [...field.triangles]]).toEqual([
      [1, 2, 3, 4, 5, 6, 7, 8],
      [0, 1, 3, 4, 5, 7],
    ]);
  });

  it('keeps unused and duplicate points in their places, and says so', async () => {
    const { field, notes } = await open(
      'soup.obj',
      'v 0 0 0\nv 9 9 9\nv 1 0 1\nv 0 1 2\nv 1 0 1\nv 0 1 2\nv 1 1 3\nf 1 3 4\nf 5 6 7\n',
    );
    expect(notes.slice(1)).toEqual([
      expect.stringMatching(/no cell.*1 of 7/),
      expect.stringMatching(/same position.*2 of 7/),
    ]);
    expect([...meshGraph(field).piece]).toEqual([0, 1, 0, 0, 2, 2, 2]);
    expect([...referenceTree(field, 'contour').labels]).toEqual([0, -1, 0, 0, 1, 1, 1]);
  });

  it('welds 0 to -0 in STL', async () => {
    const { field } = await open('a.stl', SQUARES['text.stl'].replace('vertex 0 0', 'vertex -0 0'));
    expect(field.values).toHaveLength(4);
  });

  it('reads polyhedra that share a list of faces', async () => {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7];
    const lists = {
      face_connectivity: [...'023145760154137532672046'],
      face_offsets: [4, 8, 12, 16, 20, 24],
      polyhedron_to_faces: [5, 4, 3, 2, 1, 0],
      polyhedron_offsets: [0, 6],
    };
    const faces = Object.entries(lists).map(([name, numbers]) => array(name, numbers, 'Int64'));
    const points = corners.flatMap((v) => [v & 1, (v >> 1) & 1, v >> 2]);
    const { field } = await open(
      'cube.vtu',
      unstructured(meshPiece(points, [[0], corners], [1, 42], '', faces.join(''))),
    );
    expectTiling(field, 3, 1);
  });

  it('reads lines', async () => {
    const rows = chunks(POINTS, 3).map((point) => point.join(' '));
    const edges = plyHeader('ascii', '', 'element edge 2\nproperty int vertex1\nproperty int vertex2\n');
    for (const [name, file] of [
      ['a.obj', `v ${rows.join('\nv ')}\nl 1 2 4\n`],
      ['a.ply', `${edges}${rows.join('\n')}\n0 1\n1 3\n`],
    ])
      expect([...(await open(name, file)).field.lines]).toEqual([0, 1, 1, 3]);
  });
});

describe('a large image', () => {
  const values = new Float32Array(128 ** 3).map((_, v) => v);
  const extent = '0 127 0 127 0 127';

  it.each([
    ['raw', () => appended('', extent, Uint32Array.of(values.byteLength), values)],
    [
      'in blocks',
      () => appended(ZLIB, extent, ...packed(joined(values), 2 ** 15, 0, (block) => deflateSync(block, { level: 0 }))),
    ],
  ])('is cropped without being read whole: %s', async (_, make) => {
    const bytes = make();
    let taken = 0;
    async function read(start, end) {
      taken += end - start;
      return bytes.subarray(start, end);
    }
    const { field } = await readField([{ name: 'large.vti', size: bytes.length, read }], {
      crop: [
        [1, 3],
        [2, 3],
        [100, 102],
      ],
    });
    const first = 1 + 128 * (2 + 128 * 100);
    expect([[...field.values], field.origin]).toEqual([
      [0, 1, 128 ** 2, 128 ** 2 + 1].map((step) => first + step),
      [1, 2, 100],
    ]);
    expect(taken).toBeLessThan(bytes.length / 3);
  });
});

describe('a bad file', () => {
  const huge = '0 499 0 499 0 499';
  const bomb = Uint32Array.of(1, 5e8, 0, 8);
  it.each([
    ['short.vti', image(array('f', EXAMPLES), '', huge), /truncated/],
    ['long.vti', image(array('f', [...EXAMPLES, 1])), /more than the 12 numbers/],
    ['short-raw.vti', appended('', huge, Uint32Array.of(5e8), new Uint8Array(48)), /truncated/],
    ['long-raw.vti', appended('', '0 1 0 1 0 1', Uint32Array.of(48), new Uint8Array(48)), /48 bytes.*not match the 32/],
    ['bomb.vti', appended(ZLIB, huge, bomb, new Uint8Array(8)), /impossible size/],
    ['corrupt.vti', image(binaryArray(`MAAAAA==${'!'.repeat(64)}`)), /base64/],
    ['zstd.vti', appended('compressor="vtkZstd"', huge, bomb), /"vtkZstd" is not supported/],
    ['gap.vtr', GRIDS['pieces.vtr'].replace('"5 6', '"7 8'), /do not cover/],
    ['parts.pvtu', xml('PUnstructuredGrid', '', ''), /"PUnstructuredGrid" is not supported.*merge/],
    ['hull.vtu', unstructured(meshPiece(POINTS, [[0, 1, 2, 3]], [41])), /cell type 41/],
    ['few.vtu', unstructured(meshPiece(POINTS, [[0, 1, 2, 3]], [12])), /4 points.*type 12/],
    ['negative.vtu', unstructured(meshPiece(POINTS, [[0, 1, -1]], [5])), /out of range/],
    [
      'across.vtu',
      unstructured(meshPiece(POINTS, [[0, 1, 4]], [5]), meshPiece(POINTS, [[0, 1, 2]], [5])),
      /out of range/,
    ],
    ['table.vtk', legacy('TABLE'), /"TABLE" is not supported/],
    ['points.vtk', `${legacy('POLYDATA', 'BINARY')}POINTS 2000000000 float\n`, /truncated/],
    ['surplus.vtk', GRIDS['no-table.vtk'].concat(' 1'), /count.*does not match/],
    ['cells.vtk', SQUARES['old.vtk'].replace('CELLS 2 7\n1', 'CELLS 2 7\n2'), /do not match the size 7/],
    ['huge.ply', SQUARES['text.ply'].replace('vertex 4', 'vertex 4000000000'), /truncated/],
    ['cloud.ply', `${plyHeader('ascii', '', '')}${POINTS.join(' ')}`, /4 points, but no faces/],
    ['zero.obj', SQUARES['relative.obj'].replace('-1', '0'), /"0" stands where a vertex index/],
    ['glued.obj', `v1 1 1\n${SQUARES['corners.obj']}`, /"v1" stands where a keyword/],
    ['huge.off', 'OFF\n2000000000 1 0\n', /truncated/],
    ['cut.stl', SQUARES['binary.stl'].subarray(0, 150), /truncated.*2 triangles/],
    ['cut-text.stl', SQUARES['text.stl'].slice(0, -30), /truncated/],
  ])('is refused with its cause: %s', async (name, content, cause) => {
    const error = await open(name, content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(cause);
    expect(error.message.startsWith(`${name}: `)).toBe(true);
  });
});

it('a long text file can be cancelled midway', async () => {
  const controller = new AbortController();
  const bytes = Buffer.from(SQUARES['relative.obj'].concat('\n').repeat(100_000));
  async function read(start, end) {
    if (end >= bytes.length) setTimeout(() => controller.abort(new Error('cancelled')));
    return bytes.subarray(start, end);
  }
  const source = { name: 'long.obj', size: bytes.length, read };
  // Called directly, because the dispatcher looks at the signal once more at the end.
  await expect(readObj(source, { signal: controller.signal })).rejects.toThrow('cancelled');
});
