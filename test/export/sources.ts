// Files that state their geometry in each of the ways that their formats allow.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { file, pack, VALUES } from '../io/files/field.ts';
import { tiff } from '../io/files/images.ts';
import { fitsImage, mrc, nifti, niftiHeader } from '../io/files/volumes.ts';
import { sharedPath } from '../shared.ts';

const QFORM = [256, 'float32', [0.1, -0.3, 0.5, 11, -22, 33]];
const SFORM = [280, 'float32', [0, -3, 0.2, 5, 2, 0, 0, -6, 0, 0.1, 4, 7]];
const withCodes = (codes, ...fields) => nifti({ fields: [[252, 'int16', codes], QFORM, SFORM, ...fields] });
const analyze = (origin) => [
  file('source.hdr', niftiHeader({ magic: '', fields: [[253, 'int16', origin]] }).subarray(0, 348)),
  file('source.img', pack('int16', VALUES)),
];

const NIFTI = {
  'both forms': withCodes([1, 4], [123, 'uint8', [3]]),
  'a left-handed qform': withCodes([2, 0], [76, 'float32', [-1]]),
  'an sform': withCodes([0, 3]),
  'no codes': withCodes([0, 0]),
  'an image': nifti({ dims: [14, 10], fields: [[252, 'int16', [1, 0]], QFORM] }),
};

const sky = (code, cards = {}, [lon, lat] = ['RA--', 'DEC-']) => ({
  CTYPE1: `'${lon}-${code}'`,
  CTYPE2: `'${lat}-${code}'`,
  CRVAL1: 3.8,
  CRVAL2: -35.4,
  CRPIX1: -2.5,
  CRPIX2: 6,
  CDELT1: -1.5,
  CDELT2: 2.5,
  ...cards,
});
const spectrum = (type, reference, step, cards = {}) =>
  sky('TAN', { CTYPE3: `'${type}'`, CRVAL3: reference, CDELT3: step, CRPIX3: -3, RESTFRQ: '1.42E9', ...cards });

const WCS = {
  ...Object.fromEntries(
    ['TAN', 'SIN', 'ARC', 'STG', 'ZEA', 'NCP', 'CAR', 'MER', 'CEA', 'SFL', 'GLS', 'AIT', 'MOL'].flatMap((code) => [
      [`${code} in the south`, sky(code)],
      [`${code} in the north`, sky(code, { CRVAL1: 250, CRVAL2: 61 }, ['GLON', 'GLAT'])],
    ]),
  ),
  'the equator': sky('CAR', { CRVAL2: 0 }),
  'a pole': sky('ARC', { CRVAL2: 90 }),
  'a turned pole': sky('SFL', { LONPOLE: 150, LATPOLE: -40 }),
  'a turned zenith': sky('TAN', { LONPOLE: 0 }),
  'beyond the sky': sky('SIN', { CDELT1: -8 }),
  'a slant': sky('SIN', { PV2_1: 0.2, PV2_2: -0.4 }),
  'a stretch': sky('CEA', { PV2_1: 0.6 }),
  'latitude first': sky('TAN', { CRVAL1: 20, CRVAL2: 200 }, ['DEC-', 'RA--']),
  CROTA: sky('TAN', { CROTA2: 25 }),
  CD: sky('TAN', { CD1_1: -0.001, CD1_2: 0.0004, CD2_1: 0.0003, CD2_2: 0.002 }),
  PC: sky('TAN', { PC1_1: 0.8, PC1_2: 0.6, PC2_1: -0.5, PC2_2: 0.9 }),
  'a draft PC': sky('TAN', { PC001002: 0.6, PC02_01: -0.5 }),
  arcseconds: sky('TAN', { CUNIT1: "'arcsec'", CUNIT2: "'arcsec'", CRVAL1: 7000 }),
  SIP: sky('TAN-SIP', { dims: [14, 10], A_ORDER: 2, B_ORDER: 3, A_2_0: 0.01, A_1_1: -0.02, B_1_2: 0.003 }),
  'a second system': sky('TAN', { CTYPE1A: "'X'", CRVAL1A: 5, CDELT2A: 3, CTYPE3A: "'Z'", BUNIT: "'K'" }),
  velocity: spectrum('VRAD', 9000, 250),
  "AIPS's velocity": spectrum('VELO-LSR', 9000, -250),
  'a logarithm': spectrum('WAVE-LOG', '5E-7', '2E-8'),
  'even frequencies': spectrum('VOPT-F2W', '3E6', '2E6'),
  FELO: spectrum('FELO-HEL', '3E6', '2E6'),
  'Stokes first': sky('SIN', {
    dims: [7, 5, 1, 4],
    CTYPE3: "'STOKES'",
    CTYPE4: "'FREQ'",
    CRVAL4: '1E9',
    CDELT4: '1E6',
  }),
  'one channel': { ...spectrum('FREQ', '1E9', '1E6'), dims: [14, 10, 1, 1] },
};

