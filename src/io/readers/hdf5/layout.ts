// How a dataset's samples are stored, from the messages of its header.
import { countOf } from '../../arrays/crop.ts';
import { decodeText } from '../../text.ts';
import { type ChunkFinder, newIndex, oldTree } from './chunk-index.ts';
import { Cursor, type Hdf5Bytes, type Hdf5Message, messagesAt } from './records.ts';
import { readMappings, type VirtualMapping } from './virtual.ts';

export type Hdf5Layout =
  /** All in one piece, which may never have been written. */
  | { kind: 'whole'; address?: number }
  /** One after another in raw files. */
  | { kind: 'external'; parts: { name: string; offset: number; size: number }[] }
  | { kind: 'chunks'; chunk: number[]; find: ChunkFinder; filtersEdges: boolean };

export interface Hdf5Storage {
  /** Undefined if it is virtual, or from before version 1.6. */
  layout?: Hdf5Layout;
  /** A virtual dataset's, in the order of its sources, if they are all blocks. */
  mappings?: VirtualMapping[];
  /** The bytes of a sample that was never written. */
  fill?: Uint8Array;
  /** The bits that hold a number. */
  bits?: { offset: number; precision: number };
  /** A float's bits of mantissa. */
  mantissa?: number;
}

const [DATATYPE, OLD_FILL, FILL, EXTERNAL_FILES, LAYOUT] = [3, 4, 5, 7, 8];
const [COMPACT, CONTIGUOUS, CHUNKED, VIRTUAL] = [0, 1, 2, 3];
const [INTEGER, FLOAT] = [0, 1];
const LONGEST_NAME = 2 ** 12;

function numberFormat(file: Hdf5Bytes, message: Hdf5Message | undefined): Pick<Hdf5Storage, 'bits' | 'mantissa'> {
  if (!message) return {};
  const cursor = new Cursor(file, message.at);
  if (message.isShared) {
    // Only a named type has a header of its own.
    const [version, place] = cursor.bytes(2);
    if (version === 1 || (version === 3 && place !== 2)) return {};
    const own = messagesAt(file, cursor.address() ?? -1).find(({ type, isShared }) => type === DATATYPE && !isShared);
    return numberFormat(file, own);
  }
  const kind = cursor.number(1) & 15;
  if (kind !== INTEGER && kind !== FLOAT) return {};
  const bits = { offset: cursor.skip(7).number(2), precision: cursor.number(2) };
  return kind === FLOAT ? { bits, mantissa: cursor.skip(3).number(1) } : { bits };
}

function fillOf(cursor: Cursor, type: number): Uint8Array | undefined {
  const isStated = type === OLD_FILL || (cursor.number(1) < 3 ? cursor.skip(2).number(1) : cursor.number(1) & 32);
  return isStated ? cursor.bytes(Math.min(8, cursor.number(4))) : undefined;
}

function externalLayout(cursor: Cursor): Hdf5Layout {
  const { file } = cursor;
  const length = cursor.skip(6).number(2);
  const heap = new Cursor(file, cursor.address() ?? -1).signed('HEAP').skip(4);
  const [size, , names = -1] = [heap.length(), heap.length(), heap.address()];
  const nameAt = (at: number): string =>
    decodeText(file.read(names + at, Math.min(LONGEST_NAME, size - at))).split('\0')[0];
  const part = () => ({ name: nameAt(cursor.length()), offset: cursor.length(), size: cursor.length() });
  return { kind: 'external', parts: Array.from({ length }, part) };
}

function layoutOf(cursor: Cursor, most: number[]): Hdf5Layout | undefined {
  const [version, kind] = cursor.bytes(2);
  if (version < 3 || kind > CHUNKED) return undefined;
  if (kind === COMPACT) return { kind: 'whole', address: cursor.at + 2 };
  if (kind === CONTIGUOUS) return { kind: 'whole', address: cursor.address() };
  const isOld = version === 3;
  const [flags, length] = [isOld ? 0 : cursor.number(1), cursor.number(1)];
  const [root, width] = isOld ? [cursor.address(), 4] : [undefined, cursor.number(1)];
  // The last is a sample's bytes.
  const sizes = Array.from({ length }, () => cursor.number(width));
  const chunk = sizes.slice(0, -1);
  const grid = { chunk, bytes: countOf(sizes), most: most.map((size, axis) => Math.ceil(size / chunk[axis])) };
  const old = root === undefined ? () => undefined : oldTree(cursor.file, root, grid);
  const find = isOld ? old : newIndex(cursor, grid, Boolean(flags & 2));
  return { kind: 'chunks', chunk, find, filtersEdges: !(flags & 1) };
}

/** What each axis may grow to. */
function mostSizes(cursor: Cursor): number[] {
  const [version, length, flags] = cursor.bytes(3);
  cursor.skip((version === 1 ? 5 : 1) + (flags & 1 ? length * cursor.file.lengthSize : 0));
  const unlimited = 256 ** cursor.file.lengthSize - 1;
  return Array.from({ length }, () => cursor.length()).map((size) => (size >= unlimited ? Infinity : size));
}

const DATASPACE = 1;

export function storageAt(file: Hdf5Bytes, address: number): Hdf5Storage {
  const messages = messagesAt(file, address);
  const [space, datatype, oldFill, fill = oldFill, external, layout] = [
    DATASPACE,
    DATATYPE,
    OLD_FILL,
    FILL,
    EXTERNAL_FILES,
    LAYOUT,
  ].map((sought) => messages.find(({ type }) => type === sought));
  const open = ({ at }: Hdf5Message): Cursor => new Cursor(file, at);
  const format = numberFormat(file, datatype);
  if (!layout || !space || space.isShared || fill?.isShared) return format;
  const [version, kind] = open(layout).bytes(2);
  return {
    ...format,
    mappings: version > 3 && kind === VIRTUAL ? readMappings(open(layout).skip(2)) : undefined,
    fill: fill && fillOf(open(fill), fill.type),
    layout: external ? externalLayout(open(external)) : layoutOf(open(layout), mostSizes(open(space))),
  };
}
