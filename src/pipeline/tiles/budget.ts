// What fits in a given memory. The figures allow for white noise, in which two vertices of seven can be nodes.
import { needsShape } from '../../features/columns/needs.ts';
import { InputError } from '../../field/errors.ts';
import type { Vec3 } from '../../field/field.ts';
import { SHRINK_ADVICE } from '../../field/limits.ts';
import { type SampleType, sampleBytes } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { printBytes } from '../options/building.ts';
import type { Settings } from '../settings.ts';
import { groupTiles, largestMerge, sidesFor } from './tiling.ts';

/** What a job goes by when none is given. */
export const USUAL_MEMORY = 2 ** 32;

/** Optimised code, arena for reading and writing, and garbage that is yet to be collected. */
const BYTES_ANYWAY = 48 * 2 ** 20;
/** The part of that which a step can borrow where its estimate was low. */
const MARGIN = BYTES_ANYWAY / 2;
const BYTES_FOR_THREAD = 12 * 2 ** 20;
const BYTES_FOR_OUTPUTS = 8;
/** Larger tiles are no faster. */
const LARGEST_TILE = 2 ** 24;
const SMALLEST_TILE = 2 ** 15;
/** Each has several files in one folder. At their largest they hold 2⁴⁶ samples. */
const MOST_TILES = 2 ** 22;
/** For each arc of a tile's tree: in the engine, and while it is reduced. */
const BYTES_FOR_TILE_ARC = 95;
/** An arc, which may outlive the tile too. */
const BYTES_FOR_CROWDED_SAMPLE = 130;
/** For each vertex of the graphs that are merged. */
const BYTES_FOR_MARK = 180;
const BYTES_FOR_SEED = 110;
/** The small tree with its ranking and its sums. */
const BYTES_FOR_BRANCH = 1200;
/** For the borders of a branch's two atoms, and for their statistics in one measured channel. */
const [BYTES_FOR_SHAPE, BYTES_FOR_CHANNEL] = [2000, 112];

export interface TileLayout {
  sides: Vec3;
  /** Along how many axes a group is halved. Fewer make smaller merges, and more of them. */
  cuts: number;
  /** A group of up to so many tiles is merged in one step. The plans of older work folders have none. */
  atOnce?: number;
  /** The bytes that a merge or the final tree may take. */
  room: number;
  /** What each branch of the final tree takes of that. */
  branchBytes: number;
  /** The most arcs that there is room for in a tile's tree. */
  mostArcs: number;
}

const overhead = (threads: number): number => BYTES_ANYWAY + BYTES_FOR_THREAD * threads;

/** More threads would leave tiles too small to share out, and would outgrow what is allowed for each. */
export const threadsWithin = (memory = Infinity): number => Math.max(1, Math.floor(memory / 2 ** 25 - 0.5));

const bytesBesideNodes = (type: SampleType, { regions, smooth, method }: Settings): number =>
  5 +
  sampleBytes(type) +
  (smooth ? 16 : 0) +
  (regions === 'basins' ? (smooth ? 30 : 22) : 0) +
  (method === 'direct' ? 40 : 0);

const bytesForNoise = ({ connectivity }: Settings): number => (connectivity === 'faces' ? 44 : 28);

/** While one tile is built, another's samples and labels are held. */
const bytesOnlyTiled = (type: SampleType, { smooth, regions }: Settings): number =>
  4 + sampleBytes(type) + (smooth ? 12 : 0) + (regions === 'basins' ? 4 : 0);

/** What only a field that is held whole has for each sample. A measured channel may be of any type. */
const bytesOnlyWhole = ({ distance, fillHoles, smoothDistance, measure = [] }: Settings): number =>
  BYTES_FOR_OUTPUTS + (distance ? 8 : 0) + (fillHoles ? 1 : 0) + (smoothDistance ? 12 : 0) + 8 * measure.length;

/** Whether a grid is sure to fit when it is held whole, with its outputs. */
export const fitsWhole = (dims: Vec3, type: SampleType, settings: Settings, threads: number, memory: number): boolean =>
  overhead(threads) +
    countOf(dims) * (bytesBesideNodes(type, settings) + bytesForNoise(settings) + bytesOnlyWhole(settings)) <=
  memory;

