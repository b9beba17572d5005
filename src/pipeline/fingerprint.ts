import type { Field } from '../field/field.ts';
import { bytesOf, sampleType } from '../field/samples.ts';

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

/** Four bytes a step, with a table for each. */
function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(1024);
  for (let byte = 0; byte < 256; byte++)
    for (let bit = 1, entry = byte; bit <= 32; bit++) {
      entry = entry & 1 ? 0xedb88320 ^ (entry >>> 1) : entry >>> 1;
      if (bit % 8 === 0) table[32 * (bit - 8) + byte] = entry;
    }
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let [crc, at] = [-1, 0];
  for (const last = bytes.length - 4; at <= last; at += 4) {
    crc ^= words.getInt32(at, true);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** A renamed file is still the same field. */
export const sameField = (a: Fingerprint, b: Fingerprint): boolean => a.shape === b.shape && a.checksum === b.checksum;
