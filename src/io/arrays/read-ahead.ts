// A chunk that spans many frames would be decoded once for each of them.
import { createQueue } from '../../workers/queue.ts';
import type { Arrangement } from './axes.ts';
import { stridesOf } from './axes.ts';
import { type ChunkedArray, type ChunkSpan, readChunks, type StridedSamples } from './chunks.ts';
import { countOf } from './crop.ts';
import { containerOf, storedBytes } from './stored-array.ts';

/** The most bytes of later frames that are held. */
const AHEAD = 2 ** 26;

/** The same array for reading frame after frame: what a chunk has of the next frames is kept while it is at hand. */
export function readingAhead(array: ChunkedArray, { axes, along, dims }: Arrangement): ChunkedArray {
  const time = axes.sizes.findLastIndex((size, axis) => size > 1 && axes.letters[axis] === 'T');
  const frames = Math.min(array.chunk[time] ?? 1, Math.floor(AHEAD / (countOf(dims) * storedBytes(array.type))));
  if (frames < 2) return array;
  const bits = { ...array, type: containerOf(array.type) };
  const kept = new Map<string, { first: number; parts: StridedSamples[]; bytes: number }>();
  let held = 0;

  async function readPart(spans: ChunkSpan[]): Promise<StridedSamples> {
    const part = await array.readChunk(spans);
    const samples = await readChunks({ ...bits, readChunk: async () => part }, spans, along);
    const steps = stridesOf(
      along.map((axis) => spans[axis]?.count ?? 1),
      true,
    );
    return {
      samples,
      first: 0,
      strides: spans.map((_, axis) => steps[along.indexOf(axis)] ?? 0),
      absence: part.absence,
    };
  }

  async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
    const { start } = spans[time];
    const key = spans.map((span, axis) => (axis === time ? '' : [span.start, span.count, span.step])).join();
    const known = kept.get(key);
    if (known?.parts[start - known.first]) return known.parts[start - known.first];
    held -= known?.bytes ?? 0;
    kept.delete(key);
    const size = array.chunk[time];
    const count = Math.min(frames, size - (start % size), axes.sizes[time] - start);
    const parts: StridedSamples[] = [];
    for (let i = 0; i < count; i++)
      parts.push(await readPart(spans.with(time, { start: start + i, count: 1, step: 1 })));
    const bytes = count * parts[0].samples.byteLength;
    if (held + bytes > AHEAD) {
      kept.clear();
      held = 0;
    }
    kept.set(key, { first: start, parts, bytes });
    held += bytes;
    return parts[0];
  }
  // Frames that are read side by side would each look ahead, and push one another's chunks out of the reader's cache.
  return { ...array, readChunk, inTurn: createQueue() };
}
