import type { PartFinder, Reader, SeriesReader } from '../reader.ts';
import { HDF5_SIGNATURE } from '../readers/hdf5/signature.ts';
import { viewOf } from '../sources/source.ts';
import { ascii } from '../text.ts';
import { extensionOf } from './names.ts';

/** The start of a file. */
export interface Head {
  bytes: Uint8Array;
  /** The same bytes, a character each, without a byte-order mark. */
  text: string;
  /** The size of the whole file. */
  size: number;
}

export interface Format {
  name: string;
  extensions: string[];
  /** Whether the file has the format's signature. */
  signed?(head: Head): boolean;
  /** Whether a file without any signature looks like this format. Where there is no such test, its name is not believed. */
  resembles?(head: Head): boolean;
  /** Read in parts, forwards. Other formats get a compressed file unpacked first. */
  streams?: boolean;
  /** One image a file, so that a numbered run of them is a volume. */
  slices?: boolean;
  /** A lone file of this format beside other data is a picture of them. */
  preview?: boolean;
  /** Files say themselves which series they belong to, so all of them go to `readSeries` together. */
  series?: boolean;
  /** The names of files that may be parts of a set, which `partsOf` then lists. */
  parts?: RegExp;
  load(): Promise<{ read: Reader; partsOf?: PartFinder } | { readSeries: SeriesReader }>;
}

export const HEAD_BYTES = 4096;

const eitherOrder = ({ bytes }: Head, least: number, test: (view: DataView, little: boolean) => boolean): boolean =>
  bytes.length >= least && [true, false].some((little) => test(viewOf(bytes), little));

const isNiftiFamily = (head: Head): boolean =>
  eitherOrder(head, 4, (view, little) => [348, 540].includes(view.getInt32(0, little)));

const isOldMrc = (head: Head): boolean =>
  eitherOrder(head, 1024, (view, little) => {
    const word = (index: number): number => view.getInt32(4 * index, little);
    return [0, 1, 2].every((axis) => word(axis) > 0) && [word(16), word(17), word(18)].sort().join() === '1,2,3';
  });

/** Without its preamble, a data set starts with a low element of group 2 or 8. */
const isBareDicom = ({ bytes }: Head): boolean =>
  bytes.length > 128 &&
  [2, 8].includes(bytes[0]) &&
  bytes[1] === 0 &&
  bytes[2] <= 0x20 &&
  bytes[3] === 0 &&
  (/^(UL|CS|OB|UI|DA|SH)/.test(ascii(bytes, 4, 6)) ||
    (bytes[4] > 0 && bytes[4] % 2 === 0 && viewOf(bytes).getUint32(4, true) <= 64));

const isBinaryStl = ({ bytes, size }: Head): boolean =>
  bytes.length > 84 && size === 84 + 50 * viewOf(bytes).getUint32(80, true);

/** Two comments and four lines of numbers. Such lines further down are some other format's list of points. */
const CUBE_HEADER_LINES = 7;
const CUBE_HEADER = /[\r\n](?:[ \t]*-?\d+(?:[ \t]+[-+]?\d*\.[-+\dEeDd]+){3}(?:[ \t]+\d+)?[ \t]*[\r\n]+){4}/;

const DICOM: Format = {
  name: 'DICOM',
  extensions: ['dcm', 'dicom', 'ima'],
  signed: ({ bytes }) => ascii(bytes, 128, 132) === 'DICM',
  resembles: isBareDicom,
  series: true,
  load: () => import('../readers/dicom/dicom.ts'),
};

export const RAW: Format = {
  name: 'raw',
  extensions: ['raw', 'bin', 'dat', 'img', 'vol'],
  streams: true,
  load: () => import('../readers/raw.ts'),
};

/** A folder, known by the names of its files. */
export const ZARR: Format = {
  name: 'Zarr',
  extensions: [],
  streams: true,
  load: () => import('../readers/zarr/zarr.ts'),
};

export const HDF5: Format = {
  name: 'HDF5',
  extensions: ['h5', 'hdf5', 'hdf', 'he5', 'nc4', 'nxs', 'ims'],
  // The signature may follow a block of the writer's own, as MATLAB's does.
  signed: ({ bytes }) => [0, 512, 1024, 2048].some((at) => ascii(bytes, at, at + 8) === HDF5_SIGNATURE),
  load: () => import('../readers/hdf5/hdf5.ts'),
};

