// Hidden points and cells, pieces that --merge-points joins, and the limits of VTK's XML.
import { describe, expect, test } from 'vitest';
import { sampleType } from '../../src/field/samples.ts';
import { fieldOf, messageFor, open, valuesIn, valuesOf } from '../io/helpers.ts';

const array = (name, type, numbers, more = '') =>
  `<DataArray Name="${name}" type="${type}" format="ascii" ${more}>${numbers.join(' ')}</DataArray>`;
const ghosts = (bits) => array('vtkGhostType', 'UInt8', bits);
const document = (type, inside, more = '') => `<VTKFile type="${type}"><${type} ${more}>${inside}</${type}></VTKFile>`;
const data = (points, cells) => `<PointData>${points}</PointData><CellData>${cells}</CellData>`;
const line = (points, cells = '') =>
  document('ImageData', `<Piece>${data(points, cells)}</Piece>`, 'WholeExtent="0 3 0 0 0 0"');

describe('on a grid', () => {
  test.each([
    ['Float32', [0, 5, 0, 7], 'float32'],
    ['Int16', [0, 5, 0, 7], 'int16'],
    ['UInt64', [0, 5, 0, 7], 'uint64'],
    ['UInt8', [0, 255, 9, 7], 'float64'],
  ])('hidden points of %s are missing, and ghosts are not', async (type, values, kept) => {
    const field = await fieldOf(line(array('f', type, values) + ghosts([0, 1, 2, 0])));
    expect([valuesOf(field), sampleType(field.values)]).toEqual([values.with(2, NaN), kept]);
  });

  test('so are points that a probe missed, and hidden cells', async () => {
    const probed = line(array('f', 'Float32', [1, 0, 3, 4]) + array('vtkValidPointMask', 'Int8', [1, 0, 1, 1]));
    expect(await valuesIn(probed)).toEqual([1, NaN, 3, 4]);
    expect(await valuesIn(probed, { array: 'vtkValidPointMask' })).toEqual([1, 0, 1, 1]);
    expect(await valuesIn(line('', array('f', 'Float32', [1, 2, 3]) + ghosts([32, 1, 0])))).toEqual([NaN, 2, 3]);
  });
});

/** A strip of unit squares from x = `from`, with points of its own whose values are `x + 10 y`. */
function strip(from, squares, { points = '', cells = '', lift = 0 } = {}) {
  const places = Array.from({ length: 2 * squares + 2 }, (_, i) => [from + (i >> 1), i & 1, 0]);
  const each = Array.from({ length: squares }, (_, i) => i);
  const lists = [
    array(
      'connectivity',
      'Int32',
      each.flatMap((i) => [2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1]),
    ),
    array(
      'offsets',
      'Int32',
      each.map((i) => 4 * i + 4),
    ),
    array(
      'types',
      'UInt8',
      each.map(() => 9),
    ),
  ];
  const values = array(
    'f',
    'Float32',
    places.map(([x, y]) => x + 10 * y + lift),
  );
  return `<Piece NumberOfPoints="${places.length}" NumberOfCells="${squares}">${data(values + points, cells)}
    <Points>${array('p', 'Float32', places.flat(), 'NumberOfComponents="3"')}</Points><Cells>${lists.join('')}</Cells></Piece>`;
}
const mesh = (...pieces) => document('UnstructuredGrid', pieces.join(''));
const MERGE = { mergePoints: true };

describe('on a mesh', () => {
  test('pieces stay apart, with a note, until --merge-points makes the whole of them', async () => {
    const pieces = mesh(strip(0, 1), strip(1, 2));
    const { field, notes } = await open(pieces);
    expect([field.values.length, notes.join()]).toEqual([10, expect.stringContaining('--merge-points')]);
    const { points, ...merged } = await fieldOf(pieces, MERGE);
    const whole = await fieldOf(mesh(strip(0, 3)));
    expect({ ...merged, points: Float32Array.from(points) }).toEqual(whole);
    expect(await valuesIn(pieces, { ...MERGE, array: 'x' })).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
  });

  test('merging drops ghost cells, and averages cell data across the seam', async () => {
    const cells = (values, bits) => ({ cells: array('g', 'Float32', values) + ghosts(bits) });
    const pieces = mesh(strip(0, 2, cells([2, 4], [0, 1])), strip(0, 2, cells([2, 4], [1, 0])));
    const field = await fieldOf(pieces, { ...MERGE, array: 'g' });
    expect([valuesOf(field), field.triangles.length / 3]).toEqual([[2, 2, 3, 3, 4, 4], 4]);
  });

  test('merging takes the first value that is not hidden, and counts those that differ', async () => {
    const pieces = mesh(
      strip(0, 1, { points: ghosts([0, 0, 2, 0]) }),
      strip(1, 1, { points: ghosts([0, 0, 0, 0]), lift: 100 }),
    );
    const { field, notes } = await open(pieces, MERGE);
    expect([valuesOf(field), notes.join()]).toEqual([
      [0, 10, 101, 11, 102, 112],
      expect.stringContaining('which 1 did not'),
    ]);
  });

  test('hidden points are missing, and hidden cells are left out', async () => {
    const field = await fieldOf(mesh(strip(0, 2, { points: ghosts([2, 0, 0, 0, 0, 0]), cells: ghosts([0, 32]) })));
    expect([valuesOf(field)[0], field.triangles.length / 3]).toEqual([NaN, 2]);
  });
});

test.each([
  [/nested deeper than 64/, '<a>'.repeat(2e6)],
  [/more tags than/, '<a/>'.repeat(3e5)],
  [/a tag of more bytes/, `<a ${'b="" '.repeat(3e5)}/>`],
])('XML is refused at its limit: %s', async (cause, inside) => {
  expect(await messageFor(`<VTKFile type="ImageData">${inside}`)).toMatch(cause);
});