const stamped = (...fields) => mrc({ fields: [[212, 'DD'], ...fields] });
const cell = (...fields) => stamped([16, 'int32', [-3, 2, 5]], ...fields);

const MRC = {
  'an origin': stamped([40, 'float32', [14, 7.5, 12]], [88, 'int32', [1]], [196, 'float32', [10, -20, 30]]),
  'a first index': cell([88, 'int32', [1]]),
  'a crystal': cell(
    [28, 'int32', [20, 30, 15]],
    [40, 'float32', [30, 40, 50, 80, 100, 110]],
    [64, 'int32', [3, 1, 2]],
    [88, 'int32', [4]],
  ),
};

const geoKeys = (...keys) => [1, 1, 0, keys.length, ...keys.flatMap(([key, value]) => [key, 0, 1, value])];
const map = (tags) => tiff([VALUES], { width: 14, tags });
const doubles = (...numbers) => Float64Array.from(numbers);
const NORTH_UP = { 33550: doubles(30, 20, 0), 33922: doubles(2, 1, 0, 500000, 4100000, 0) };

const GEOTIFF = {
  areas: map({ ...NORTH_UP, 34735: geoKeys([1024, 1], [1025, 1], [3072, 32611]) }),
  points: map({ ...NORTH_UP, 34735: geoKeys([1024, 1], [1025, 2], [3072, 32611]) }),
  'turned degrees': map({
    34264: doubles(0.4, 0.1, 0, 11, 0.2, -0.3, 0, 47, 0, 0, 0, 0, 0, 0, 0, 1),
    34735: geoKeys([1024, 2], [1025, 1], [2048, 4326]),
  }),
};

const named = (format, files) =>
  Object.entries(files).map(([title, bytes]) => ({
    title: `${format} with ${title}`,
    format,
    files: [file(`source${format}`, bytes)],
  }));

const SHARED = {
  'nifti-qform-sform': '.nii',
  'nifti-no-codes': '.nii',
  'analyze-spm-origin': '.nii',
  'fits-wcs': '.fits',
  geotiff: '.tif',
};

/** The first of a source's files is the one to open, and `format` is what its results are written in. */
export const SOURCES = [
  ...named('.nii', NIFTI),
  { title: "Analyze with SPM's origin", format: '.nii', files: analyze([3, 2, 4]) },
  { title: 'Analyze with no origin', format: '.nii', files: analyze([0, 0, 0]) },
  ...named('.fits', Object.fromEntries(Object.entries(WCS).map(([title, cards]) => [title, fitsImage(cards)]))),
  ...named('.mrc', MRC),
  ...named('.tif', GEOTIFF),
  ...Object.entries(SHARED)
    .filter(([title]) => existsSync(sharedPath(`faults/${title}`)))
    .map(([title, format]) => ({
      title,
      format,
      files: readdirSync(sharedPath(`faults/${title}`)).map((name) =>
        file(name.replace('in', 'source'), readFileSync(sharedPath(`faults/${title}/${name}`))),
      ),
    })),
];