export const COLLECTION: Format = {
  name: 'ParaView collection',
  extensions: ['pvd'],
  signed: ({ text }) => /^\s*</.test(text) && /<VTKFile\b[^>]*\btype\s*=\s*["']Collection["']/i.test(text),
  load: () => import('../readers/vtk/collection.ts'),
};

/** DICOM comes first because its preamble may hold another format's signature. */
export const FORMATS: Format[] = [
  DICOM,
  {
    name: 'NRRD',
    extensions: ['nrrd', 'nhdr'],
    signed: ({ text }) => /^\s*NRRD00/i.test(text),
    streams: true,
    load: () => import('../readers/nrrd/nrrd.ts'),
  },
  {
    name: 'NIfTI',
    extensions: ['nii'],
    signed: (head) => isNiftiFamily(head) && [4, 344].some((at) => /^n[+i][12]\0/.test(ascii(head.bytes, at, at + 4))),
    streams: true,
    load: () => import('../readers/nifti.ts'),
  },
  {
    name: 'Analyze',
    extensions: ['hdr'],
    signed: (head) => isNiftiFamily(head) && head.size >= 348 && head.size <= 1024,
    streams: true,
    load: () => import('../readers/nifti.ts'),
  },
  COLLECTION,
  {
    name: 'VTK XML',
    extensions: ['vti', 'vtr', 'vts', 'vtu', 'vtp'],
    signed: ({ text }) => /^\s*</.test(text) && /<VTKFile\b/i.test(text),
    load: () => import('../readers/vtk/xml.ts'),
  },
  {
    name: 'legacy VTK',
    extensions: ['vtk'],
    signed: ({ text }) => /^\s*#\s*vtk\s+DataFile/i.test(text),
    load: () => import('../readers/vtk/legacy.ts'),
  },
  {
    name: 'TIFF',
    extensions: ['tif', 'tiff', 'btf', 'tf8'],
    signed: ({ text }) => /^(II[*+]\0|MM\0[*+])/.test(text),
    slices: true,
    parts: /\.ome\.\w+(\.gz|\.bz2)?$/i,
    load: () => import('../readers/tiff/tiff.ts'),
  },
  {
    name: 'PNG',
    extensions: ['png'],
    signed: ({ text }) => text.startsWith('\x89PNG\r\n\x1a\n'),
    slices: true,
    preview: true,
    load: () => import('../readers/png.ts'),
  },
  {
    name: 'JPEG',
    extensions: ['jpg', 'jpeg'],
    signed: ({ text }) => /^\xff\xd8\xff[\xc0-\xfe]/.test(text),
    slices: true,
    preview: true,
    load: () => import('../readers/jpeg.ts'),
  },
  {
    name: 'NumPy',
    extensions: ['npy'],
    signed: ({ text }) => text.startsWith('\x93NUMPY'),
    streams: true,
    slices: true,
    load: () => import('../readers/npy.ts'),
  },
  {
    name: 'FITS',
    extensions: ['fits', 'fit', 'fts'],
    signed: ({ text }) => /^SIMPLE\s*=/.test(text),
    streams: true,
    slices: true,
    load: () => import('../readers/fits.ts'),
  },
  {
    name: 'MRC',
    extensions: ['mrc', 'map', 'ccp4', 'mrcs', 'rec', 'st'],
    signed: ({ bytes }) => /^MAP[ \0]/.test(ascii(bytes, 208, 212)) && bytes.subarray(12, 16).includes(0),
    resembles: isOldMrc,
    streams: true,
    load: () => import('../readers/mrc.ts'),
  },
  {
    name: 'NetCDF',
    extensions: ['nc', 'cdf'],
    signed: ({ text, bytes }) => text.startsWith('CDF') && [1, 2, 5].includes(bytes[3]),
    streams: true,
    load: () => import('../readers/netcdf/netcdf.ts'),
  },
  HDF5,
  ZARR,
  {
    name: 'PLY',
    extensions: ['ply'],
    signed: ({ text }) => /^\s*ply[ \t]*[\r\n]/i.test(text),
    load: () => import('../readers/mesh/ply.ts'),
  },
  {
    name: 'MetaImage',
    extensions: ['mha', 'mhd'],
    signed: ({ text }) => /^[ \t]*(NDims|DimSize)[ \t]*[=:]/im.test(text) && /^[ \t]*Element\w+[ \t]*[=:]/im.test(text),
    streams: true,
    load: () => import('../readers/metaimage.ts'),
  },
  {
    name: 'STL',
    extensions: ['stl'],
    signed: ({ text }) => /^\s*solid\b/i.test(text) && /\bfacet\s+normal\b/i.test(text),
    resembles: isBinaryStl,
    load: () => import('../readers/mesh/stl.ts'),
  },
  {
    name: 'OFF',
    extensions: ['off'],
    resembles: ({ text }) => /^(ST)?C?N?4?n?OFF(\s|\d)/i.test(text.replace(/#.*/g, '').trimStart()),
    load: () => import('../readers/mesh/off.ts'),
  },
  {
    name: 'OBJ',
    extensions: ['obj'],
    resembles: ({ text }) => /^[ \t]*v([ \t]+[-+.\deE]+){3}/m.test(text),
    load: () => import('../readers/mesh/obj.ts'),
  },
  {
    name: 'Gaussian cube',
    extensions: ['cube', 'cub'],
    resembles: ({ text }) => CUBE_HEADER.test(`\n${text.split(/[\r\n]\s*/, CUBE_HEADER_LINES).join('\n')}\n`),
    load: () => import('../readers/cube.ts'),
  },
];

export function makeHead(bytes: Uint8Array, size: number): Head {
  return { bytes, size, text: ascii(bytes).replace(/^\xef\xbb\xbf/, '') };
}

export const formatNamed = (file: string): Format | undefined =>
  [...FORMATS, RAW].find(({ extensions }) => extensions.includes(extensionOf(file)));

export const isWebPage = ({ text }: Head): boolean => /^\s*<(!doctype\s+html|html|head|body)\b/i.test(text);

/** By signature, then by likeness, and last by name. Raw samples can look like anything, so their name outranks likeness. */
export function identify(file: string, head: Head): Format | undefined {
  const signed = FORMATS.find((format) => format.signed?.(head));
  if (signed || isWebPage(head)) return signed;
  const named = formatNamed(file);
  if (named?.resembles?.(head) || extensionOf(file) === 'raw') return named;
  return FORMATS.find((format) => format.resembles?.(head)) ?? (named === RAW || named?.resembles ? named : undefined);
}
