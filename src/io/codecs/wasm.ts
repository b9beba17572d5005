// The codecs' WebAssembly is inlined at build time, so there is no file to find or fetch, in Node or in a page.
/// <reference path="./modules.d.ts" />
import type { Samples } from '../../field/samples.ts';
import { decodeSamples, interleave } from '../arrays/convert.ts';

interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8Array;
  /** JPEG-LS only: 0 where the channels come one after another. */
  getInterleaveMode?(): number;
  getFrameInfo(): { componentCount: number };
  delete(): void;
}

type DecoderClass = new () => Decoder;

async function start(
  name: string,
  script: Promise<{ default: Codec }>,
  wasm: Promise<{ default: string }>,
): Promise<DecoderClass> {
  const [{ default: instantiate }, { default: url }] = await Promise.all([script, wasm]);
  const wasmBinary = Uint8Array.from(atob(url.slice(url.indexOf(',') + 1)), (character) => character.charCodeAt(0));
  const ignore = (): void => {};
  return (await instantiate({ wasmBinary, print: ignore, printErr: ignore }))[name] as DecoderClass;
}

const CODECS = {
  charls: () =>
    start(
      'JpegLSDecoder',
      import('@cornerstonejs/codec-charls/decodewasmjs'),
      import('@cornerstonejs/codec-charls/decodewasm?url&inline'),
    ),
  libjpeg: () =>
    start(
      'JPEGDecoder',
      import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs'),
      import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasm?url&inline'),
    ),
  openjpeg: () =>
    start(
      'J2KDecoder',
      import('@cornerstonejs/codec-openjpeg/decodewasmjs'),
      import('@cornerstonejs/codec-openjpeg/decodewasm?url&inline'),
    ),
};

const running = new Map<string, Promise<DecoderClass>>();

export async function decodeWith(codec: keyof typeof CODECS, bytes: Uint8Array, bits: number): Promise<Samples> {
  const started = running.get(codec) ?? CODECS[codec]();
  // A codec that fails may have trapped, so only one that finishes is used again.
  running.delete(codec);
  const decoder = new (await started)();
  decoder.getEncodedBuffer(bytes.length).set(bytes);
  try {
    decoder.decode();
  } catch {
    throw new Error('its compressed image is corrupt');
  }
  const samples = decodeSamples(bits > 8 ? 'uint16' : 'uint8', decoder.getDecodedBuffer());
  const planes = decoder.getInterleaveMode?.() === 0 ? decoder.getFrameInfo().componentCount : 1;
  decoder.delete();
  running.set(codec, started);
  return interleave(samples, planes);
}