/** What a field with so many arcs takes when it is held whole. Each costs more if it outlives the engine. */
export function memoryForWhole(samples: number, type: SampleType, arcs: number, settings: Settings, threads: number) {
  const { persistence, keep } = settings;
  const bytesForArc = persistence || keep ? 90 : 330;
  const own = bytesOnlyWhole(settings) + bytesBesideNodes(type, settings);
  return overhead(threads) + samples * own + arcs * bytesForArc;
}

/** What a whole field holds once it has a tree of so many arcs, and that is ranked. The garbage is gone by then. */
export const memoryAfterWhole = (
  samples: number,
  type: SampleType,
  arcs: number,
  settings: Settings,
  threads: number,
): number =>
  memoryForWhole(samples, type, arcs, { ...settings, persistence: undefined, keep: undefined }, threads) - MARGIN;

/** The same for the small tree of a field that is taken in tiles. */
export const memoryAfterTiles = (arcs: number, settings: Settings, threads: number): number =>
  overhead(threads) - MARGIN + (arcs * bytesForBranch(settings)) / 2;

/** What the engine may grow to for one tile. */
export const engineRoom = ({ room }: TileLayout): number => room + MARGIN;

/** The same for a field of so many bytes that is held whole. */
export const engineRoomForWhole = (memory: number, bytes: number): number => Math.max(MARGIN, memory - MARGIN - bytes);

export const mostBranches = ({ room, branchBytes }: TileLayout): number => Math.floor(room / branchBytes);

const bytesForBranch = (settings: Settings): number =>
  BYTES_FOR_BRANCH + (needsShape(settings) ? BYTES_FOR_SHAPE : 0) + BYTES_FOR_CHANNEL * (settings.measure?.length ?? 0);

export const memoryToMerge = (marks: number, seeds: number): number => BYTES_FOR_MARK * marks + BYTES_FOR_SEED * seeds;

/** `reach` is the smoothing's. With `isCrowded`, the tiles allow for an arc at every sample, which no field exceeds. */
export function layOut(
  name: string,
  dims: Vec3,
  type: SampleType,
  reach: Vec3,
  settings: Settings,
  threads: number,
  isCrowded = false,
) {
  const { memory = USUAL_MEMORY, connectivity, regions } = settings;
  const room = memory - overhead(threads);
  const beside = bytesBesideNodes(type, settings) + bytesOnlyTiled(type, settings);
  const bytes = beside + (isCrowded ? BYTES_FOR_CROWDED_SAMPLE : bytesForNoise(settings));
  const least = Math.max(SMALLEST_TILE, countOf(dims.map((size, axis) => Math.min(size, 2 + 3 * reach[axis]))));
  if (room < least * bytes) {
    const needed = printBytes(2 ** 20 * Math.ceil((overhead(threads) + least * bytes) / 2 ** 20));
    const fewer = threads > 1 ? ', or fewer --threads' : '';
    const cause = `it cannot be taken block by block in ${printBytes(memory)} of memory`;
    throw new InputError(name, cause, `Give --memory ${needed} or more${fewer}`);
  }
  const sides = sidesFor(dims, Math.min(Math.max(LARGEST_TILE, least), room / bytes), reach);
  if (groupTiles(dims, sides, 3).count > MOST_TILES) {
    const cause = `its ${dims.join('x')} samples make more than ${MOST_TILES} blocks, which is the limit`;
    const more = room / bytes < LARGEST_TILE && countOf(dims) < MOST_TILES * LARGEST_TILE;
    throw new InputError(name, cause, `${SHRINK_ADVICE}${more ? ', or give more --memory for larger blocks' : ''}`);
  }
  const marks = isCrowded ? 1 : connectivity === 'faces' ? 2 / 5 : 2 / 7;
  const fits = (cuts: number): boolean => {
    const area = largestMerge(groupTiles(dims, sides, cuts, 2 ** cuts));
    return memoryToMerge(marks * area, regions === 'basins' ? area : 0) < Math.min(room, USUAL_MEMORY) / 2;
  };
  const spare = Math.min(room, USUAL_MEMORY) + MARGIN - beside * countOf(sides);
  const mostArcs = isCrowded ? Infinity : spare / BYTES_FOR_TILE_ARC;
  const branchBytes = bytesForBranch(settings);
  const cuts = [3, 2].find(fits) ?? 1;
  return { sides, cuts, atOnce: 2 ** cuts, room, mostArcs, branchBytes } satisfies TileLayout;
}
