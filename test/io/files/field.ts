// The field that the generated files hold, and the bits that they are made of.
import { SAMPLE_ARRAYS } from '../../../src/field/samples.ts';

export const DIMS = [7, 5, 4];
export const PLANE = DIMS[0] * DIMS[1];

/** Whole numbers below 128, so that every type holds them, with no symmetry. */
export const VALUES = Array.from({ length: PLANE * DIMS[2] }, (_, i) => (i * i * 7 + i * 3) % 127);

export const SLICES = Array.from({ length: DIMS[2] }, (_, z) => VALUES.slice(z * PLANE, (z + 1) * PLANE));

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export const file = (name, ...parts) => ({ name, buffer: join(...parts) });

export function pack(type, numbers, bigEndian = false) {
  const samples = SAMPLE_ARRAYS[type].from(numbers, /int64/.test(type) ? BigInt : Number);
  const bytes = Buffer.from(samples.buffer);
  return bigEndian && samples.BYTES_PER_ELEMENT > 1 ? bytes[`swap${8 * samples.BYTES_PER_ELEMENT}`]() : bytes;
}

/** A header of `size` bytes with each [byte, type, numbers] or [byte, text] written into it. */
export function struct(size, fields, bigEndian = false) {
  const bytes = Buffer.alloc(size);
  for (const [at, type, numbers] of fields) bytes.set(numbers ? pack(type, numbers, bigEndian) : Buffer.from(type), at);
  return bytes;
}

/** The bytes of a string of ones and zeros. */
export const fromBits = (bits, padding = '0') =>
  Buffer.from(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, padding), 2)));

export const toBits = (number, width) => (width ? number.toString(2).padStart(width, '0') : '');

/** PackBits, as TIFF and DICOM use it. */
export function packRuns(bytes) {
  const runs = Buffer.from(bytes)
    .toString('latin1')
    .match(/(.)\1{0,127}/gs);
  return Buffer.from(runs.flatMap((run) => [(257 - run.length) % 256, run.charCodeAt(0)]));
}
