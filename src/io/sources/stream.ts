import type { Source } from '../types.ts';
import { concatenate } from './source.ts';

/** Each lasts until the next is asked for. */
export type Chunks = AsyncGenerator<Uint8Array, void>;

/** A read that ends within this many bytes is a look at a header, which may be one of thousands in an archive. */
const GLANCE = 2 ** 14;

/**
 * Compressed data as a file of their own, unpacked as they are read and never held whole. Read it forwards, a call at
 * a time: going back starts again. A checksum is tested by a read that reaches past the end, or up to `size`.
 */
export function streamedSource(name: string, size: number, unpack: (briefly: boolean) => Chunks): Source {
  let kept: { chunks: Chunks; chunk: Uint8Array; start: number } | undefined;
  async function read(start: number, end: number, room?: Uint8Array): Promise<Uint8Array> {
    const briefly = end <= GLANCE;
    const cursor = kept && kept.start <= start ? kept : { chunks: unpack(briefly), chunk: new Uint8Array(), start: 0 };
    kept = undefined;
    const parts: Uint8Array[] = [];
    let filled = 0;
    for (;;) {
      const reached = cursor.start + cursor.chunk.length;
      const [from, to] = [Math.max(start, cursor.start), Math.min(end, size, reached)];
      if (from < to) {
        const part = cursor.chunk.subarray(from - cursor.start, to - cursor.start);
        if (room) room.set(part, filled);
        else parts.push(part.slice());
        filled += part.length;
      }
      if (end < size ? reached >= end : reached > size) {
        if (!briefly) kept = cursor;
        break;
      }
      const { value } = await cursor.chunks.next();
      if (!value) break;
      cursor.start = reached;
      cursor.chunk = value;
    }
    return room ? room.subarray(0, filled) : concatenate(parts);
  }
  return { name, size, streamed: true, read };
}
