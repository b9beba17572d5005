import { concatenate, unshared } from '../sources/source.ts';

/** A file's bytes in order. Large arrays are views, not copies. */
export type Parts = Uint8Array[];

const encoder = new TextEncoder();

export const encodeText = (text: string): Uint8Array => encoder.encode(text);

const GZIP_CHUNK = 2 ** 22;

export async function gzip(parts: Parts): Promise<Parts> {
  const { writable, readable } = new CompressionStream('gzip');
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  const feed = async (): Promise<void> => {
    for (const part of parts)
      for (let at = 0; at < part.length; at += GZIP_CHUNK)
        await writer.write(unshared(part.subarray(at, at + GZIP_CHUNK)));
    await writer.close();
  };
  const packed: Parts = [];
  const drain = async (): Promise<void> => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) packed.push(next.value);
  };
  await Promise.all([feed(), drain()]);
  return [concatenate(packed)];
}
