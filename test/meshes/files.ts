import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';

export const open = (name: string, content: string | Uint8Array, options = {}) =>
  readField([bytesSource(name, typeof content === 'string' ? Buffer.from(content) : content)], options);

/** Text and bytes, one after the other. */
export const joined = (...parts) =>
  Buffer.concat(
    parts.map((part) =>
      typeof part === 'string' ? Buffer.from(part) : new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
    ),
  );

export function bigEndian(numbers) {
  const bytes = joined(numbers);
  return numbers.BYTES_PER_ELEMENT === 8 ? bytes.swap64() : bytes.swap32();
}

export const chunks = (items, size: number) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, i) => [...items.slice(i * size, (i + 1) * size)]);
