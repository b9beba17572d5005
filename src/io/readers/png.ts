import type { Samples } from '../../field/samples.ts';
import { allocateUnshared } from '../arrays/allocate.ts';
import { decodeSamples, greyOf, lookUp, lumaOf, unpackBits } from '../arrays/convert.ts';
import { storedStack } from '../arrays/stack.ts';
import { vectorNote } from '../arrays/stored-array.ts';
import { inflate } from '../codecs/inflate.ts';
import { damaged, type Reader, truncated } from '../reader.ts';
import { concatenate, readAll, viewOf } from '../sources/source.ts';
import { ascii } from '../text.ts';

const PALETTE = 3;

/** By colour type. */
const LAYOUTS: Record<number, { channels: number; depths: number[] }> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  [PALETTE]: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

/** Each pass's first column and row, and its steps along both. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

interface Image {
  width: number;
  height: number;
  depth: number;
  channels: number;
  interlaced: boolean;
}

export const read: Reader = async (source, context) => {
  const file = source.name;
  const chunks = readChunks(file, await readAll(source));
  const chunk = (name: string): Uint8Array => concatenate(chunks.get(name) ?? []);
  const header = chunk('IHDR');
  const [depth, colourType] = header.subarray(8);
  if (header.length !== 13 || !LAYOUTS[colourType]?.depths.includes(depth))
    throw damaged(file, 'its PNG header is not valid');
  const [width, height] = [0, 4].map((at) => viewOf(header).getUint32(at));
  const { channels } = LAYOUTS[colourType];
  const colour = channels >= 3 || colourType === PALETTE;
  async function slice(): Promise<Samples> {
    const samples = await decode(file, chunk('IDAT'), { width, height, depth, channels, interlaced: header[12] === 1 });
    if (colourType !== PALETTE) return greyOf(samples, channels);
    const colours = chunk('PLTE');
    if (colours.length < 3) throw damaged(file, 'its palette is missing');
    const grey = (_: unknown, i: number): number => lumaOf(colours[3 * i], colours[3 * i + 1], colours[3 * i + 2]);
    return lookUp(samples, Array.from({ length: colours.length / 3 }, grey));
  }
  const type = colour ? 'float64' : depth > 8 ? 'uint16' : 'uint8';
  const field = storedStack(file, { dims: [width, height, 1], type, slice }, context);
  return { field, notes: colour ? vectorNote(3, true) : [] };
};

function readChunks(file: string, bytes: Uint8Array): Map<string, Uint8Array[]> {
  const chunks = new Map(['IHDR', 'PLTE', 'IDAT'].map((name): [string, Uint8Array[]] => [name, []]));
  for (let at = 8; at + 8 <= bytes.length; ) {
    const [name, end] = [ascii(bytes, at + 4, at + 8), at + 8 + viewOf(bytes).getUint32(at)];
    if (end > bytes.length) throw truncated(file, 'it ends within a PNG chunk');
    if (name === 'IEND') break;
    if (end > at + 8) chunks.get(name)?.push(bytes.subarray(at + 8, end));
    at = end + 4;
  }
  return chunks;
}

async function decode(file: string, packed: Uint8Array, image: Image): Promise<Samples> {
  const { width, height, depth, channels, interlaced } = image;
  const passes = (interlaced ? ADAM7 : [[0, 0, 1, 1]])
    .map(([left, top, stepX, stepY]) => {
      const [columns, rows] = [Math.ceil((width - left) / stepX), Math.ceil((height - top) / stepY)];
      return { left, top, stepX, stepY, columns, rows, rowBytes: Math.ceil((columns * channels * depth) / 8) };
    })
    .filter(({ columns, rows }) => columns > 0 && rows > 0);
  const length = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (1 + rowBytes), 0);
  let filtered = await inflate(file, packed, length);
  if (filtered.length < length) throw truncated(file, `it is too short for ${width}x${height} pixels`);

  const type = depth > 8 ? 'uint16' : 'uint8';
  const images = passes.map(({ columns, rows, rowBytes }) => {
    const bytes = unfilter(file, filtered, rows, rowBytes, Math.ceil((channels * depth) / 8));
    filtered = filtered.subarray(rows * (1 + rowBytes));
    return depth < 8 ? unpackBits(bytes, depth, columns, rows) : decodeSamples(type, bytes, true);
  });
  if (!interlaced) return images[0];
  const samples = allocateUnshared(type, width * height * channels);
  for (const [pass, { left, top, stepX, stepY }] of passes.entries()) {
    for (let y = top, from = 0; y < height; y += stepY) {
      for (let x = left; x < width; x += stepX) {
        for (let c = 0; c < channels; c++) samples[(x + width * y) * channels + c] = images[pass][from++];
      }
    }
  }
  return samples;
}

const [SUB, UP, AVERAGE, PAETH] = [1, 2, 3, 4];

/** Each row starts with a byte that says what its bytes are differences from. */
function unfilter(file: string, filtered: Uint8Array, rows: number, rowBytes: number, pixel: number): Uint8Array {
  // A row of zeros stands above the first.
  const bytes = new Uint8Array((rows + 1) * rowBytes);
  for (let y = 0; y < rows; y++) {
    const from = y * (1 + rowBytes);
    const [start, end] = [(y + 1) * rowBytes, (y + 2) * rowBytes];
    const filter = filtered[from];
    if (filter > PAETH) throw damaged(file, `row ${y} has an unknown PNG filter`);
    bytes.set(filtered.subarray(from + 1, from + 1 + rowBytes), start);
    for (let at = start; filter > 0 && at < end; at++) {
      const hasLeft = at >= start + pixel;
      const left = hasLeft ? bytes[at - pixel] : 0;
      const up = bytes[at - rowBytes];
      if (filter === SUB) bytes[at] += left;
      else if (filter === UP) bytes[at] += up;
      else if (filter === AVERAGE) bytes[at] += (left + up) >> 1;
      else bytes[at] += paeth(left, up, hasLeft ? bytes[at - rowBytes - pixel] : 0);
    }
  }
  return bytes.subarray(rowBytes);
}

function paeth(left: number, up: number, corner: number): number {
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  if (toLeft <= toUp && toLeft <= toCorner) return left;
  return toUp <= toCorner ? up : corner;
}
