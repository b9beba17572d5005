import { deflateRawSync } from 'node:zlib';
import { DIMS, file, join, pack, packRuns, SLICES, struct } from './field.ts';
import { jpeg2000, jpegLs, losslessJpeg } from './jpeg.ts';

const TAGS = {
  storedKind: [0x0002_0002, 'UI'],
  syntax: [0x0002_0010, 'UI'],
  uid: [0x0008_0018, 'UI'],
  studyDate: [0x0008_0020, 'DA'],
  seriesDate: [0x0008_0021, 'DA'],
  acquisitionTime: [0x0008_0032, 'TM'],
  references: [0x0008_1140, 'SQ'],
  secret: [0x0009_1001, 'OB'],
  thickness: [0x0018_0050, 'DS'],
  triggerTime: [0x0018_1060, 'DS'],
  series: [0x0020_000e, 'UI'],
  seriesNumber: [0x0020_0011, 'IS'],
  acquisition: [0x0020_0012, 'IS'],
  number: [0x0020_0013, 'IS'],
  position: [0x0020_0032, 'DS'],
  orientation: [0x0020_0037, 'DS'],
  frameContent: [0x0020_9111, 'SQ'],
  planePosition: [0x0020_9113, 'SQ'],
  temporalIndex: [0x0020_9128, 'UL'],
  dimensionIndices: [0x0020_9157, 'UL'],
  channels: [0x0028_0002, 'US'],
  photometric: [0x0028_0004, 'CS'],
  planar: [0x0028_0006, 'US'],
  frames: [0x0028_0008, 'IS'],
  rows: [0x0028_0010, 'US'],
  columns: [0x0028_0011, 'US'],
  spacing: [0x0028_0030, 'DS'],
  bits: [0x0028_0100, 'US'],
  bitsStored: [0x0028_0101, 'US'],
  signed: [0x0028_0103, 'US'],
  padding: [0x0028_0120, 'US'],
  paddingLimit: [0x0028_0121, 'US'],
  intercept: [0x0028_1052, 'DS'],
  slope: [0x0028_1053, 'DS'],
  modalityLut: [0x0028_3000, 'SQ'],
  lutDescriptor: [0x0028_3002, 'US'],
  lutData: [0x0028_3006, 'US'],
  measures: [0x0028_9110, 'SQ'],
  frameOffsets: [0x3004_000c, 'DS'],
  shared: [0x5200_9229, 'SQ'],
  perFrame: [0x5200_9230, 'SQ'],
  pixels: [0x7fe0_0010, 'OW'],
};

const CT_IMAGE = '1.2.840.10008.5.1.4.1.1.2';

const even = (bytes) => join(bytes, Buffer.alloc(bytes.length % 2));

function rle(values) {
  const [high, low] = [8, 0].map((shift) => even(packRuns(values.map((value) => (value >> shift) & 255))));
  return join(struct(64, [[0, 'uint32', [2, 64, 64 + high.length]]]), high, low);
}

/** Each transfer syntax's id, and how it compresses a frame. */
export const SYNTAXES = {
  implicit: ['1.2.840.10008.1.2'],
  explicit: ['1.2.840.10008.1.2.1'],
  deflated: ['1.2.840.10008.1.2.1.99'],
  'big endian': ['1.2.840.10008.1.2.2'],
  RLE: ['1.2.840.10008.1.2.5', rle],
  'lossless JPEG': ['1.2.840.10008.1.2.4.70', losslessJpeg],
  'JPEG-LS': ['1.2.840.10008.1.2.4.80', jpegLs],
  'JPEG 2000': ['1.2.840.10008.1.2.4.90', jpeg2000],
};

/** Sequences and their items have undefined lengths. An array of buffers as `pixels` is encapsulated. */
function encode(elements, syntax) {
  const big = syntax === 'big endian';
  function head(tag, length, vr) {
    const id = pack('uint16', [tag >>> 16, tag & 0xffff], big);
    if (!vr || syntax === 'implicit') return join(id, pack('uint32', [length], big));
    return join(id, vr, /SQ|O./.test(vr) ? join([0, 0], pack('uint32', [length], big)) : pack('uint16', [length], big));
  }
  const item = (part) =>
    Buffer.isBuffer(part)
      ? join(head(0xfffe_e000, even(part).length), even(part))
      : join(head(0xfffe_e000, -1), encode(part, syntax), head(0xfffe_e00d, 0));
  const parts = Object.entries(TAGS).map(([name, [tag, vr]]) => {
    const value = elements[name];
    if (value === undefined) return [];
    if (/SQ|OW/.test(vr) && Array.isArray(value))
      return join(head(tag, -1, vr), ...value.map(item), head(0xfffe_e0dd, 0));
    const bytes = even(
      Buffer.isBuffer(value)
        ? value
        : /U[SL]/.test(vr)
          ? pack(vr === 'US' ? 'uint16' : 'uint32', [value].flat(), big)
          : join([value].flat().join('\\')),
    );
    return join(head(tag, bytes.length, vr), bytes);
  });
  return join(...parts);
}

/** One file with the given frames. A compressed JPEG frame is cut into two fragments. */
export function dicom(
  frames,
  { syntax = 'explicit', id = SYNTAXES[syntax][0], compress = SYNTAXES[syntax][1], ...elements } = {},
) {
  const fragments = (bytes) => (syntax === 'RLE' ? [bytes] : [bytes.subarray(0, 20), bytes.subarray(20)]);
  const pixels = compress
    ? [join(), ...frames.flatMap((frame) => fragments(compress(frame, DIMS[0])))]
    : pack('int16', frames.flat(), syntax === 'big endian');
  const usual = {
    series: '1.2.3',
    references: [{ rows: 99 }],
    columns: DIMS[0],
    rows: DIMS[1],
    bits: 16,
    frames: frames.length,
    pixels,
  };
  const body = encode({ ...usual, ...elements }, syntax);
  return join(
    Buffer.alloc(128),
    'DICM',
    encode({ storedKind: elements.kind ?? CT_IMAGE, syntax: id }, 'explicit'),
    syntax === 'deflated' ? deflateRawSync(body) : body,
  );
}

/** A file a slice, named and numbered against the order of their positions. */
export const dicomSeries = (elementsAt = () => ({}), { prefix = 'IM', slices = SLICES } = {}) =>
  slices.map((slice, z) => {
    const place = {
      uid: `${prefix}.${z}`,
      number: 9 - z,
      position: [10, 20, 30 + 2 * z],
      orientation: [1, 0, 0, 0, 1, 0],
    };
    return file(`${prefix}${9 - z}`, dicom([slice], { ...place, spacing: [0.5, 0.25], ...elementsAt(z) }));
  });
