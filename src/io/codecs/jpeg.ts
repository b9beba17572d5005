import type { Samples } from '../../field/samples.ts';
import { damaged, truncated, unsupported } from '../reader.ts';
import { concatenate, viewOf } from '../sources/source.ts';
import { ascii } from '../text.ts';
import { decodeExtended } from './extended.ts';
import { decodeLossless } from './lossless.ts';
import { type FrameHeader, MARKERS, segmentsOf } from './segments.ts';
import { decodeWith } from './wasm.ts';

type Size = Pick<FrameHeader, 'width' | 'height' | 'channels'>;

const JPEG_2000 = 0x51;
/** Each block of 8 by 8 pixels takes a bit at least. */
const MOST_PIXELS_A_BYTE = 512;
const NOT_FRAMES = [MARKERS.huffmanTables, 0xc8, 0xcc];

export function readFrameHeader(file: string, bytes: Uint8Array): FrameHeader {
  if (ascii(bytes, 0, 2) === '\xff\xd8') {
    for (const { marker, body } of segmentsOf(bytes)) {
      if (marker !== MARKERS.jpegLs && (marker >> 4 !== 0xc || NOT_FRAMES.includes(marker))) continue;
      const [height, width] = [1, 3].map((at) => viewOf(body).getUint16(at));
      return { process: marker, bits: body[0], width, height, channels: body[5], components: body.subarray(6) };
    }
    throw truncated(file, 'its compressed image ends before its size');
  }
  const start = ascii(bytes, 0, 2 ** 12).indexOf('\xff\x4f\xff\x51');
  if (start < 0) throw damaged(file, 'its compressed image is not a JPEG of any kind');
  const body = bytes.subarray(start + 8);
  const [width, height] = [0, 4].map((at) => viewOf(body).getUint32(at) - viewOf(body).getUint32(at + 8));
  const [channels, bits] = [viewOf(body).getUint16(32), (body[34] & 127) + 1];
  return { process: JPEG_2000, bits, width, height, channels, components: new Uint8Array() };
}

/** Without Adobe's segment to say otherwise, libjpeg takes three channels for luminance and chrominance. */
function markedAsRgb(bytes: Uint8Array): Uint8Array {
  const segment = Uint8Array.from('\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0', (character) => character.charCodeAt(0));
  return concatenate([bytes.subarray(0, 2), segment, bytes.subarray(2)]);
}

/** The end of a thumbnail, which lies within a segment before the first scan, does not count. */
function hasEnd(bytes: Uint8Array, hasSegments: boolean): boolean {
  let at = 0;
  for (const { marker, data } of hasSegments ? segmentsOf(bytes) : []) {
    if (marker !== MARKERS.scan) continue;
    at = data.byteOffset - bytes.byteOffset;
    break;
  }
  if (hasSegments && at === 0) return false;
  return bytes.findLastIndex((byte, index) => byte === MARKERS.end && bytes[index - 1] === 0xff) > at;
}

/** Decodes JPEG, lossless JPEG, JPEG-LS or JPEG 2000 to interleaved samples, if it has the expected size. */
export async function decodeJpeg(file: string, bytes: Uint8Array, expected: Size, isRgb = false): Promise<Samples> {
  const frame = readFrameHeader(file, bytes);
  const [found, wanted] = [frame, expected].map(({ width, height, channels }) => `${width}x${height}x${channels}`);
  if (found !== wanted)
    throw damaged(file, `its compressed image has ${found} samples, but its header gives ${wanted}`);
  const { process, bits, width, height, channels } = frame;
  if (process === MARKERS.lossless) return decodeLossless(bytes, frame);
  const isSequential = process === MARKERS.baseline || process === MARKERS.extended;
  if (isSequential && bits === 12 && channels === 1) return decodeExtended(bytes, frame);

  const isPlain = bits === 8 && (isSequential || process === MARKERS.progressive);
  const codec = isPlain ? 'libjpeg' : process === JPEG_2000 ? 'openjpeg' : process === MARKERS.jpegLs && 'charls';
  if (!codec || bits > 16) {
    throw unsupported(
      file,
      `this kind of ${bits}-bit JPEG`,
      'Save it without compression, for example with gdcmconv --raw',
    );
  }
  // These decoders make up whatever is missing.
  if (!hasEnd(bytes, isPlain)) throw truncated(file, 'its compressed image has no end');
  if (isPlain && width * height > MOST_PIXELS_A_BYTE * bytes.length)
    throw truncated(file, `it is too short for ${width}x${height} pixels`);
  const samples = await decodeWith(codec, isPlain && isRgb ? markedAsRgb(bytes) : bytes, bits);
  if (samples.length !== width * height * channels) throw damaged(file, 'its compressed image is corrupt');
  return samples;
}
