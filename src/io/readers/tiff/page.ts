import { allocateSamples, bytesOf, type Samples } from '../../../field/samples.ts';
import { decodeSamples, fromHalfFloats, unpackBits } from '../../arrays/convert.ts';
import { checkSizes } from '../../arrays/crop.ts';
import { containerOf, type StoredType, storedTypeNamed } from '../../arrays/stored-array.ts';
import { DEFLATE_RATIO, inflate } from '../../codecs/inflate.ts';
import { unpackLzw, unpackRuns } from '../../codecs/runs.ts';
import { damaged, truncated, unsupported } from '../../reader.ts';
import { concatenate, readExactly } from '../../sources/source.ts';
import type { Source } from '../../types.ts';
import type { Directory } from './directory.ts';

export const [UNCOMPRESSED, JPEG] = [1, 7];
const [HORIZONTAL, FLOATING] = [2, 3];
export const RESAVE = 'Save it again with LZW, deflate or no compression, for example in Fiji';

export interface Page {
  directory: Directory;
  width: number;
  height: number;
  channels: number;
  bits: number;
  type: StoredType;
  compression: number;
}

/** A strip or tile. */
interface Piece {
  file: string;
  page: Page;
  width: number;
  height: number;
  channels: number;
  /** Its bytes when unpacked. */
  length: number;
}

interface Compression {
  /** The most bytes that one byte can unpack to. */
  ratio: number;
  unpack(packed: Uint8Array, piece: Piece): Uint8Array | Promise<Uint8Array>;
}

const DEFLATE: Compression = {
  ratio: DEFLATE_RATIO,
  unpack: (packed, { file, length }) => inflate(file, packed, length),
};

const COMPRESSIONS: Record<number, Compression> = {
  [UNCOMPRESSED]: { ratio: 1, unpack: (packed) => packed },
  5: { ratio: 4096, unpack: (packed, { length }) => unpackLzw(packed, length) },
  [JPEG]: { ratio: 1024, unpack: unpackJpeg },
  8: DEFLATE,
  32773: { ratio: 64, unpack: (packed, { length }) => unpackRuns(packed, length) },
  32946: DEFLATE,
  50000: {
    ratio: 2 ** 15,
    unpack: async (packed, { length }) => (await import('fzstd')).decompress(packed, new Uint8Array(length)),
  },
};

async function unpackJpeg(packed: Uint8Array, piece: Piece): Promise<Uint8Array> {
  const tables = await piece.page.directory.bytes('jpegTables');
  const whole = tables.length > 4 ? concatenate([tables.subarray(0, -2), packed.subarray(2)]) : packed;
  const { decodeJpeg } = await import('../../codecs/jpeg.ts');
  return bytesOf(await decodeJpeg(piece.file, whole, piece));
}

export async function describePage(file: string, directory: Directory): Promise<Page> {
  const { number } = directory;
  const [width, height, channels] = [await number('width'), await number('height'), await number('channels', 1)];
  checkSizes(file, [width, height, channels]);
  const [bits, format, compression] = [
    await number('bits', 1),
    await number('sampleFormat', 1),
    await number('compression', 1),
  ];
  const kind = [undefined, 'uint', 'int', 'float', 'uint'][format];
  const type = storedTypeNamed(`${kind}${kind === 'uint' && bits < 16 ? 8 * Math.ceil(bits / 8) : bits}`);
  if (!type)
    throw unsupported(
      file,
      `a ${kind ?? 'complex'} sample type of ${bits} bits`,
      'Save it as 8, 16 or 32-bit real samples',
    );
  if (!COMPRESSIONS[compression]) throw unsupported(file, `TIFF compression ${compression}`, RESAVE);
  if ((await number('fillOrder')) === 2) throw unsupported(file, 'a TIFF with its bits in reverse order', RESAVE);
  if ((await number('depth')) > 1)
    throw unsupported(file, 'a TIFF with three-dimensional tiles', 'Save it as a page a slice');
  return { directory, width, height, channels, bits, type, compression };
}

