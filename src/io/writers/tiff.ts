// A stack as ImageJ writes it: the first directory, every slice end to end, and then the other directories.
import { centreOffset, GEO_KEYS } from '../../field/coordinates/geo-keys.ts';
import { isGeographic } from '../../field/coordinates/globe.ts';
import type { GridDescription } from '../../field/field.ts';
import { signedSteps } from '../../field/grid/lattice.ts';
import type { GeoTiffHeader } from '../../field/header.ts';
import { bytesOf, type SampleType, sampleBytes } from '../../field/samples.ts';
import { perAxis, scaled } from '../arrays/geometry.ts';
import { unitNamed } from '../arrays/units.ts';
import { viewOf } from '../sources/source.ts';
import { evenTimes, frameCount, type TimeAxis } from './frames.ts';
import { encodeText } from './parts.ts';
import type { FileLayout, SampleRuns } from './runs.ts';

const LARGEST_LONG = 2 ** 32 - 1;
const SAMPLE_FORMATS: Record<string, number> = { u: 1, i: 2, f: 3 };
const IMAGEJ_TYPES: SampleType[] = ['uint8', 'int16', 'uint16', 'int32', 'uint32', 'float32'];

interface Value {
  type: number;
  count: number;
  bytes: Uint8Array;
}

/** By tag. An object lists such keys in rising order, as a directory must. */
type Tags = Record<number, Value | undefined>;

const value = (type: number, numbers: ArrayBufferView & { length: number }, count = numbers.length): Value => ({
  type,
  count,
  bytes: bytesOf(numbers),
});
const text = (words: string): Value => value(2, encodeText(`${words}\0`));
const shorts = (numbers: readonly number[]): Value => value(3, Uint16Array.from(numbers));
const long = (number: number): Value => value(4, Uint32Array.of(number));
const doubles = (numbers: readonly number[]): Value => value(12, Float64Array.from(numbers));
const long8 = (number: number): Value => value(16, BigUint64Array.of(BigInt(number)));

/** The last of a number's continued fractions whose two parts each fit 32 bits. */
function fractionOf(number: number): number[] {
  let [before, best] = [
    [0, 1],
    [1, 0],
  ];
  for (let rest = number; best[0] / best[1] !== number; rest = 1 / (rest % 1)) {
    const next = best.map((part, i) => Math.floor(rest) * part + before[i]);
    if (!(Math.max(...next) <= LARGEST_LONG)) break;
    [before, best] = [best, next];
  }
  return best.includes(0) ? [1, 1] : best;
}

const holdsStep = (step: number): boolean => step > 1 / LARGEST_LONG && step < LARGEST_LONG;

function hyperstackLines(slices: number, frames: TimeAxis): string[] {
  const { step, since } = evenTimes(frames);
  const count = frames.times.length;
  const lines = [`images=${slices * count}`, `slices=${slices}`, `frames=${count}`, 'hyperstack=true'];
  // ImageJ takes an interval to be in seconds.
  return since ? [...lines, `finterval=${step}`] : lines;
}

