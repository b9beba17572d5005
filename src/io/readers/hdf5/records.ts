// Reads the records of the HDF5 file format, for what the library does not tell: where a dataset's bytes lie.

import { damaged, truncated } from '../../reader.ts';
import { ascii } from '../../text.ts';
import { HDF5_SIGNATURE } from './signature.ts';

/** One file. Its addresses count from its superblock. */
export interface Hdf5Bytes {
  name: string;
  /** The bytes of an address, and of a length. */
  addressSize: number;
  lengthSize: number;
  read(address: number, length: number): Uint8Array;
  /** The same for samples, which may be many. */
  readLater(address: number, length: number): Promise<Uint8Array>;
}

export interface RandomAccess {
  name: string;
  size: number;
  readNow(start: number, end: number): Uint8Array;
  read(start: number, end: number): Promise<Uint8Array>;
}

/** Waiting for fewer bytes costs more than reading them. */
const WORTH_WAITING = 2 ** 18;

export function bytesOfFile({ name, size, readNow, read }: RandomAccess): Hdf5Bytes {
  let base = 0;
  while (base < size && ascii(readNow(base, base + 8)) !== HDF5_SIGNATURE) base = Math.max(512, 2 * base);
  const head = readNow(base, base + 16);
  const [addressSize, lengthSize] = head.subarray(head[8] < 2 ? 13 : 9);
  function rangeOf(address: number, length: number): [number, number] {
    if (!(address >= 0 && length >= 0 && base + address + length <= size))
      throw truncated(name, 'a part of it would lie beyond its end');
    return [base + address, base + address + length];
  }
  return {
    name,
    addressSize,
    lengthSize,
    read: (address, length) => readNow(...rangeOf(address, length)),
    readLater: async (address, length) => (length < WORTH_WAITING ? readNow : read)(...rangeOf(address, length)),
  };
}

/** Takes the little-endian fields of a record in turn. */
export class Cursor {
  constructor(
    readonly file: Hdf5Bytes,
    public at: number,
  ) {}

  skip(length: number): this {
    this.at += length;
    return this;
  }

  bytes(length: number): Uint8Array {
    return this.file.read(this.skip(length).at - length, length);
  }

  number(length: number): number {
    return this.bytes(length).reduceRight((sum, byte) => 256 * sum + byte, 0);
  }

  length(): number {
    return this.number(this.file.lengthSize);
  }

  /** Undefined for what was never written. */
  address(): number | undefined {
    const address = this.number(this.file.addressSize);
    return address >= 256 ** this.file.addressSize - 1 ? undefined : address;
  }

  signed(signature: string): this {
    if (ascii(this.bytes(4)) !== signature) throw damaged(this.file.name, `one of its ${signature} records is corrupt`);
    return this;
  }
}

export interface Hdf5Message {
  type: number;
  /** Its data only point to those of another object. */
  isShared: boolean;
  at: number;
}

const CONTINUATION = 16;
const MOST_MESSAGES = 2 ** 18;

/** The messages in the header of a dataset or a type. */
export function messagesAt(file: Hdf5Bytes, address: number): Hdf5Message[] {
  const cursor = new Cursor(file, address);
  const isOld = file.read(address, 1)[0] === 1;
  const flags = isOld ? 0 : cursor.signed('OHDR').skip(1).number(1);
  cursor.skip(isOld ? 8 : (flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0));
  const size = cursor.number(isOld ? 4 : 1 << (flags & 3));
  const blocks = [[cursor.at + (isOld ? 4 : 0), size]];
  const prefix = isOld ? 8 : flags & 4 ? 6 : 4;
  const messages: Hdf5Message[] = [];
  for (const [start, length] of blocks) {
    for (cursor.at = start; cursor.at + prefix <= start + length; ) {
      const at = cursor.at + prefix;
      const [type, bytes, own] = [cursor.number(isOld ? 2 : 1), cursor.number(2), cursor.number(1)];
      if (messages.push({ type, isShared: Boolean(own & 2), at }) > MOST_MESSAGES)
        throw damaged(file.name, 'the header of one of its arrays has no end');
      cursor.at = at;
      if (type === CONTINUATION) {
        // A newer block starts with a signature and ends with a checksum.
        const edge = isOld ? 0 : 4;
        blocks.push([(cursor.address() ?? -Infinity) + edge, cursor.length() - 2 * edge]);
      }
      cursor.at = at + bytes;
    }
  }
  return messages;
}
