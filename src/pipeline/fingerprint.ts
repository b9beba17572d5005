import { crc32 } from '../field/checksum.ts';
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

/** A renamed file is still the same field. */
export const sameField = (a: Fingerprint, b: Fingerprint): boolean => a.shape === b.shape && a.checksum === b.checksum;