/** A page's samples, with its channels interleaved. `shift` bytes are added to every offset. */
export async function decodePage(source: Source, page: Page, shift = 0): Promise<Samples> {
  const file = source.name;
  const { directory, compression } = page;
  const tiled = directory.has('tileWidth');
  const width = tiled ? await directory.number('tileWidth') : page.width;
  const fullHeight = tiled
    ? await directory.number('tileHeight')
    : Math.min(page.height, (await directory.number('rowsPerStrip')) || Infinity);
  checkSizes(file, [width, fullHeight]);
  const channels = (await directory.number('planar')) === 2 ? 1 : page.channels;
  const offsets = await directory.numbers(directory.has('tileOffsets') ? 'tileOffsets' : 'stripOffsets');
  const counts = await directory.numbers(directory.has('tileBytes') ? 'tileBytes' : 'stripBytes');
  const [across, down] = [Math.ceil(page.width / width), Math.ceil(page.height / fullHeight)];
  const count = (across * down * page.channels) / channels;
  if (offsets.length < count) throw damaged(file, `a page has ${offsets.length} of its ${count} strips or tiles`);

  const { ratio, unpack } = COMPRESSIONS[compression];
  const pieces = offsets.slice(0, count).map((offset, index) => {
    const [left, top] = [(index % across) * width, (Math.floor(index / across) % down) * fullHeight];
    const height = tiled ? fullHeight : Math.min(fullHeight, page.height - top);
    const length = height * Math.ceil((width * channels * page.bits) / 8);
    const [start, stored] = [offset + shift, compression === UNCOMPRESSED ? length : counts[index]];
    if (!(start + stored <= source.size && length <= stored * ratio)) {
      throw truncated(file, `it is too short for its pages of ${page.width}x${page.height} pixels`);
    }
    return {
      file,
      page,
      width,
      height,
      channels,
      length,
      left,
      top,
      start,
      stored,
      plane: Math.floor(index / (across * down)),
    };
  });

  const read = readingAhead(source, pieces);
  const predictor = compression === UNCOMPRESSED ? 1 : await directory.number('predictor');
  const samples = allocateSamples(containerOf(page.type), page.width * page.height * page.channels);
  for (const [index, piece] of pieces.entries()) {
    const bytes = await unpack(await read(index), piece);
    if (bytes.length < piece.length) throw damaged(file, 'the compressed data of a page end early');
    paste(toSamples(bytes.subarray(0, piece.length), piece, predictor), piece, samples);
  }
  return page.type === 'float16' ? fromHalfFloats(samples as Uint16Array) : samples;
}

const READ_AHEAD = 2 ** 22;

/** Strips are often of one row, so those that follow one another are fetched together. */
function readingAhead(
  source: Source,
  pieces: { start: number; stored: number }[],
): (index: number) => Promise<Uint8Array> {
  let held: Uint8Array = new Uint8Array();
  let heldStart = 0;
  return async (index) => {
    const { start, stored } = pieces[index];
    if (start < heldStart || start + stored > heldStart + held.length) {
      let end = start + stored;
      for (let next = index + 1; pieces[next]?.start === end && end - start < READ_AHEAD; next++)
        end += pieces[next].stored;
      [held, heldStart] = [await readExactly(source, start, end - start), start];
    }
    return held.subarray(start - heldStart, start - heldStart + stored);
  };
}

function toSamples(bytes: Uint8Array, { page, width, height, channels }: Piece, predictor: number): Samples {
  const [type, row] = [containerOf(page.type), width * channels];
  if (page.bits % 8 !== 0) return unpackBits(bytes, page.bits, row, height);
  if (predictor === FLOATING) {
    // Each row holds the high bytes of all its samples, then the next bytes, and so on.
    const size = page.bits / 8;
    accumulate(bytes, row * size, channels);
    const ordered = new Uint8Array(bytes.length);
    for (let start = 0, from = 0; start < bytes.length; start += row * size) {
      for (let byte = size - 1; byte >= 0; byte--)
        for (let i = 0; i < row; i++) ordered[start + i * size + byte] = bytes[from++];
    }
    return decodeSamples(type, ordered);
  }
  const bigEndian = !page.directory.little;
  if (predictor !== HORIZONTAL) return decodeSamples(type, bytes, bigEndian);
  // Differences are of integers, even between the bits of floats.
  const integers = decodeSamples(storedTypeNamed(`uint${page.bits}`) as typeof type, bytes, bigEndian);
  accumulate(integers, row, channels);
  return decodeSamples(type, bytesOf(integers));
}

/** Turns differences along each row back into values. */
function accumulate(samples: Samples, row: number, channels: number): void {
  const numbers = samples as Uint8Array;
  for (let start = 0; start < numbers.length; start += row) {
    for (let at = start + channels; at < start + row; at++) numbers[at] += numbers[at - channels];
  }
}

function paste(part: Samples, piece: Piece & { left: number; top: number; plane: number }, samples: Samples): void {
  const { page, width, channels, left, top, plane } = piece;
  const [rows, columns] = [Math.min(piece.height, page.height - top), Math.min(width, page.width - left)];
  for (let y = 0; y < rows; y++) {
    const row = part.subarray(y * width * channels, (y * width + columns) * channels);
    const start = ((top + y) * page.width + left) * page.channels + plane;
    if (channels === page.channels) (samples as Uint8Array).set(row as Uint8Array, start);
    else for (let x = 0; x < columns; x++) samples[start + x * page.channels] = row[x];
  }
}
