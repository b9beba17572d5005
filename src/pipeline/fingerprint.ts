import type { Field } from '../field/field.ts';
import { bytesOf, sampleType } from '../field/samples.ts';
import { inShortRuns } from '../field/short-runs.ts';
import { once } from './steps/step.ts';

/** Tells one field from another. Project files hold it, so its definition must never change. */
export interface Fingerprint {
  name: string;
  /** Such as "64x64x32 uint8", or "5000 float32" for a mesh. */
  shape: string;
  /** The CRC-32 of the samples' little-endian bytes, in hexadecimal. */
  checksum: string;
}

export function fingerprint(field: Field): Fingerprint {
  const size = field.kind === 'grid' ? field.dims.join('x') : field.values.length;
  const checksum = crc32(bytesOf(field.values)).toString(16).padStart(8, '0');
  return { name: field.name, shape: `${size} ${sampleType(field.values)}`, checksum };
}

/** What a byte adds to the checksum from each of the last eight places, the last first. */
const tableOfPlaces = once((): Int32Array => {
  const table = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++)
    for (let bit = 1, entry = byte; bit <= 64; bit++) {
      entry = entry & 1 ? 0xedb88320 ^ (entry >>> 1) : entry >>> 1;
      if (bit % 8 === 0) table[32 * (bit - 8) + byte] = entry;
    }
  return table;
});

function crc32(bytes: Uint8Array): number {
  const table = tableOfPlaces();
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const inEights = bytes.length - (bytes.length % 8);
  let crc = -1;
  inShortRuns(0, inEights, (from, to) => {
    crc = addEights(crc, words, from, to, table);
  });
  for (let at = inEights; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function addEights(crc: number, words: DataView, from: number, to: number, table: Int32Array): number {
  for (let at = from; at < to; at += 8)
    crc = ofWord(crc ^ words.getInt32(at, true), table, 1024) ^ ofWord(words.getInt32(at + 4, true), table, 0);
  return crc;
}

const ofWord = (word: number, table: Int32Array, last: number): number =>
  table[last + 768 + (word & 255)] ^
  table[last + 512 + ((word >>> 8) & 255)] ^
  table[last + 256 + ((word >>> 16) & 255)] ^
  table[last + (word >>> 24)];

/** A renamed file is still the same field. */
export const sameField = (a: Fingerprint, b: Fingerprint): boolean => a.shape === b.shape && a.checksum === b.checksum;
