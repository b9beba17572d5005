import { InputError } from '../../field/errors.ts';
import { gibibytes, MEMORY_LIMIT, SHRINK_ADVICE } from '../../field/limits.ts';
import { inflatedSource } from '../codecs/inflate.ts';
import { damaged, truncated, unsupported } from '../reader.ts';
import { ascii, decodeText } from '../text.ts';
import type { ReadOptions, Source } from '../types.ts';
import { bytesSource, joinSources, readExactly, sliceSource, viewOf } from './source.ts';
import { isStoreFile } from './store.ts';

const [END, END_64_LOCATOR, ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
/** A size or offset that is to be found in the entry's Zip64 field. */
const IN_ZIP64 = 0xffffffff;
const LONGEST_COMMENT = 0xffff;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);

interface Entry {
  name: string;
  encrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

export const isZip = (head: Uint8Array): boolean => ['PK\x03\x04', 'PK\x05\x06'].includes(ascii(head, 0, 4));

const uint64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

async function readDirectory(zip: Source): Promise<Uint8Array> {
  const tail = viewOf(await zip.read(Math.max(0, zip.size - LONGEST_COMMENT - 42), zip.size));
  let end = tail.byteLength - 22;
  while (end >= 0 && tail.getUint32(end, true) !== END) end--;
  if (end < 0) throw truncated(zip.name, 'the archive has no directory at its end');
  if (end >= 20 && tail.getUint32(end - 20, true) === END_64_LOCATOR) {
    const record = viewOf(await readExactly(zip, uint64(tail, end - 12), 56));
    return readExactly(zip, uint64(record, 48), uint64(record, 40));
  }
  return readExactly(zip, tail.getUint32(end + 16, true), tail.getUint32(end + 12, true));
}

function* entriesOf(file: string, directory: Uint8Array): Generator<Entry> {
  const view = viewOf(directory);
  for (let at = 0; at < directory.length; ) {
    if (view.getUint32(at, true) !== ENTRY) throw damaged(file, "the archive's directory is corrupt");
    const nameEnd = at + 46 + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    let extra = nameEnd;
    while (extra + 4 <= extraEnd && view.getUint16(extra, true) !== 1) extra += 4 + view.getUint16(extra + 2, true);
    let wide = 0;
    const [size, packedSize, offset] = [24, 20, 42]
      .map((field) => view.getUint32(at + field, true))
      .map((value) => (value === IN_ZIP64 ? uint64(view, extra + 4 + 8 * wide++) : value));
    yield {
      name: decodeText(directory.subarray(at + 46, nameEnd)).replaceAll('\\', '/'),
      encrypted: (view.getUint16(at + 8, true) & 1) === 1,
      method: view.getUint16(at + 10, true),
      checksum: view.getUint32(at + 16, true),
      size,
      packedSize,
      offset,
    };
    at = extraEnd + view.getUint16(at + 32, true);
  }
}

function openEntry(zip: Source, entry: Entry): Source {
  if (entry.encrypted) throw unsupported(zip.name, 'an archive with a password', 'Unpack it first');
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw unsupported(zip.name, `zip compression method ${entry.method}`, 'Unpack it first');
  }
  const name = `${zip.name}/${entry.name}`;
  let data: Source | undefined;
  async function read(start: number, end: number): Promise<Uint8Array> {
    if (!data) {
      const local = viewOf(await readExactly(zip, entry.offset, 30));
      data = sliceSource(zip, entry.offset + 30 + local.getUint16(26, true) + local.getUint16(28, true), size);
    }
    return data.read(start, end);
  }
  const size = Math.min(entry.packedSize, zip.size);
  const packed = { name, size, read };
  if (entry.method === STORED) return packed;
  // In a gzip wrapper, the entry has its checksum tested like any other stream.
  const trailer = new Uint8Array(Uint32Array.of(entry.checksum, entry.size).buffer);
  const wrapped = joinSources(name, [bytesSource(name, GZIP_HEADER), packed, bytesSource(name, trailer)]);
  return inflatedSource(wrapped, { size: entry.size });
}

/** The files in an archive. Nothing is unpacked until it is read. */
export async function openZip(zip: Source, { crop, downsample = 1 }: ReadOptions): Promise<Source[]> {
  const entries = [...entriesOf(zip.name, await readDirectory(zip))].filter(({ name }) => !name.endsWith('/'));
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  // A store is never unpacked whole.
  if (total > MEMORY_LIMIT && !crop && downsample === 1 && !entries.some(({ name }) => isStoreFile(name))) {
    throw new InputError(
      zip.name,
      `the archive is too large: it unpacks to ${gibibytes(total)} and the limit is ${gibibytes(MEMORY_LIMIT)}`,
      SHRINK_ADVICE,
    );
  }
  return entries.map((entry) => openEntry(zip, entry));
}