function imageJTags(grid: GridDescription, frames?: TimeAxis): Tags {
  const { dims, spacing, origin } = grid;
  const unit = unitNamed(grid.unit)
    ?.replace(/^um$/, 'micron')
    .replace(/^in$/, 'inch')
    .replace(/[^ -~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`);
  // ImageJ's coordinates rise along each axis, from an origin that it counts in samples.
  const rises = signedSteps(grid)?.every((step) => step > 0);
  const lines = [
    'ImageJ=1.11a',
    ...(frames ? hyperstackLines(dims[2], frames) : dims[2] > 1 ? [`images=${dims[2]}`, `slices=${dims[2]}`] : []),
    ...(unit ? [`unit=${unit}`] : []),
    `spacing=${spacing[2]}`,
    ...origin.flatMap((at, axis) => (rises && at !== 0 ? `${'xyz'[axis]}origin=${-at / spacing[axis]}` : [])),
  ];
  const resolution = (axis: number): Value => value(5, Uint32Array.from(fractionOf(1 / spacing[axis])), 1);
  return { 270: text(`${lines.join('\n')}\n`), 282: resolution(0), 283: resolution(1), 296: shorts([1]) };
}

/** Longitude and latitude on WGS 84, in pixels that are areas. */
const ON_GLOBE: GeoTiffHeader = {
  format: 'geotiff',
  keys: [1, 1, 0, 3, GEO_KEYS.model, 0, 1, 2, GEO_KEYS.raster, 0, 1, 1, GEO_KEYS.geographicSystem, 0, 1, 4326],
};

const mapOf = (grid: GridDescription): GeoTiffHeader | undefined =>
  grid.header?.format === 'geotiff' ? grid.header : isGeographic(grid) ? ON_GLOBE : undefined;

function geoTags(grid: GridDescription, header: GeoTiffHeader): Tags {
  const { dims, spacing, direction } = grid;
  const west = Math.min(grid.origin[0], grid.origin[0] + (dims[0] - 1) * spacing[0] * direction[0][0]);
  // Maps run from -180 to 180, and GDAL moves a NetCDF grid that lies wholly beyond that.
  const origin = grid.origin.with(0, grid.origin[0] - (header === ON_GLOBE && west > 180 ? 360 : 0));
  const [across, down] = perAxis((axis) => scaled(direction[axis], spacing[axis]));
  const toCorner = centreOffset(header);
  const [x, y] = perAxis((c) => origin[c] - toCorner * (across[c] + down[c]));
  const isNorthUp = across[0] > 0 && down[1] < 0 && across[1] === 0 && down[0] === 0;
  return {
    ...(isNorthUp
      ? { 33550: doubles([across[0], -down[1], 0]), 33922: doubles([0, 0, 0, x, y, 0]) }
      : { 34264: doubles([across[0], down[0], 0, x, across[1], down[1], 0, y, 0, 0, 0, 0, 0, 0, 0, 1]) }),
    34735: header.keys.length > 0 ? shorts(header.keys) : undefined,
    34736: header.doubles?.length ? doubles(header.doubles) : undefined,
    34737: header.text ? text(header.text) : undefined,
  };
}

/** A directory that starts at byte `at`, followed by the values that are too long for it. `word` is 8 in a BigTIFF. */
function encodeDirectory(tags: Tags, word: number, at = 0, next = 0): Uint8Array {
  const entries = Object.entries(tags).filter((pair): pair is [string, Value] => pair[1] !== undefined);
  const roomFor = ({ bytes }: Value): number => (bytes.length > word ? 8 * Math.ceil(bytes.length / 8) : 0);
  const [countBytes, entryBytes] = [word === 8 ? 8 : 2, 4 + 2 * word];
  const tableEnd = countBytes + entries.length * entryBytes;
  let free = 8 * Math.ceil((tableEnd + word) / 8);
  const directory = new Uint8Array(entries.reduce((size, [, entry]) => size + roomFor(entry), free));
  const putWord = (where: number, number: number): void =>
    directory.set((word === 8 ? long8 : long)(number).bytes, where);
  viewOf(directory).setUint16(0, entries.length, true);
  for (const [index, [tag, entry]] of entries.entries()) {
    const start = countBytes + index * entryBytes;
    directory.set(shorts([Number(tag), entry.type]).bytes, start);
    putWord(start + 4, entry.count);
    if (roomFor(entry)) putWord(start + 4 + word, at + free);
    directory.set(entry.bytes, roomFor(entry) ? free : start + 4 + word);
    free += roomFor(entry);
  }
  putWord(tableEnd, next);
  return directory;
}

export function tiffCaveats(grid: GridDescription, type: SampleType): string[] {
  if (mapOf(grid)) return [];
  if (grid.header?.format === 'cf' && grid.header.mapping)
    return ["it does not keep the map's projection. Write .nc to keep that"];
  const caveats = IMAGEJ_TYPES.includes(type)
    ? []
    : [`the field's own values are ${type}, which tifffile reads and ImageJ does not`];
  if (!signedSteps(grid)?.every((step) => step > 0))
    caveats.push('it keeps the spacing, but not where turned or flipped axes lie. Write .nrrd to keep that');
  if (!grid.spacing.slice(0, 2).every(holdsStep))
    caveats.push('TIFF cannot hold a spacing of this size. Write .nrrd, or give --spacing in another unit');
  return caveats;
}

/** A page for each slice of each frame; a BigTIFF from 4 GiB. `noData` is the value that stands for a missing sample. */
export function* encodeTiff(
  grid: GridDescription,
  samples: SampleRuns,
  noData?: number | bigint,
  frames?: TimeAxis,
): FileLayout {
  const { dims } = grid;
  const sliceBytes = dims[0] * dims[1] * sampleBytes(samples.type);
  const map = mapOf(grid);
  const pages = dims[2] * frameCount(frames);
  const ofStack = (!map || dims[2] > 1 || frames) && imageJTags(grid, frames);
  // GDAL takes each page as a map of its own.
  const ofPage: Tags = {
    ...(map && geoTags(grid, map)),
    42113: noData === undefined ? undefined : text(String(noData)),
  };

  function layOut(word: number): { end: number; padding: number; directory(z: number): Uint8Array } {
    const tagsOf = (z: number, offset: number): Tags => ({
      256: long(dims[0]),
      257: long(dims[1]),
      258: shorts([8 * sampleBytes(samples.type)]),
      // Not compressed; black is 0.
      259: shorts([1]),
      262: shorts([1]),
      273: (word === 8 ? long8 : long)(offset),
      277: shorts([1]),
      278: long(dims[1]),
      279: (word === 8 ? long8 : long)(sliceBytes),
      339: shorts([SAMPLE_FORMATS[samples.type[0]]]),
      ...(z === 0 && ofStack),
      ...((z === 0 || map) && ofPage),
    });
    const [first, other] = [0, 1].map((z) => encodeDirectory(tagsOf(z, 0), word).length);
    const data = 2 * word + first;
    const padding = (sliceBytes * pages) % 2;
    const startOf = (z: number): number => (z === 0 ? 2 * word : data + sliceBytes * pages + padding + (z - 1) * other);
    const directory = (z: number): Uint8Array =>
      encodeDirectory(tagsOf(z, data + z * sliceBytes), word, startOf(z), z + 1 < pages ? startOf(z + 1) : 0);
    return { end: startOf(pages), padding, directory };
  }

  const isBig = layOut(4).end > LARGEST_LONG;
  const { directory, padding } = layOut(isBig ? 8 : 4);
  yield shorts(isBig ? [0x4949, 43, 8, 0, 16, 0, 0, 0] : [0x4949, 42, 8, 0]).bytes;
  yield* [directory(0), samples, new Uint8Array(padding)];
  for (let z = 1; z < pages; z++) yield directory(z);
}
