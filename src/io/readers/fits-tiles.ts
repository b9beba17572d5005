// A FITS image that is compressed tile by tile, into the rows of a binary table (standard 4.0, section 10).
import { type Samples, type SampleType, sampleBytes } from '../../field/samples.ts';
import { allocateUnshared } from '../arrays/allocate.ts';
import { stridesOf } from '../arrays/axes.ts';
import { type ChunkedArray, checkChunkFits } from '../arrays/chunks.ts';
import { decodeSamples } from '../arrays/convert.ts';
import { checkSizes, countOf } from '../arrays/crop.ts';
import { DEFLATE_RATIO, inflate } from '../codecs/inflate.ts';
import { isRiceWidth, unpackRice } from '../codecs/rice.ts';
import { unshuffle } from '../codecs/shuffle.ts';
import { damaged, quote, truncated, unsupported } from '../reader.ts';
import { inMemory, readExactly, viewOf } from '../sources/source.ts';
import type { Source } from '../types.ts';
import { type FitsUnit, numberIn, TYPES } from './fits-units.ts';

const FUNPACK = 'Unpack it with funpack';
/** The bytes of each letter of a column's form. */
const WIDTHS: Record<string, number> = {
  L: 1,
  X: 1 / 8,
  B: 1,
  A: 1,
  I: 2,
  J: 4,
  K: 8,
  E: 4,
  D: 8,
  C: 8,
  M: 16,
  P: 8,
  Q: 16,
};
const NUMBERS: Record<string, SampleType> = {
  B: 'uint8',
  I: 'int16',
  J: 'int32',
  K: 'int64',
  E: 'float32',
  D: 'float64',
};
const ROWS_AT_ONCE = 2 ** 10;

const RANDOMS = 10_000;
/** With the second way of dithering, this stands for exactly 0. */
const ZERO = -2147483646;
let randoms: Float32Array | undefined;

/** The offsets that were added to a tile's samples before they were rounded, from Park and Miller's generator. */
function ditherFrom(seed: number): () => number {
  let state = 1;
  randoms ??= new Float32Array(RANDOMS).map(() => {
    state = (16807 * state) % 2147483647;
    return state / 2147483647;
  });
  const all = randoms;
  let [run, next] = [seed, RANDOMS];
  return () => {
    if (next === RANDOMS) next = Math.floor(Math.fround(500 * all[run++ % RANDOMS]));
    return all[next++];
  };
}

interface TableRow {
  /** A column's number, or else that of the card of its name. */
  number(name: string): number;
  /** What a column of arrays points to, if it is there and not empty. No more than `most` bytes of it. */
  array(name: string, most: number): Promise<{ bytes: Uint8Array; type: SampleType } | undefined>;
}

function openTable(
  source: Source,
  unit: FitsUnit,
): { has(name: string): boolean; row(index: number): Promise<TableRow> } {
  const columns = new Map<string | undefined, { at: number; letter: string; element: string }>();
  let width = 0;
  for (let field = 1; field <= Math.min(999, numberIn(unit, 'TFIELDS', 0)); field++) {
    const [, repeat, letter, element] = /^(\d*)([A-Z])([A-Z]?)/.exec(unit.cards.get(`TFORM${field}`) ?? '') ?? [];
    columns.set(unit.cards.get(`TTYPE${field}`)?.toUpperCase(), { at: width, letter, element });
    width += Math.ceil(Number(repeat || 1) * WIDTHS[letter]);
  }
  const [stated, rows] = unit.sizes;
  if (width !== stated) throw damaged(source.name, 'the columns of its table of tiles do not fill a row');
  if (unit.offset + width * rows > source.size) throw truncated(source.name, 'its table of tiles ends early');
  const heap = unit.offset + numberIn(unit, 'THEAP', width * rows);
  let held: { first: number; bytes: Uint8Array } | undefined;

  async function row(index: number): Promise<TableRow> {
    const first = index - (index % ROWS_AT_ONCE);
    if (held?.first !== first) {
      const length = width * Math.min(ROWS_AT_ONCE, rows - first);
      held = { first, bytes: await readExactly(source, unit.offset + width * first, length) };
    }
    const own = held.bytes.subarray((index - first) * width);
    return {
      number(name) {
        const column = columns.get(name);
        if (!column) return numberIn(unit, name, Number.NaN);
        const { at, letter } = column;
        return Number(decodeSamples(NUMBERS[letter], own.subarray(at, at + WIDTHS[letter]), true)[0]);
      },
      async array(name, most) {
        const column = columns.get(name);
        if (!column) return undefined;
        const [view, type] = [viewOf(own.subarray(column.at)), NUMBERS[column.element]];
        const [count, offset] = [0, 1].map((i) =>
          column.letter === 'Q' ? Number(view.getBigUint64(8 * i)) : view.getUint32(4 * i),
        );
        if (count === 0) return undefined;
        return { type, bytes: await readExactly(source, heap + offset, Math.min(most, count * sampleBytes(type))) };
      },
    };
  }
  return { has: (name) => columns.has(name) || unit.cards.has(name), row };
}

