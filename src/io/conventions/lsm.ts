// Zeiss's confocal LSM: a TIFF with a thumbnail after each slice, a record of sizes in a tag, and some tags bent.
import type { Axis } from '../arrays/axes.ts';
import { checkSizes } from '../arrays/crop.ts';
import { damaged, unsupported } from '../reader.ts';
import type { Directory } from '../readers/tiff/directory.ts';
import { UNCOMPRESSED } from '../readers/tiff/page.ts';
import { inMicrometres, mainPages, slicesOf, type TiffSeries } from '../readers/tiff/series.ts';
import { viewOf } from '../sources/source.ts';
import { decodeText } from '../text.ts';
import type { Source } from '../types.ts';

/** Where the record has each number. */
const AT = { size: 4, x: 8, y: 12, z: 16, t: 24, steps: 40, scan: 88, colours: 108, positions: 264, tiles: 268 };
const RECORD = 272;
/** By their numbers: the scans whose pages are not images. */
const OTHER_SCANS: Record<number, string> = {
  2: 'line scan',
  5: 'series of regions',
  7: 'spline scan',
  8: 'spline plane',
  9: 'series of spline planes',
  10: 'point scan',
};
const GREY = 1;
const CONVERT = 'Export it as OME-TIFF, from ZEN or with bfconvert';

/** The directory as TIFF would have it. */
function straightened(directory: Directory): Directory {
  const { source } = directory;
  const numbers: Directory['numbers'] = async (tag, most) => {
    // Channels pass for red, green and blue.
    if (tag === 'photometric') return [GREY];
    if (tag === 'extraChannels') return [];
    const stated = await directory.numbers(tag, tag === 'bits' ? undefined : most);
    if (tag === 'bits' && stated.length === 2 && stated[0] !== stated[1]) {
      // Two would fit into their entry, but lie elsewhere as more do.
      const at = stated[0] + 2 ** 16 * stated[1];
      const bytes = await source.read(at, at + 4);
      if (bytes.length === 4 && bytes[1] + bytes[3] === 0 && bytes[0] > 0) return [bytes[0], bytes[2]];
    }
    if (tag !== 'stripBytes' || (await directory.number('compression', UNCOMPRESSED)) === UNCOMPRESSED) return stated;
    // These are the sizes before LZW, which can add a half.
    const offsets = await directory.numbers('stripOffsets', most);
    return stated.map((size, strip) => Math.max(1, Math.min(2 * size + 4, source.size - offsets[strip])));
  };
  return { ...directory, numbers, number: async (tag, otherwise = 0) => (await numbers(tag, 1))[0] ?? otherwise };
}

/** Each name follows its length, and ends in a zero. */
async function channelNames(source: Source, at: number): Promise<string[]> {
  const block = at > 0 ? await source.read(at, at + 2 ** 14) : new Uint8Array();
  if (block.length < 24) return [];
  const view = viewOf(block);
  const [size, count, first] = [0, 8, 16].map((field) => view.getUint32(field, true));
  const names: string[] = [];
  for (let from = first; names.length < count && from + 4 < Math.min(size, block.length); ) {
    const end = from + 4 + view.getUint32(from, true);
    names.push(decodeText(block.subarray(from + 4, end)).split('\0')[0]);
    from = end;
  }
  return names;
}

/** A series for each position of the stage and each tile of a mosaic. */
export async function lsmSeries(directories: Directory[]): Promise<TiffSeries[]> {
  const { source } = directories[0];
  const file = source.name;
  // Its offsets then wrap around.
  if (source.size > 2 ** 32) throw unsupported(file, 'an LSM file of over 4 GiB', CONVERT);
  const bytes = new Uint8Array(RECORD);
  bytes.set((await directories[0].bytes('lsm', RECORD)).subarray(0, RECORD));
  const record = viewOf(bytes);
  // Older records are shorter.
  const stated = (at: number): number => (at < record.getUint32(AT.size, true) ? record.getUint32(at, true) : 0);
  const scan = OTHER_SCANS[record.getUint16(AT.scan, true)];
  if (scan) throw unsupported(file, `an LSM ${scan}`, CONVERT);

  const pages = await mainPages(directories.map(straightened));
  const [z, t, positions, tiles] = [AT.z, AT.t, AT.positions, AT.tiles].map((at) => stated(at) || 1);
  checkSizes(file, [z, t, positions, tiles]);
  if (pages[0].width !== stated(AT.x) || pages[0].height !== stated(AT.y))
    throw unsupported(file, 'an LSM scan whose pages are not its planes of x and y', CONVERT);
  const promised = z * t * positions * tiles;
  if (pages.length !== promised)
    throw damaged(file, `it has ${pages.length} images, but its LSM record gives ${promised}`);

  const [columns, rows, depth] = [0, 8, 16].map((at) => inMicrometres(record.getFloat64(AT.steps + at, true)));
  const outer: Axis[] = [
    { size: t, kind: 't' },
    { ...depth, size: z, kind: 'z' },
  ];
  const samples = { kind: 'c', names: await channelNames(source, stated(AT.colours)) } as const;
  return Array.from({ length: positions * tiles }, (_, index) => ({
    ...slicesOf(pages.slice(index * z * t, (index + 1) * z * t)),
    ...{ name: `Position ${index + 1}`, outer, columns, rows, samples },
  }));
}
