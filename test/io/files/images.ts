import { deflateSync } from 'node:zlib';
import { DIMS, fromBits, join, pack, packRuns, toBits } from './field.ts';
import { zstd } from './packed.ts';

function lzw(bytes) {
  let [table, string, bits] = [new Map(), '', toBits(256, 9)];
  const write = (code) => {
    bits += toBits(code, 32 - Math.clz32(258 + table.size));
  };
  const codeOf = (text) => table.get(text) ?? text.charCodeAt(0);
  for (const character of bytes.toString('latin1')) {
    if (string === '' || table.has(string + character)) string += character;
    else {
      write(codeOf(string));
      table.set(string + character, 258 + table.size);
      if (258 + table.size === 4094) {
        write(256);
        table = new Map();
      }
      string = character;
    }
  }
  write(codeOf(string));
  return fromBits(bits);
}

export const TIFF_COMPRESSIONS = {
  none: [1, (bytes) => bytes],
  LZW: [5, lzw],
  deflate: [8, deflateSync],
  PackBits: [32773, packRuns],
  Zstandard: [50000, zstd],
};

/**
 * A page for each list of values, in strips of `rows` rows or in tiles of `tile` pixels a side. `tags` are by code, or a function
 * of the page's number and its pieces.
 */
export function tiff(pages, options = {}) {
  const {
    width = DIMS[0],
    type = 'uint16',
    channels = 1,
    rows = 2,
    tile,
    predictor,
    bigEndian,
    big,
    tags = {},
  } = options;
  const [code, compress] = options.compression ?? TIFF_COMPRESSIONS.none;
  const numbers = (numberType, ...list) => pack(numberType, list, bigEndian);
  const [word, wordBytes] = big ? ['uint64', 8] : ['uint32', 4];
  let bytes = join(
    bigEndian ? 'MM' : 'II',
    big ? numbers('uint16', 43, 8, 0) : numbers('uint16', 42),
    numbers(word, 0),
  );
  let link = bytes.length - wordBytes;
  const append = (...parts) => {
    const at = bytes.length;
    bytes = join(bytes, ...parts);
    return at;
  };
  for (const [page, values] of pages.entries()) {
    const height = values.length / width / channels;
    const pieces = [];
    for (let top = 0; top < height; top += tile ?? rows) {
      for (let left = 0; left < width; left += tile ?? width) {
        const row = (tile ?? width) * channels;
        const at = (i) => values[((top + Math.floor(i / row)) * width + left) * channels + (i % row)] ?? 0;
        const length = row * (tile ?? Math.min(rows, height - top));
        const stored = Array.from(
          { length },
          (_, i) => at(i) - (predictor && i % row >= channels ? at(i - channels) : 0),
        );
        pieces.push(compress(pack(type, stored, bigEndian)));
      }
    }
    const [offsets, counts] = [pieces.map((piece) => append(piece)), pieces.map(({ length }) => length)];
    const entries = Object.entries({
      256: [width],
      257: [height],
      258: [Number(type.replace(/\D/g, ''))],
      259: [code],
      262: [1],
      277: [channels],
      317: [predictor ? 2 : 1],
      339: [' uif'.indexOf(type[0])],
      ...(tile ? { 322: [tile], 323: [tile], 324: offsets, 325: counts } : { 273: offsets, 278: [rows], 279: counts }),
      ...(typeof tags === 'function' ? tags(page, { offsets, counts }) : tags),
    }).map(([tag, value]) => {
      const isText = typeof value === 'string';
      const isDouble = value instanceof Float64Array;
      const data = isText ? join(value, [0]) : pack(isDouble ? 'float64' : 'uint32', value, bigEndian);
      const field = data.length > wordBytes ? numbers(word, append(data)) : Buffer.concat([data], wordBytes);
      const [fieldType, size] = isText ? [2, 1] : isDouble ? [12, 8] : ['282', '283'].includes(tag) ? [5, 8] : [4, 4];
      return join(numbers('uint16', tag, fieldType), numbers(word, data.length / size), field);
    });
    const directory = append(numbers(big ? word : 'uint16', entries.length), ...entries, numbers(word, 0));
    bytes.set(numbers(word, directory), link);
    link = bytes.length - wordBytes;
  }
  return bytes;
}

/** Which of Adam7's passes each pixel of an 8 by 8 block is in. */
const PASSES = '16462646 77777777 56565656 77777777 36463646 77777777 56565656 77777777'.split(' ');

/** A PNG of one channel whose rows take each filter in turn. Its chunks have no checksums. */
export function png(values, { width = DIMS[0], height = values.length / width, depth = 8, interlaced, palette } = {}) {
  const chunk = (name, data) => join(pack('uint32', [data.length], true), name, data, [0, 0, 0, 0]);
  const rows = [];
  for (const pass of interlaced ? '1234567' : '1') {
    let above = [];
    for (let y = 0; y * width < values.length; y++) {
      const row = values
        .slice(y * width, (y + 1) * width)
        .filter((_, x) => !interlaced || PASSES[y % 8][x % 8] === pass);
      if (row.length === 0) continue;
      const bytes = [...fromBits(row.map((value) => toBits(value, depth)).join(''))];
      const [filter, back] = [rows.length % 5, Math.ceil(depth / 8)];
      const filtered = bytes.map((byte, i) => {
        const [a = 0, b = 0, c = 0] = [bytes[i - back], above[i], above[i - back]];
        const [nearest] = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q));
        return byte - [0, a, b, (a + b) >> 1, nearest][filter];
      });
      rows.push([filter, ...filtered]);
      above = bytes;
    }
  }
  const header = join(pack('uint32', [width, height], true), [depth, palette ? 3 : 0, 0, 0, interlaced ? 1 : 0]);
  const data = deflateSync(join(...rows));
  const chunks = [chunk('IDAT', data.subarray(0, 5)), chunk('IDAT', data.subarray(5)), chunk('IEND', [])];
  return join([0x89], 'PNG\r\n\x1a\n', chunk('IHDR', header), palette ? chunk('PLTE', palette) : [], ...chunks);
}