/** Gives a tile's `count` stored numbers, of `type` unless the data show that they are integers of another width. */
type Unpack = (packed: Uint8Array, count: number, type: SampleType) => Samples | Promise<Samples>;

function numbersIn(bytes: Uint8Array, count: number, type: SampleType): Samples {
  return decodeSamples(type.startsWith('float') ? type : (TYPES[(8 * bytes.length) / count] ?? type), bytes, true);
}

const gunzipper =
  (file: string, isShuffled: boolean): Unpack =>
  async (packed, count, type) => {
    if (count > packed.length * DEFLATE_RATIO) throw truncated(file, 'the compressed data of a tile end early');
    // Older writers widened all integers to 32 bits.
    const bytes = await inflate(file, packed, count * Math.max(4, sampleBytes(type)) + 1);
    return numbersIn(isShuffled ? unshuffle(bytes, Math.floor(bytes.length / count)) : bytes, count, type);
  };

function unpackerOf(file: string, unit: FitsUnit): Unpack {
  const method = unit.cards.get('ZCMPTYPE') ?? '';
  if (method === 'GZIP_1' || method === 'GZIP_2') return gunzipper(file, method === 'GZIP_2');
  if (method === 'NOCOMPRESS') return numbersIn;
  if (method !== 'RICE_1' && method !== 'RICE_ONE')
    throw unsupported(file, `the FITS tile compression ${quote(method)}`, FUNPACK);
  function setting(name: string, otherwise: number): number {
    const index = [1, 2, 3].find((each) => unit.cards.get(`ZNAME${each}`)?.toUpperCase() === name);
    return numberIn(unit, `ZVAL${index}`, otherwise);
  }
  const [width, blockSize] = [setting('BYTEPIX', 4), setting('BLOCKSIZE', 32)];
  if (!isRiceWidth(width) || !Number.isInteger(blockSize) || blockSize > 2 ** 8)
    throw unsupported(file, `Rice's code with ${width} bytes a sample in blocks of ${blockSize}`, FUNPACK);
  return (packed, count) => unpackRice(packed, count, width, blockSize);
}

