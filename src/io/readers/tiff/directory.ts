import { damaged } from '../../reader.ts';
import { readExactly, viewOf } from '../../sources/source.ts';
import { decodeText } from '../../text.ts';
import type { Source } from '../../types.ts';

const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  channels: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  resolutionUnit: 296,
  predictor: 317,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileBytes: 325,
  extraChannels: 338,
  sampleFormat: 339,
  jpegTables: 347,
  depth: 32997,
  pixelScale: 33550,
  tiePoints: 33922,
  zeissSem: 34118,
  transformation: 34264,
  lsm: 34412,
  feiSfeg: 34680,
  feiHelios: 34682,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoText: 34737,
  gdalMetadata: 42112,
  noData: 42113,
  gatanUnitX: 65003,
  gatanUnitY: 65004,
  gatanUnitZ: 65005,
  gatanOriginX: 65006,
  gatanOriginY: 65007,
  gatanOriginZ: 65008,
  gatanStepX: 65009,
  gatanStepY: 65010,
  gatanStepZ: 65011,
};
type Tag = keyof typeof TAGS;

const TAG_NAMES = new Map(Object.entries(TAGS).map(([name, code]) => [code, name as Tag]));

/** The bytes that a value takes, by field type. */
const WIDTHS: Record<number, number> = {
  1: 1,
  2: 1,
  3: 2,
  4: 4,
  5: 8,
  7: 1,
  8: 2,
  9: 4,
  12: 8,
  13: 4,
  16: 8,
  17: 8,
  18: 8,
};
const [RATIONAL, DOUBLE] = [5, 12];
/** More than the tiles of any page. */
const MOST_NUMBERS = 2 ** 22;

/** The tags of one page. Long values are read only when they are asked for. */
export interface Directory {
  source: Source;
  little: boolean;
  has(tag: Tag): boolean;
  isDouble(tag: Tag): boolean;
  /** No more than the `most` first values are read. */
  bytes(tag: Tag, most?: number): Promise<Uint8Array>;
  text(tag: Tag, most?: number): Promise<string>;
  numbers(tag: Tag, most?: number): Promise<number[]>;
  number(tag: Tag, otherwise?: number): Promise<number>;
}

interface Entry {
  type: number;
  count: number;
  /** The value itself where it fits in the entry, otherwise its place in the file. */
  value: Uint8Array | number;
}

function unsigned(bytes: Uint8Array, at: number, width: number, little: boolean): number {
  let value = 0;
  for (let i = 0; i < width; i++) value = value * 256 + bytes[at + (little ? width - 1 - i : i)];
  return value;
}

function makeDirectory(source: Source, entries: Map<Tag, Entry>, little: boolean): Directory {
  async function bytes(tag: Tag, most = Infinity): Promise<Uint8Array> {
    const { type, count, value } = entries.get(tag) ?? { type: 1, count: 0, value: new Uint8Array() };
    const length = Math.min(count, most) * WIDTHS[type];
    return typeof value === 'number' ? readExactly(source, value, length) : value.subarray(0, length);
  }
  async function numbers(tag: Tag, most = MOST_NUMBERS): Promise<number[]> {
    const { type = 1 } = entries.get(tag) ?? {};
    const stored = await bytes(tag, Math.min(most, MOST_NUMBERS));
    return Array.from({ length: stored.length / WIDTHS[type] }, (_, i) => {
      if (type === DOUBLE) return viewOf(stored).getFloat64(8 * i, little);
      if (type === RATIONAL) return unsigned(stored, 8 * i, 4, little) / unsigned(stored, 8 * i + 4, 4, little);
      return unsigned(stored, WIDTHS[type] * i, WIDTHS[type], little);
    });
  }
  return {
    source,
    little,
    has: (tag) => entries.has(tag),
    isDouble: (tag) => entries.get(tag)?.type === DOUBLE,
    bytes,
    text: async (tag, most) =>
      decodeText(await bytes(tag, most))
        .replaceAll('\0', '')
        .trim(),
    numbers,
    number: async (tag, otherwise = 0) => (await numbers(tag, 1))[0] ?? otherwise,
  };
}

/** The directories of a TIFF or BigTIFF file, in order, or the `most` first of them. */
export async function readDirectories(source: Source, most = Infinity): Promise<Directory[]> {
  const lead = await readExactly(source, 0, 16);
  const little = lead[0] === 0x49;
  const [word, countBytes] = viewOf(lead).getUint16(2, little) === 43 ? [8, 8] : [4, 2];
  const entryBytes = 4 + 2 * word;
  const seen = new Set<number>();
  const directories: Directory[] = [];
  let room = source.size;
  for (let at = unsigned(lead, word, word, little); at !== 0 && directories.length < most; ) {
    if (seen.has(at)) throw damaged(source.name, 'its pages run in a circle');
    seen.add(at);
    const end = entryBytes * unsigned(await readExactly(source, at, countBytes), 0, countBytes, little);
    const table = await readExactly(source, at + countBytes, end + word);
    room -= countBytes + table.length;
    if (room < 0) throw damaged(source.name, 'its pages lie on top of one another');
    const entries = new Map<Tag, Entry>();
    for (let entry = 0; entry < end; entry += entryBytes) {
      const tag = TAG_NAMES.get(unsigned(table, entry, 2, little));
      const type = unsigned(table, entry + 2, 2, little);
      if (!tag || !WIDTHS[type] || entries.has(tag)) continue;
      const count = unsigned(table, entry + 4, word, little);
      const [start, length] = [entry + 4 + word, count * WIDTHS[type]];
      const value = length <= word ? table.subarray(start, start + length) : unsigned(table, start, word, little);
      entries.set(tag, { type, count, value });
    }
    if (entries.size === 0) throw damaged(source.name, `its page ${directories.length + 1} is empty`);
    directories.push(makeDirectory(source, entries, little));
    at = unsigned(table, end, word, little);
  }
  if (directories.length === 0) throw damaged(source.name, 'it has no pages');
  return directories;
}
