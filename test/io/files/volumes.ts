import { DIMS, join, pack, struct, VALUES } from './field.ts';

const lines = (fields, separator) =>
  Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}${separator}${value}\n`)
    .join('');

export function nrrd(fields = {}, data = pack('int16', VALUES)) {
  const sizes = fields.sizes ?? DIMS.join(' ');
  const usual = { type: 'short', dimension: sizes.split(' ').length, sizes, endian: 'little', encoding: 'raw' };
  return join(`NRRD0004\n${lines({ ...usual, ...fields }, ': ')}\n`, data);
}

export function metaImage({ ElementDataFile = 'LOCAL', ...tags } = {}, data = pack('int16', VALUES)) {
  const usual = { ObjectType: 'Image', NDims: 3, DimSize: DIMS.join(' '), ElementType: 'MET_SHORT' };
  return join(lines({ ...usual, ...tags, ElementDataFile }, ' = '), data);
}

/** A NIfTI-1 header for int16 samples, or an Analyze one where `magic` is empty. */
export function niftiHeader({ dims = DIMS, magic = 'n+1', bigEndian = false, fields = [] } = {}) {
  const usual = [
    [0, 'int32', [348]],
    [40, 'int16', [dims.length, ...dims]],
    [70, 'int16', [4, 16]],
    [76, 'float32', [1, 2, 3, 4]],
    [108, 'float32', [magic === 'n+1' ? 352 : 0]],
    [344, magic],
  ];
  return struct(352, [...usual, ...fields], bigEndian);
}

export const nifti = (options = {}, values = VALUES) =>
  join(niftiHeader(options), pack('int16', values, options.bigEndian));

export function nifti2() {
  const fields = [
    [0, 'int32', [540]],
    [4, 'n+2\0\r\n\x1a\n'],
    [12, 'int16', [64, 64]],
    [16, 'int64', [3, ...DIMS]],
    [168, 'int64', [544]],
  ];
  return join(struct(544, fields), pack('float64', VALUES));
}

export function mrc({ dims = DIMS, bigEndian = false, fields = [] } = {}, data = pack('float32', VALUES, bigEndian)) {
  const usual = [
    [0, 'int32', [...dims, 2, 0, 0, 0, ...dims]],
    [40, 'float32', [...dims, 90, 90, 90]],
    [64, 'int32', [1, 2, 3]],
    [208, 'MAP '],
  ];
  return join(struct(1024, [...usual, ...fields], bigEndian), data);
}

export function fitsUnit(cards, data = Buffer.alloc(0)) {
  const text = Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${value} / a comment`.padEnd(80));
  return join(`${text.join('')}END`.padEnd(2880), data, Buffer.alloc((2880 - (data.length % 2880)) % 2880));
}

export function fitsImage({ dims = DIMS, ...cards } = {}, values = VALUES) {
  const axes = Object.fromEntries(dims.map((size, axis) => [`NAXIS${axis + 1}`, size]));
  const first = cards.EXTNAME ? { XTENSION: "'IMAGE   '" } : { SIMPLE: 'T' };
  return fitsUnit({ ...first, BITPIX: 16, NAXIS: dims.length, ...axes, ...cards }, pack('int16', values, true));
}

export function npy(
  { descr = '<i2', shape = DIMS.toReversed(), fortran = 'False' } = {},
  data = pack('int16', VALUES),
) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran}, 'shape': (${shape}), }`.padEnd(117);
  return join([0x93], 'NUMPY', [1, 0, 118, 0], `${header}\n`, data);
}

export function cube({ atoms = 1, orbitals = '' } = {}, values = VALUES) {
  const [x, y, z] = DIMS;
  const axes = `${z} 0.5 0.0 0.0\n${y} 0.0 0.25 0.0\n${x} 0.0 0.0 2.0`;
  const numbers = values.map((value) => value.toExponential(5).toUpperCase()).join(' ');
  return join(`Title\nComment\n${atoms} 1.0 2.0 3.0\n${axes}\n8 8.0 0.0 0.0 0.0\n${orbitals}${numbers}\n`);
}
