import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hasShared, sharedPath } from '../shared.ts';
import { GRIDS } from './files/examples.ts';
import { file, join, pack, VALUES } from './files/field.ts';
import { mrc } from './files/volumes.ts';
import { messageFor, valuesIn } from './helpers.ts';

// Its nodes look like the header of a Gaussian cube.
const GMSH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n${[1, 2, 3, 4].map((id) => `${id} 1.0 0.5 ${id}.0\n`).join('')}$EndNodes\n`;
const CHGCAR =
  'Si\n 1.0\n 5.4 0.0 0.0\n 0.0 5.4 0.0\n 0.0 0.0 5.4\n Si\n 1\nDirect\n 0.0 0.0 0.0\n\n 2 2 2\n1 2 3 4 5 6 7 8';
const XSF = `CRYSTAL\nPRIMVEC\n1.0 0.0 0.0\n0.0 1.0 0.0\n0.0 0.0 1.0\nPRIMCOORD\n4 1\n${'14 0.5 0.5 0.5\n'.repeat(4)}`;
const samples = pack('int16', VALUES);

test.each([
  ['a.msh', GMSH, /\(Gmsh\).*meshio/],
  ['a.gii', '<?xml version="1.0"?>\n<GIFTI Version="1.0">', /GIFTI.*mris_convert/],
  ['a.dx', '# APBS\nobject 1 class gridpositions counts 2 2 2\n', /OpenDX.*\.mrc/],
  ['a.xsf', XSF, /XSF.*cube/],
  ['CHGCAR', CHGCAR, /CHGCAR.*cube/],
  ['a.PAR', '# === DATA DESCRIPTION FILE ======\n', /PAR\/REC.*dcm2niix/],
  ['a.case', '# EnSight\nFORMAT\ntype: ensight gold\n', /EnSight.*ParaView/],
  ['a.geo', join('C Binary', Buffer.alloc(72)), /EnSight/],
  ['a.mat', 'MATLAB 5.0 MAT-file', /MATLAB.*v7\.3/],
  ['a.hdf', join([14, 3, 19, 1], samples), /HDF4.*h4toh5/],
  ['a.grib', join('GRIB', samples), /GRIB.*cdo/],
  ['a.czi', join('ZISRAWFILE', samples), /CZI.*bfconvert/],
  ['a.xz', join([0xfd], '7zXZ'), /archive.*Unpack/],
  ['a.txt', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n', /git lfs pull/],
  ['a.nii.gz', '/annex/objects/MD5E-s9--0.nii.gz\n', /git annex get/],
])('%s is named by its content, whatever it is called', async (name, content, named) => {
  for (const given of [name, 'download', 'a.cube', 'a.obj', 'a.mrc', 'a.dat', 'a.stl'].map((as) => file(as, content))) {
    const message = await messageFor([given]);
    expect(message, given.name).toMatch(named);
    expect(message).not.toMatch(/damaged/);
  }
  expect(await messageFor([file(`${name}.gz`, gzipSync(content))])).toMatch(named);
});

test.each([
  [[file('a.mgz', gzipSync(join(pack('int32', [1, 7, 5, 4, 1, 4], true), samples)))], /MGH.*mri_convert/],
  [[file('a.REC', samples)], /PAR\/REC/],
  [[file('a.REC', samples), file('a.PAR', '# === DATA DESCRIPTION FILE')], /PAR\/REC/],
  [[file('a+orig.BRIK', samples)], /AFNI/],
])('a format without a signature is named by its extension: %#', async (files, named) => {
  expect(await messageFor(files)).toMatch(named);
});

test('a foreign name or neighbour does not hide what can be read', async () => {
  expect(await valuesIn([file('tomogram.rec', mrc())])).toEqual(VALUES);
  expect(await valuesIn([file('a.REC', samples)], { dims: [7, 5, 4], type: 'int16' })).toEqual(VALUES);
  expect(await valuesIn([file('a.msh', GMSH), ...GRIDS.NRRD])).toEqual(VALUES);
});

test.runIf(hasShared)("meshio's Gmsh file is named", async () => {
  expect(await messageFor(readFileSync(sharedPath('faults/gmsh/in.msh')))).toMatch(/Gmsh/);
});
