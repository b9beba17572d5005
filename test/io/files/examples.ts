// A small generated file of every kind that is read.
import { deflateSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { makeGrid } from '../../../src/field/field.ts';
import { encodeVti } from '../../../src/io/writers/vtk.ts';
import { dicom, dicomSeries, SYNTAXES } from './dicom.ts';
import { DIMS, file, join, pack, SLICES, VALUES } from './field.ts';
import { png, TIFF_COMPRESSIONS, tiff } from './images.ts';
import { losslessJpeg } from './jpeg.ts';
import { ELECTRON_TAGS, lsm } from './microscopes.ts';
import { blosc, fitsTiles, lz4, zarrOf, zstd } from './packed.ts';
import { hdf5, netcdf, pyramid, zarr2, zarr3 } from './stores.ts';
import { cube, fitsImage, metaImage, mrc, nifti, nifti2, niftiHeader, npy, nrrd } from './volumes.ts';

export const zip = (name, files, level = 6) =>
  file(
    name,
    zipSync(Object.fromEntries(files.map((each) => [each.name, each.buffer])), { level, mtime: '2000-01-01' }),
  );

export const gzip = ({ name, buffer }) => file(`${name}.gz`, gzipSync(buffer));

const samples = pack('int16', VALUES);
/** The same samples, through the bzip2 command. */
const BZIP2 =
  'QlpoOTFBWSZTWY4clpgAAAL/gGcQZaX8XAWln3Gb6sXLlQQgAJVFQIwTRiaYAQwBppM1M0TJgalHqeoDRoDQGgeo0GnqPUHpMY1Qg8BzdY4Dty+kRIDd4Yqfum+09ExCy/6VTnIT2RhXRSoUrEM+82Xt1lGPH6EMa+4BeWa0Xn88v2aYgV99dCExJanO4FXbYDnLhpdQCk4zHC8dBLty6C91+GuKUfmcs6dOoJnDyMAYAcC7kinChIRw5LTA';

/** Slice 2 must come before slice 10. */
const run = (extension, encode) =>
  SLICES.map((slice, z) => file(`slice${8 + z}.${extension}`, encode(slice))).reverse();
const sliceFiles = SLICES.map((slice, z) => file(`s0${z}.raw`, pack('int16', slice)));
const labels = [{ name: 'values', values: Int32Array.from(VALUES) }];
const legacyGrid = `DATASET STRUCTURED_POINTS\nDIMENSIONS ${DIMS.join(' ')}\nPOINT_DATA ${VALUES.length}`;

/** Each holds VALUES on a grid of DIMS. */
export const GRIDS = {
  NRRD: [file('a.nrrd', nrrd())],
  'NRRD, gzip': [file('a.nrrd', nrrd({ encoding: 'gzip', endian: 'big' }, gzipSync(pack('int16', VALUES, true))))],
  'NRRD, bzip2': [file('a.nrrd', nrrd({ encoding: 'bzip2' }, Buffer.from(BZIP2, 'base64')))],
  'NRRD, text': [file('a.nrrd', nrrd({ encoding: 'ascii' }, VALUES.join(' ')))],
  'NRRD, hex': [file('a.nrrd', nrrd({ encoding: 'hex' }, samples.toString('hex')))],
  'NRRD, detached': [
    file('a.nhdr', nrrd({ 'data file': 'a.raw', 'byte skip': -1 }, '')),
    file('a.raw', 'lead', samples),
  ],
  'NRRD, numbered files': [file('a.nhdr', nrrd({ 'data file': 's%02d.raw 0 3 1' }, '')), ...sliceFiles],
  MetaImage: [file('a.mha', metaImage({ CompressedData: 'True' }, deflateSync(samples)))],
  'MetaImage, list': [
    file('a.mhd', metaImage({ ElementDataFile: 'LIST' }, sliceFiles.map(({ name }) => name).join('\n'))),
    ...sliceFiles,
  ],
  'MetaImage, data gzipped later': [
    file('a.mhd', metaImage({ ElementDataFile: 'a.raw' }, '')),
    gzip(file('a.raw', samples)),
  ],
  NIfTI: [gzip(file('a.nii', nifti()))],
  'NIfTI, big endian': [file('a.nii', nifti({ bigEndian: true }))],
  'NIfTI-2': [file('a.nii', nifti2())],
  Analyze: [file('a.img', samples), file('a.hdr', niftiHeader({ magic: '' }))],
  MRC: [file('a.mrc', mrc())],
  'MRC, big endian': [file('a.map', mrc({ bigEndian: true }))],
  FITS: [file('a.fits', fitsImage())],
  'FITS, Rice': [file('a.fits', fitsTiles('RICE_1'))],
  'FITS, gzip': [file('a.fits', fitsTiles('GZIP_1'))],
  'FITS, quantised': [file('a.fits', fitsTiles('RICE_1', { ZBITPIX: -32, ZSCALE: 1, ZZERO: 0 }))],
  NumPy: [file('a.npy', npy())],
  'NumPy, Fortran order': [
    file('a.npy', npy({ descr: '>f8', shape: DIMS, fortran: 'True' }, pack('float64', VALUES, true))),
  ],
  HDF5: [file('a.h5', hdf5())],
  NetCDF: [file('a.nc', netcdf())],
  'NetCDF, version 5 with records': [file('a.nc', netcdf({ version: 5, records: true }))],
  Zarr: zarr2(),
  'Zarr 3, sharded': zarr3(),
  'Zarr, Zstandard': zarrOf('zstd', zstd(samples)),
  'Zarr, LZ4': zarrOf('lz4', join(pack('uint32', [samples.length]), lz4(samples))),
  'Zarr, Blosc': zarrOf('blosc', blosc(lz4(samples), samples.length)),
  'Zarr, filtered': zarrOf(null, pack('float32', VALUES, true), {
    filters: [{ id: 'fixedscaleoffset', dtype: '<i2', astype: '>f4', scale: 1, offset: 0 }],
  }).reverse(),
  'OME-Zarr': [...pyramid('a.zarr/', 1).reverse(), ...zarr2('a.zarr/0')],
  'Gaussian cube': [file('a.cube', cube())],
  raw: [file('a_7x5x4_int16.raw', samples)],
  'raw, bzip2': [file('a_7x5x4_int16.raw.bz2', Buffer.from(BZIP2, 'base64'))],
  'raw, gzip': [gzip(file('a_7x5x4_int16.raw', samples))],
  'VTK XML': [file('a.vti', ...encodeVti(makeGrid('', DIMS, labels[0].values), labels))],
  'legacy VTK': [
    file(
      'a.vtk',
      `# vtk DataFile Version 3.0\nt\nASCII\n${legacyGrid}\nSCALARS v int\nLOOKUP_TABLE default\n${VALUES.join(' ')}\n`,
    ),
  ],
  PNG: run('png', png),
  'PNG, interlaced': run('png', (slice) => png(slice, { depth: 16, interlaced: true })),
  'JPEG, lossless': run('jpg', (slice) => losslessJpeg(slice, DIMS[0])),
  'TIFF, a file a slice': run('tif', (slice) => tiff([slice])),
  LSM: [file('a.lsm', lsm())],
  ...Object.fromEntries(
    Object.entries(ELECTRON_TAGS).map(([name, tags]) => [`TIFF, ${name}`, [file('a.tif', tiff(SLICES, { tags }))]]),
  ),
  'TIFF, masked': [
    file(
      'a.tif',
      tiff(
        SLICES.flatMap((slice) => [slice, slice.map(() => 1)]),
        { tags: (page) => ({ 254: [4 * (page % 2)] }) },
      ),
    ),
  ],
  'TIFF, big and tiled': [file('a.tif', tiff(SLICES, { big: true, bigEndian: true, tile: 4, type: 'float32' }))],
  ...Object.fromEntries(
    Object.entries(TIFF_COMPRESSIONS).map(([name, compression]) => [
      `TIFF, ${name}`,
      [file('a.tif', tiff(SLICES, { compression, predictor: name === 'LZW' }))],
    ]),
  ),
  ...Object.fromEntries(
    Object.keys(SYNTAXES).flatMap((syntax) => [
      [`DICOM, ${syntax}`, dicomSeries(() => ({ syntax }))],
      [`DICOM, ${syntax}, multi-frame`, [file('a.dcm', dicom(SLICES, { syntax }))]],
    ]),
  ),
  zip: [zip('a.zip', dicomSeries())],
  'zip, stored': [zip('a.zip', [gzip(file('in/a.nii', nifti())), file('README.txt', 'About this scan')], 0)],
};

const POINTS = ['0 0 0', '1 0 1', '0 1 2', '1 1 3'];
const FACES = [
  [0, 1, 2],
  [1, 3, 2],
];
const counted = FACES.map((face) => `3 ${face.join(' ')}`).join('\n');
const facet = (face) =>
  `facet normal 0 0 1\nouter loop\n${face.map((id) => `vertex ${POINTS[id]}\n`).join('')}endloop\nendfacet\n`;
const plyElements = `element vertex 4\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}element face 2\nproperty list uchar int vertex_indices`;

/** Each holds two triangles, whose four vertices have the values 0 to 3. */
export const MESHES = {
  PLY: [file('a.ply', `ply\nformat ascii 1.0\n${plyElements}\nend_header\n${POINTS.join('\n')}\n${counted}\n`)],
  OFF: [file('a.off', `OFF\n4 2 0\n${POINTS.join('\n')}\n${counted}\n`)],
  OBJ: [
    file(
      'a.obj',
      ...POINTS.map((point) => `v ${point}\n`),
      ...FACES.map((face) => `f ${face.map((id) => id + 1).join(' ')}\n`),
    ),
  ],
  STL: [file('a.stl', 'solid a\n', ...FACES.map(facet), 'endsolid a\n')],
};