/** The tiles of an image of these `sizes`. Axes are in the file's order, the fastest first. */
export async function openTiles(
  given: Source,
  unit: FitsUnit,
  sizes: number[],
  stated: SampleType,
): Promise<ChunkedArray & { type: SampleType }> {
  const file = given.name;
  const unpack = unpackerOf(file, unit);
  // Reading goes back and forth between the table and its heap.
  const table = openTable(given.streamed ? await inMemory(given) : given, unit);
  if (table.has('NULL_PIXEL_MASK')) throw unsupported(file, 'a compressed FITS image with a mask of blanks', FUNPACK);
  const chunk = sizes.map((size, axis) => Math.min(size, numberIn(unit, `ZTILE${axis + 1}`, axis === 0 ? size : 1)));
  checkSizes(file, chunk);
  const counts = sizes.map((size, axis) => Math.ceil(size / chunk[axis]));
  if (countOf(counts) !== unit.sizes[1])
    throw damaged(file, `its table has ${unit.sizes[1]} rows for ${countOf(counts)} tiles`);
  const dithering = unit.cards.get('ZQUANTIZ') ?? 'NO_DITHER';
  const isQuantised = table.has('ZSCALE') && dithering !== 'NONE';
  if (isQuantised && !/^(NO_DITHER|SUBTRACTIVE_DITHER_[12])$/.test(dithering))
    throw unsupported(file, `the FITS quantisation ${quote(dithering)}`, FUNPACK);
  const type = isQuantised && stated !== 'float32' ? 'float64' : stated;
  checkChunkFits(file, chunk, type);

  function restore(stored: Samples, row: TableRow, index: number): Samples {
    const [scale, zero, blank] = [row.number('ZSCALE'), row.number('ZZERO') || 0, row.number('ZBLANK')];
    const seed = Math.abs(index + Math.trunc(numberIn(unit, 'ZDITHER0', 1)) - 1);
    const dither = dithering === 'NO_DITHER' ? undefined : ditherFrom(seed);
    const exactZero = dithering.endsWith('2') ? ZERO : Number.NaN;
    const samples = allocateUnshared(type, stored.length);
    for (let i = 0; i < samples.length; i++) {
      const level = Number(stored[i]);
      const value = (dither ? level - dither() + 0.5 : level) * scale + zero;
      samples[i] = level === blank ? Number.NaN : level === exactZero ? 0 : value;
    }
    return samples;
  }

  async function decode(index: number, count: number): Promise<Samples | undefined> {
    const row = await table.row(index);
    // Rice's code can make noise somewhat longer.
    const most = 2 * count * Math.max(4, sampleBytes(type)) + 2 ** 10;
    const packed = await row.array('COMPRESSED_DATA', most);
    if (packed) {
      // A scale of 0 is how some writers say that the floats were kept as they are.
      const isScaled = isQuantised && row.number('ZSCALE') !== 0;
      const stored = await unpack(packed.bytes, count, isScaled ? 'int32' : stated);
      return isScaled ? restore(stored, row, index) : stored;
    }
    // A tile that cannot be quantised is kept exactly.
    const gzipped = await row.array('GZIP_COMPRESSED_DATA', most);
    if (gzipped) return gunzipper(file, false)(gzipped.bytes, count, stated);
    const plain = await row.array('UNCOMPRESSED_DATA', most);
    return plain && decodeSamples(plain.type, plain.bytes, true);
  }

  const places = stridesOf(counts, true);
  let latest: { index: number; samples: Samples } | undefined;
  return {
    type,
    chunk,
    async readChunk(spans) {
      const place = spans.map(({ start }, axis) => Math.floor(start / chunk[axis]));
      const index = place.reduce((sum, at, axis) => sum + at * places[axis], 0);
      // Tiles at the edge are cut to the image.
      const own = place.map((at, axis) => Math.min(chunk[axis], sizes[axis] - at * chunk[axis]));
      const samples = latest?.index === index ? latest.samples : await decode(index, countOf(own));
      if (samples?.length !== countOf(own)) throw damaged(file, `its tile ${index + 1} is cut short or corrupt`);
      latest = { index, samples };
      const strides = stridesOf(own, true);
      return {
        samples:
          type === 'int64' && typeof samples[0] === 'number'
            ? BigInt64Array.from(samples as Int32Array, BigInt)
            : samples,
        first: spans.reduce((sum, { start }, axis) => sum + (start % chunk[axis]) * strides[axis], 0),
        strides: spans.map(({ step }, axis) => step * strides[axis]),
      };
    },
  };
}
