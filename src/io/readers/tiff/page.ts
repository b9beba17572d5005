import { bytesOf, type Samples, type SampleType, viewSamples } from '../../../field/samples.ts';
import { allocateUnshared } from '../../arrays/allocate.ts';
import { checkChunkFits } from '../../arrays/chunks.ts';
import { decodeSamples, fromHalfFloats, unpackBits } from '../../arrays/convert.ts';
import { checkSizes } from '../../arrays/crop.ts';
import { asSample } from '../../arrays/missing.ts';
import { checkImageFits } from '../../arrays/stack.ts';
import { containerOf, type StoredType, storedTypeNamed } from '../../arrays/stored-array.ts';
import { DEFLATE_RATIO, inflate } from '../../codecs/inflate.ts';
import { unpackLzw, unpackRuns } from '../../codecs/runs.ts';
import { damaged, truncated, unsupported } from '../../reader.ts';
import { concatenate, readExactly } from '../../sources/source.ts';
import { parseNumber } from '../../text.ts';
import type { Source } from '../../types.ts';
import type { Directory } from './directory.ts';

export const [UNCOMPRESSED, JPEG] = [1, 7];
/** Of the ways in which samples make a colour. */
export const RGB = 2;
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
  /** Added to every offset, for an image that follows this page and has no directory of its own. */
  shift?: number;
  /** A page of its size that is 0 where it has no sample. */
  mask?: Page;
}

/** A part of a page, in pixels. */
export interface Rectangle {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A strip or tile. */
interface Piece extends Rectangle {
  file: string;
  page: Page;
  /** Its place among those of its page. */
  index: number;
  channels: number;
  /** Its first channel. */
  plane: number;
  /** Where it lies in the file. A piece that starts at 0 was left out. */
  start: number;
  stored: number;
  /** Its bytes when unpacked. */
  length: number;
  /** The same with the rows beyond the page's end, which some writers keep. */
  room: number;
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
    unpack: async (packed, { room }) => (await import('../../codecs/zstd.ts')).unpackZstd(packed, room),
  },
};

async function unpackJpeg(packed: Uint8Array, piece: Piece): Promise<Uint8Array> {
  const tables = await piece.page.directory.bytes('jpegTables');
  const whole = tables.length > 4 ? concatenate([tables.subarray(0, -2), packed.subarray(2)]) : packed;
  const { decodeJpeg } = await import('../../codecs/jpeg.ts');
  const isRgb = piece.channels === 3 && (await piece.page.directory.number('photometric')) === RGB;
  return bytesOf(await decodeJpeg(piece.file, whole, piece, isRgb));
}

export async function describePage(directory: Directory): Promise<Page> {
  const file = directory.source.name;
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
  if ((await directory.numbers('bits', channels)).some((each) => each !== bits))
    throw unsupported(file, 'a TIFF whose channels differ in their bits', 'Save them all with 8, 16 or 32 bits');
  if (!COMPRESSIONS[compression]) throw unsupported(file, `TIFF compression ${compression}`, RESAVE);
  if ((await number('fillOrder')) === 2) throw unsupported(file, 'a TIFF with its bits in reverse order', RESAVE);
  if ((await number('depth')) > 1)
    throw unsupported(file, 'a TIFF with three-dimensional tiles', 'Save it as a page a slice');
  return { directory, width, height, channels, bits, type, compression };
}

export const decodedType = ({ type }: Page): SampleType => (type === 'float16' ? 'float32' : type);

/** Pages of one kind can be slices of one volume. */
export const kindOf = ({ width, height, channels, type, mask }: Page): string =>
  `${width}x${height}${channels > 1 ? `x${channels}` : ''} ${mask ? 'masked ' : ''}${type}`;

/** GDAL's value for "no sample". */
export async function noDataOf(page: Page): Promise<number | undefined> {
  const value = parseNumber(await page.directory.text('noData', 64));
  return value !== undefined && decodedType(page) === 'float32' ? Math.fround(value) : value;
}

/** What an absent strip or tile holds. */
export async function fillOf(page: Page): Promise<number | bigint> {
  const noData = (await noDataOf(page)) ?? 0;
  return decodedType(page).startsWith('float') ? noData : (asSample(decodedType(page), noData) ?? 0);
}

