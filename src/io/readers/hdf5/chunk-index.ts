// The six ways in which an HDF5 dataset lists its chunks. Each look-up reads only the records on its way.
import { stridesOf } from '../../arrays/axes.ts';
import { damaged } from '../../reader.ts';
import { Cursor, type Hdf5Bytes } from './records.ts';

export interface StoredChunk {
  address: number;
  /** Where it is filtered: its packed size, and a bit for each filter that was left out. */
  size?: number;
  skipped?: number;
}

/** Finds the chunk that is so many chunks along each axis. Undefined if it was never written. */
export type ChunkFinder = (place: number[]) => StoredChunk | undefined;

export interface ChunkGrid {
  chunk: number[];
  bytes: number;
  /** How many chunks each axis may grow to; Infinity if it is unlimited. */
  most: number[];
}

const CHECKSUM = 4;
/** A signature, a version and a type. */
const PREFIX = 6;

/** An address; if `size` leaves room, then also the packed size and the filters' bits. */
function entryAt(cursor: Cursor, size: number): StoredChunk | undefined {
  const address = cursor.address();
  const rest = size - cursor.file.addressSize;
  if (address === undefined) return undefined;
  return rest > 0 ? { address, size: cursor.number(rest - 4), skipped: cursor.number(4) } : { address };
}

/** How many of some records, in rising order, are at or before `sought`. `keyAt` leads to a record's numbers. */
function countUpTo(
  count: number,
  sought: number[],
  keyAt: (index: number) => Cursor,
): { count: number; isFound: boolean } {
  let [low, high, isFound] = [0, count, false];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const key = keyAt(middle);
    const order = sought.reduce((first, number) => first || key.number(8) - number, 0);
    if (order > 0) high = middle;
    else [low, isFound] = [middle + 1, order === 0];
  }
  return { count: low, isFound };
}

export function oldTree(file: Hdf5Bytes, root: number, { chunk }: ChunkGrid): ChunkFinder {
  const keySize = 8 + 8 * (chunk.length + 1);
  return (place) => {
    const corner = place.map((index, axis) => index * chunk[axis]);
    for (let node = root, above = Infinity; ; ) {
      const cursor = new Cursor(file, node).signed('TREE').skip(1);
      const [level, used] = [cursor.number(1), cursor.number(2)];
      if (level >= above) throw damaged(file.name, 'its list of chunks leads in a circle');
      const entry = (index: number): Cursor =>
        new Cursor(file, cursor.at + 2 * file.addressSize + index * (keySize + file.addressSize));
      const { count, isFound } = countUpTo(used, corner, (index) => entry(index).skip(8));
      if (count === 0 || (level === 0 && !isFound)) return undefined;
      const key = entry(count - 1);
      const [size, skipped, address = -1] = [key.number(4), key.number(4), key.skip(keySize - 8).address()];
      if (level === 0) return { address, size, skipped };
      [node, above] = [address, level];
    }
  };
}

const bytesFor = (count: number): number => Math.floor(Math.log2(Math.max(1, count)) / 8) + 1;
const DEEPEST = 32;

function newTree(file: Hdf5Bytes, address: number): ChunkFinder {
  const header = new Cursor(file, address).signed('BTHD').skip(2);
  const [nodeSize, recordSize, depth] = [header.number(4), header.number(2), header.number(2)];
  if (depth > DEEPEST) throw damaged(file.name, 'its list of chunks is impossibly deep');
  const [root, rootCount] = [header.skip(2).address(), header.number(2)];
  // A pointer counts its child's records and all those below, each in the fewest bytes that could be needed.
  const room = nodeSize - PREFIX - CHECKSUM;
  let below = Math.floor(room / recordSize);
  const countSize = bytesFor(below);
  const pointerSizes = [0];
  for (let level = 1; level <= depth; level++) {
    pointerSizes.push(file.addressSize + countSize + (level > 1 ? bytesFor(below) : 0));
    const most = Math.floor((room - pointerSizes[level]) / (recordSize + pointerSizes[level]));
    below = (most + 1) * below + most;
  }
  return (place) => {
    const entrySize = recordSize - 8 * place.length;
    let [node, used] = [root, rootCount];
    for (let level = depth; node !== undefined; level--) {
      const { at } = new Cursor(file, node).signed(level > 0 ? 'BTIN' : 'BTLF').skip(2);
      const record = (index: number): Cursor => new Cursor(file, at + index * recordSize);
      const { count, isFound } = countUpTo(used, place, (index) => record(index).skip(entrySize));
      if (isFound) return entryAt(record(count - 1), entrySize);
      if (level === 0) break;
      const pointer = record(used).skip(count * pointerSizes[level]);
      [node, used] = [pointer.address(), pointer.number(countSize)];
    }
    return undefined;
  };
}

const isSet = ({ file, at }: Cursor, bit: number): boolean =>
  Boolean(file.read(at + Math.floor(bit / 8), 1)[0] & (128 >> (bit % 8)));

