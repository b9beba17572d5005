import type { Samples } from '../../field/samples.ts';
import { damaged, truncated, unsupported } from '../reader.ts';
import { viewOf } from '../source.ts';
import { ascii } from '../text.ts';
import { decodeWith } from './wasm.ts';

export interface ImageSize {
  width: number;
  height: number;
  channels: number;
}

const [BASELINE, EXTENDED, PROGRESSIVE, LOSSLESS, JPEG_LS] = [0xc0, 0xc1, 0xc2, 0xc3, 0xf7];
/** The markers among the starts of frames that are something else. */
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];
const [JPEG_2000, END_OF_IMAGE] = [0x51, 0xd9];

interface Header extends ImageSize {
  /** The marker that says how the image is coded. */
  process: number;
  bits: number;
}

function readHeader(file: string, bytes: Uint8Array): Header {
  const view = viewOf(bytes);
  if (view.getUint16(0) !== 0xffd8) {
    const at = ascii(bytes, 0, 2 ** 12).indexOf('\xff\x4f\xff\x51');
    if (at < 0) throw damaged(file, 'its compressed image is not a JPEG of any kind');
    const [width, height] = [8, 12].map((field) => view.getUint32(at + field) - view.getUint32(at + field + 8));
    return { process: JPEG_2000, width, height, channels: view.getUint16(at + 40), bits: (bytes[at + 42] & 127) + 1 };
  }
  for (let at = 2; ; at += 2 + view.getUint16(at + 2)) {
    while (bytes[at + 1] === 0xff) at++;
    const process = bytes[at + 1];
    if (process === JPEG_LS || (process >> 4 === 0xc && !NOT_FRAMES.includes(process))) {
      return {
        process,
        bits: bytes[at + 4],
        height: view.getUint16(at + 5),
        width: view.getUint16(at + 7),
        channels: bytes[at + 9],
      };
    }
  }
}

/** Decodes JPEG, lossless JPEG, JPEG-LS or JPEG 2000 to interleaved samples, once it is seen to have the expected size. */
export async function decodeJpeg(file: string, bytes: Uint8Array, expected: ImageSize): Promise<Samples> {
  const header = readHeader(file, bytes);
  const [found, wanted] = [header, expected].map(({ width, height, channels }) => `${width}x${height}x${channels}`);
  if (found !== wanted)
    throw damaged(file, `its compressed image has ${found} samples, but its header gives ${wanted}`);
  // Decoders make up whatever is missing.
  if (bytes[bytes.lastIndexOf(END_OF_IMAGE) - 1] !== 0xff && !ascii(bytes.subarray(-256)).includes('\xff\xd9')) {
    throw truncated(file, 'its compressed image has no end');
  }
  const samples = await decodeProcess(file, bytes, header);
  if (samples.length !== header.width * header.height * header.channels)
    throw damaged(file, 'its compressed image is corrupt');
  return samples;
}

async function decodeProcess(file: string, bytes: Uint8Array, { process, bits }: Header): Promise<Samples> {
  if (process === LOSSLESS) {
    const { Decoder } = await import('jpeg-lossless-decoder-js');
    return new Decoder().decode(new Uint8Array(bytes).buffer, 0, bytes.length, bits > 8 ? 2 : 1);
  }
  if (process === JPEG_LS && bits <= 16) return decodeWith('charls', bytes, bits);
  if (process === JPEG_2000 && bits <= 16) return decodeWith('openjpeg', bytes, bits);
  if ([BASELINE, EXTENDED, PROGRESSIVE].includes(process) && bits === 8) return decodeWith('libjpeg', bytes, bits);
  throw unsupported(
    file,
    `this kind of ${bits}-bit JPEG`,
    'Save it without compression, for example with gdcmconv --raw',
  );
}
