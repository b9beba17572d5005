import { damaged } from '../../reader.ts';
import { readExactly } from '../../sources/source.ts';
import type { Source } from '../../types.ts';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PADDING = '='.charCodeAt(0);
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  byte === PADDING ? 0 : ALPHABET.indexOf(String.fromCharCode(byte)),
);

/** The bytes that base64 text spells, three for every four characters. Padding counts as zeros. */
export function base64Source(text: Source): Source {
  const size = 3 * Math.floor(text.size / 4);
  async function read(start: number, end: number): Promise<Uint8Array> {
    const first = Math.floor(start / 3);
    const groups = Math.max(0, Math.ceil(Math.min(end, size) / 3) - first);
    const digits = await readExactly(text, 4 * first, 4 * groups);
    const bytes = new Uint8Array(3 * groups);
    for (let from = 0, to = 0; to < bytes.length; from += 4, to += 3) {
      const bits =
        (DIGITS[digits[from]] << 18) |
        (DIGITS[digits[from + 1]] << 12) |
        (DIGITS[digits[from + 2]] << 6) |
        DIGITS[digits[from + 3]];
      if (bits < 0) throw damaged(text.name, 'the base64 data of an array end early or are corrupt');
      bytes[to] = bits >> 16;
      bytes[to + 1] = bits >> 8;
      bytes[to + 2] = bits;
    }
    return bytes.subarray(start - 3 * first, end - 3 * first);
  }
  return { name: text.name, size, read };
}

/** Where the data after a header of `length` bytes start: the two may be encoded together, or each with its padding. */
export async function afterHeader(text: Source, length: number): Promise<number> {
  if (length % 3 === 0) return length;
  const [next] = await readExactly(text, Math.ceil((4 * length) / 3), 1);
  return next === PADDING ? 3 * Math.ceil(length / 3) : length;
}