/** In a block of pages, each ends with a checksum, and so does what comes before them. */
const pagedOffset = (index: number, page: number, entrySize: number): number =>
  index * entrySize + CHECKSUM * (1 + Math.floor(index / page));

type Lookup = (index: number) => StoredChunk | undefined;

function fixedArray(file: Hdf5Bytes, address: number): Lookup {
  const header = new Cursor(file, address).signed('FAHD').skip(2);
  const [entrySize, page, count, block] = [header.number(1), 2 ** header.number(1), header.length(), header.address()];
  return (index) => {
    if (block === undefined || index >= count) return undefined;
    const cursor = new Cursor(file, block).signed('FADB').skip(2 + file.addressSize);
    if (count <= page) return entryAt(cursor.skip(index * entrySize), entrySize);
    if (!isSet(cursor, Math.floor(index / page))) return undefined;
    return entryAt(cursor.skip(Math.ceil(count / page / 8) + pagedOffset(index, page, entrySize)), entrySize);
  };
}

/** After its first few entries come tiers of blocks, each tier with twice the entries of the one before. */
function extensibleArray(file: Hdf5Bytes, address: number): Lookup {
  const { addressSize, lengthSize } = file;
  const header = new Cursor(file, address).signed('EAHD').skip(2);
  const [entrySize, bits, firstFew, leastEntries, leastBlocks, pageBits] = header.bytes(6);
  const root = header.skip(6 * lengthSize).address();
  const [page, offsetSize, directTiers] = [2 ** pageBits, Math.ceil(bits / 8), 2 * Math.log2(leastBlocks)];
  const blocksIn = (tier: number): number => 2 ** Math.floor(tier / 2);
  return (index) => {
    if (root === undefined) return undefined;
    let cursor = new Cursor(file, root).signed('EAIB').skip(2 + addressSize);
    if (index < firstFew) return entryAt(cursor.skip(index * entrySize), entrySize);
    const tier = Math.floor((index - firstFew) / leastEntries + 1).toString(2).length - 1;
    const [inTier, entries] = [index - firstFew - (2 ** tier - 1) * leastEntries, blocksIn(tier + 1) * leastEntries];
    const [block, inBlock] = [Math.floor(inTier / entries), inTier % entries];
    cursor.skip(firstFew * entrySize);
    for (let lower = 0; lower < tier; lower++) cursor.skip(addressSize * (lower < directTiers ? blocksIn(lower) : 1));
    if (tier >= directTiers) {
      const list = cursor.address();
      if (list === undefined) return undefined;
      cursor = new Cursor(file, list).signed('EASB').skip(2 + addressSize + offsetSize);
      if (entries > page) {
        if (!isSet(cursor, Math.floor(inTier / page))) return undefined;
        cursor.skip(blocksIn(tier) * Math.ceil(entries / page / 8));
      }
    }
    const data = cursor.skip(block * addressSize).address();
    if (data === undefined) return undefined;
    const offset = entries > page ? pagedOffset(inBlock, page, entrySize) : inBlock * entrySize;
    return entryAt(new Cursor(file, data).signed('EADB').skip(2 + addressSize + offsetSize + offset), entrySize);
  };
}

/** Chunks are counted in C order, but with an unlimited axis first. */
function byIndex({ most }: ChunkGrid, lookup: Lookup): ChunkFinder {
  const order = most.map((_, axis) => axis).sort((a, b) => Number(most[b] === Infinity) - Number(most[a] === Infinity));
  const strides = stridesOf(order.map((axis) => most[axis]));
  return (place) => lookup(order.reduce((sum, axis, i) => sum + place[axis] * strides[i], 0));
}

const [SINGLE, IMPLICIT, FIXED, EXTENSIBLE, TREE] = [1, 2, 3, 4, 5];
const PARAMETER_BYTES = [0, 0, 0, 1, 5, 6];

/** From the end of a layout message of version 4 or 5. */
export function newIndex(cursor: Cursor, grid: ChunkGrid, isSingleFiltered: boolean): ChunkFinder {
  const { file } = cursor;
  const kind = cursor.number(1);
  if (kind < SINGLE || kind > TREE) throw damaged(file.name, 'its chunks are listed in an unknown way');
  const packing = kind === SINGLE && isSingleFiltered && { size: cursor.length(), skipped: cursor.number(4) };
  const address = cursor.skip(PARAMETER_BYTES[kind]).address();
  if (address === undefined) return () => undefined;
  if (kind === SINGLE) return () => ({ address, ...packing });
  if (kind === IMPLICIT) return byIndex(grid, (index) => ({ address: address + index * grid.bytes }));
  if (kind === FIXED) return byIndex(grid, fixedArray(file, address));
  return kind === EXTENSIBLE ? byIndex(grid, extensibleArray(file, address)) : newTree(file, address);
}
