// Small files that repeat one cheap thing without end.
import { expect, test } from 'vitest';
import { file, join, pack, VALUES } from './files/field.ts';
import { nrrd } from './files/volumes.ts';
import { messageFor, valuesIn } from './helpers.ts';

const MANY = 2 ** 16 + 1;
const TRIANGLE =
  '# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 3 int\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2\n';

test.each([
  [
    'a.ply',
    /more arrays than the limit/,
    `ply\nformat ascii 1.0\nelement vertex 0\n${'property char a\n'.repeat(MANY)}`,
  ],
  ['a.vtk', /more arrays than the limit/, `${TRIANGLE}CELL_DATA 1\nFIELD f ${MANY}\n${'a 1 1 int 1\n'.repeat(MANY)}`],
  [
    'a.cube',
    /more arrays than the limit/,
    `a\nb\n0 0.0 0.0 0.0 ${MANY}\n${'1 1.0 0.0 0.0\n'.repeat(3)}${'1 '.repeat(MANY)}`,
  ],
  ['a.nrrd', /65 axes/, nrrd({ sizes: '1 '.repeat(65).trim() })],
  [
    'a.nhdr',
    /over 100000 data files/,
    `NRRD0004\ntype: uchar\nencoding: raw\ndimension: 1\nsizes: 100001\ndata file: LIST\n${'d\n'.repeat(100_001)}`,
  ],
  ['a.tif', /page 1 is empty/, join('II*\0', pack('uint16', [8, 0, 0, 14, 0, 0, 0, 0]))],
])('%s is refused: %s', async (name, cause, content) => {
  expect(await messageFor([file(name, content)])).toMatch(cause);
});

test('blank lines among the fields of a NRRD are passed once, not once for each', async () => {
  const padding = `${'\n'.repeat(4000)}content: a\n`.repeat(20);
  expect(await valuesIn(join('NRRD0004\n', padding, nrrd().subarray(9)))).toEqual(VALUES);
});
