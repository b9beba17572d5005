import type { Samples, SampleType } from '../../../field/samples.ts';
import { SAMPLE_TYPES, sampleBytes } from '../../../field/samples.ts';
import { decodeSamples, interleave } from '../../arrays/convert.ts';
import { checkSizes } from '../../arrays/crop.ts';
import { unpackRuns } from '../../codecs/runs.ts';
import { damaged, truncated, unsupported } from '../../reader.ts';
import { concatenate, inMemory, readExactly, viewOf } from '../../sources/source.ts';
import { ascii } from '../../text.ts';
import type { Source } from '../../types.ts';
import { type DicomFile, UNDEFINED_LENGTH } from './elements.ts';

const RLE = '1.2.840.10008.1.2.5';
const JPEG_FAMILY = /^1\.2\.840\.10008\.1\.2\.4\.(5[01357]|70|8[01]|9[01]|20[123])$/;
/** An item's tag, as one little-endian number. */
const ITEM = 0xe000_fffe;
const RLE_RATIO = 64;

export interface FrameShape {
  width: number;
  height: number;
  channels: number;
  bits: number;
  type: SampleType;
}

/** A frame's samples with the channels interleaved, and whether they are still luminance and chrominance. */
export interface Frame {
  samples: Samples;
  isYbr: boolean;
}

export function shapeOf({ source, set, pixels }: DicomFile): FrameShape {
  const [[width = 0], [height = 0], [channels = 1], [bits = 0]] = (
    ['columns', 'rows', 'channels', 'bitsAllocated'] as const
  ).map((name) => set.words(name));
  checkSizes(source.name, [width, height, channels]);
  const kind = pixels?.float ? 'float' : set.words('signed')[0] ? 'int' : 'uint';
  const type = bits === 1 ? 'uint8' : SAMPLE_TYPES.find((name) => name === `${kind}${bits}`);
  if (!type) throw unsupported(source.name, `a sample type of ${bits} bits`, 'Convert it with gdcmconv --raw');
  return { width, height, channels, bits, type };
}

/** Gives a function that decodes the file's frames, in any order. */
export async function openFrames(file: DicomFile): Promise<(index: number) => Promise<Frame>> {
  const { set, syntax, pixels } = file;
  const source = file.source.streamed ? await inMemory(file.source) : file.source;
  const shape = shapeOf(file);
  const isYbr = set.text('photometric').startsWith('YBR_FULL');
  if (pixels?.length !== UNDEFINED_LENGTH)
    return async (index) => ({ samples: await readPlain({ ...file, source }, shape, index), isYbr });
  if (syntax !== RLE && !JPEG_FAMILY.test(syntax)) {
    throw unsupported(
      source.name,
      `the DICOM transfer syntax ${syntax.slice(0, 64)}`,
      'Convert it with gdcmconv --raw',
    );
  }
  const frames = await findFragments(source, pixels.start, set.numbers('frameCount')[0] || 1);
  return async (index) => {
    const parts: Uint8Array[] = [];
    for (const { start, length } of frames[index]) parts.push(await readExactly(source, start, length));
    if (syntax === RLE) return { samples: decodeRle(source.name, concatenate(parts), shape), isYbr };
    const { decodeJpeg } = await import('../../codecs/jpeg.ts');
    const decoded = await decodeJpeg(source.name, concatenate(parts), shape, set.text('photometric') === 'RGB');
    // The lossy JPEG decoder gives red, green and blue by itself.
    return { samples: decoded, isYbr: isYbr && !/\.5[0135]$/.test(syntax) };
  };
}

async function readPlain({ source, set, pixels }: DicomFile, shape: FrameShape, index: number): Promise<Samples> {
  const { width, height, channels, bits, type } = shape;
  const { start = 0, length = 0, vr } = pixels ?? {};
  const isHalved = set.text('photometric') === 'YBR_FULL_422';
  const count = width * height * (isHalved ? 2 : channels);
  // Whole words are read, since a big-endian file swaps even the bytes that it keeps in them.
  const [from, to] = [(index * count * bits) / 8, ((index + 1) * count * bits) / 8];
  if (to > length) throw truncated(source.name, `its pixel data are too short for its ${width}x${height} images`);
  const first = from - (from % 2);
  let bytes = await readExactly(source, start + first, Math.min(length, 2 * Math.ceil(to / 2)) - first);
  if (!set.little && vr === 'OW' && bits <= 8) bytes = new Uint8Array(decodeSamples('uint16', bytes, true).buffer);
  if (bits === 1) {
    const skip = 8 * (from - first);
    return new Uint8Array(count).map((_, i) => (bytes[(skip + i) >> 3] >> ((skip + i) & 7)) & 1);
  }
  const samples = decodeSamples(type, bytes.subarray(from - first, to - first), !set.little);
  if (!isHalved) return set.words('planar')[0] === 1 ? interleave(samples, channels) : samples;
  // Two pixels share their chrominance, as Y Y B R.
  const at = (pixel: number, channel: number): number => 4 * (pixel >> 1) + (channel === 0 ? pixel & 1 : channel + 1);
  return new Uint8Array(width * height * channels).map((_, i) => Number(samples[at(Math.floor(i / 3), i % 3)]));
}

interface Fragment {
  start: number;
  length: number;
  opensImage: boolean;
}

/** Each frame's fragments. The table of offsets is optional and often wrong, so the start of an image marks a frame. */
async function findFragments(source: Source, start: number, count: number): Promise<Fragment[][]> {
  const items: Fragment[] = [];
  for (let at = start; ; ) {
    const head = await source.read(at, at + 16);
    if (head.length < 8 || viewOf(head).getUint32(0, true) !== ITEM) break;
    const length = viewOf(head).getUint32(4, true);
    items.push({
      start: at + 8,
      length,
      opensImage: /^(\xff\xd8\xff|\xff\x4f\xff\x51|.{4}jP {2})/s.test(ascii(head, 8)),
    });
    at += 8 + length;
  }
  const fragments = items.slice(1);
  const frames: Fragment[][] = [];
  for (const fragment of fragments) {
    if (frames.length === 0 || fragments.length === count || (count > 1 && fragment.opensImage)) frames.push([]);
    frames[frames.length - 1].push(fragment);
  }
  if (frames.length < count) throw truncated(source.name, `it holds ${frames.length} of its ${count} frames`);
  return frames;
}

/** A segment holds one byte of every pixel, from the first channel's high byte on. */
function decodeRle(file: string, packed: Uint8Array, { width, height, channels, type }: FrameShape): Samples {
  const [pixels, size] = [width * height, sampleBytes(type)];
  const segments = channels * size;
  const header = viewOf(packed);
  const corrupt = damaged(file, 'its run-length data do not fill its image');
  if (header.getUint32(0, true) !== segments || pixels * segments > RLE_RATIO * packed.length) throw corrupt;
  const bytes = new Uint8Array(pixels * segments);
  for (let segment = 0; segment < segments; segment++) {
    const end = segment + 1 < segments ? header.getUint32(8 + 4 * segment, true) : packed.length;
    const plane = unpackRuns(packed.subarray(header.getUint32(4 + 4 * segment, true), end), pixels);
    if (plane.length < pixels) throw corrupt;
    for (let pixel = 0; pixel < pixels; pixel++) bytes[pixel * segments + segment] = plane[pixel];
  }
  return decodeSamples(type, bytes, true);
}