/** The strips or tiles that hold a part of a page. */
async function piecesOf(page: Page, part: Rectangle): Promise<Piece[]> {
  const { directory, compression, shift = 0 } = page;
  const { name: file, size } = directory.source;
  const tiled = directory.has('tileWidth');
  const width = tiled ? await directory.number('tileWidth') : page.width;
  const fullHeight = tiled
    ? await directory.number('tileHeight')
    : Math.min(page.height, (await directory.number('rowsPerStrip')) || Infinity);
  checkSizes(file, [width, fullHeight]);
  const channels = (await directory.number('planar')) === 2 ? 1 : page.channels;
  if (tiled) checkChunkFits(file, [width, fullHeight, channels], page.type);
  const [across, down] = [Math.ceil(page.width / width), Math.ceil(page.height / fullHeight)];
  const count = (across * down * page.channels) / channels;
  const offsets = await directory.numbers(directory.has('tileOffsets') ? 'tileOffsets' : 'stripOffsets', count);
  const counts = await directory.numbers(directory.has('tileBytes') ? 'tileBytes' : 'stripBytes', count);
  if (offsets.length < count) throw damaged(file, `a page has ${offsets.length} of its ${count} strips or tiles`);

  const pieces: Piece[] = [];
  for (const [index, offset] of offsets.entries()) {
    const [left, top] = [(index % across) * width, (Math.floor(index / across) % down) * fullHeight];
    const height = tiled ? fullHeight : Math.min(fullHeight, page.height - top);
    const [length, room] = [height, fullHeight].map((rows) => rows * Math.ceil((width * channels * page.bits) / 8));
    const isAbsent = counts[index] === 0 && (offset === 0 || compression !== UNCOMPRESSED);
    const [start, stored] = isAbsent ? [0, 0] : [offset + shift, compression === UNCOMPRESSED ? length : counts[index]];
    if (!isAbsent && offset === 0) throw damaged(file, 'a strip or tile lies on top of its header');
    if (!isAbsent && !(start + stored <= size && length <= stored * COMPRESSIONS[compression].ratio)) {
      throw truncated(file, `it is too short for its pages of ${page.width}x${page.height} pixels`);
    }
    const plane = Math.floor(index / (across * down));
    const piece = { file, page, index, left, top, width, height, channels, plane, length, room, start, stored };
    const common = overlap(piece, part);
    if (common.width > 0 && common.height > 0) pieces.push(piece);
  }
  return pieces;
}

function overlap(a: Rectangle, b: Rectangle): Rectangle {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const [right, bottom] = [Math.min(a.left + a.width, b.left + b.width), Math.min(a.top + a.height, b.top + b.height)];
  return { left, top, width: right - left, height: bottom - top };
}

/** The samples of a part of a page, with their channels interleaved. Absent pieces hold the no-data value, or 0. */
export async function decodePage(
  page: Page,
  part: Rectangle,
  onPiece?: (index: number, isAbsent: boolean) => void,
): Promise<Samples> {
  const { directory, compression } = page;
  const file = directory.source.name;
  const length = part.width * part.height * page.channels;
  checkImageFits(file, length, decodedType(page));
  const pieces = await piecesOf(page, part);
  for (const { index, start } of pieces) onPiece?.(index, start === 0);
  const present = pieces.filter(({ start }) => start > 0);
  const read = readingAhead(directory.source, present);
  const predictor = compression === UNCOMPRESSED ? 1 : await directory.number('predictor');
  let samples = allocateUnshared(containerOf(page.type), length);
  for (const [index, piece] of present.entries()) {
    const bytes = await COMPRESSIONS[compression].unpack(await read(index), piece);
    if (bytes.length < piece.length) throw damaged(file, 'the compressed data of a page end early');
    paste(toSamples(bytes.subarray(0, piece.length), piece, predictor), piece, samples, part);
  }
  if (page.type === 'float16') samples = fromHalfFloats(samples as Uint16Array);
  if (present.length === pieces.length) return samples;

  const fill = await fillOf(page);
  if (fill === 0) return samples;
  for (const piece of pieces.filter(({ start }) => start === 0)) {
    const common = overlap(piece, part);
    const row = allocateUnshared(decodedType(page), common.width * piece.channels).fill(fill as never);
    for (let y = 0; y < common.height; y++)
      paste(row, { ...piece, ...common, top: common.top + y, height: 1 }, samples, part);
  }
  return samples;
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
    return viewSamples(type, ordered.buffer);
  }
  const bigEndian = !page.directory.little;
  if (predictor !== HORIZONTAL) return decodeSamples(type, bytes, bigEndian);
  // Differences are of integers, even between the bits of floats.
  const integers = decodeSamples(storedTypeNamed(`uint${page.bits}`) as typeof type, bytes, bigEndian);
  accumulate(integers, row, channels);
  return viewSamples(type, integers.buffer);
}

/** Turns differences along each row back into values. */
function accumulate(samples: Samples, row: number, channels: number): void {
  const numbers = samples as Uint8Array;
  for (let start = 0; start < numbers.length; start += row) {
    for (let at = start + channels; at < start + row; at++) numbers[at] += numbers[at - channels];
  }
}

/** Copies what a piece has of `part` into the samples of that part. */
function paste(from: Samples, piece: Piece, samples: Samples, part: Rectangle): void {
  const { page, channels, plane } = piece;
  const { left, top, width, height } = overlap(piece, part);
  if (channels === page.channels && width === piece.width && width === part.width) {
    const row = width * channels;
    const rows = from.subarray((top - piece.top) * row, (top - piece.top + height) * row);
    (samples as Uint8Array).set(rows as Uint8Array, (top - part.top) * row);
    return;
  }
  for (let y = top; y < top + height; y++) {
    const first = ((y - piece.top) * piece.width + left - piece.left) * channels;
    const row = from.subarray(first, first + width * channels);
    const start = ((y - part.top) * part.width + left - part.left) * page.channels + plane;
    if (channels === page.channels) (samples as Uint8Array).set(row as Uint8Array, start);
    else for (let x = 0; x < width; x++) samples[start + x * page.channels] = row[x];
  }
}
