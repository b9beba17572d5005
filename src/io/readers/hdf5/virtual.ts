// A virtual dataset is made of parts of others. Those that are boxes are read as any dataset is, and so with any filter.
import { allocateUnshared } from '../../arrays/allocate.ts';
import { stridesOf } from '../../arrays/axes.ts';
import { type ChunkedArray, type ChunkSpan, readChunks, type StridedSamples } from '../../arrays/chunks.ts';
import { countOf } from '../../arrays/crop.ts';
import { containerOf } from '../../arrays/stored-array.ts';
import { Cursor } from './records.ts';

interface Block {
  start: number[];
  size: number[];
}

/** A block of a source, and its place in the virtual dataset. `all` is the whole of either. */
export interface VirtualMapping {
  from: Block | 'all';
  to: Block | 'all';
}

const [HYPERSLAB, ALL] = [2, 3];
const MOST_AXES = 32;

/** Undefined for a selection that is not one block. */
function blockAt(cursor: Cursor): Block | 'all' | undefined {
  const [kind, version] = [cursor.number(4), cursor.number(4)];
  if (kind === ALL) {
    cursor.skip(8);
    return 'all';
  }
  if (kind !== HYPERSLAB || version > 3) return undefined;
  const isRegular = version > 1 && Boolean(cursor.number(1) & 1);
  const width = version === 3 ? cursor.number(1) : 4 * version;
  const length = cursor.skip([0, 8, 4, 0][version]).number(4);
  if (length > MOST_AXES) return undefined;
  const numbers = (count: number): number[] => Array.from({ length: count }, () => cursor.number(width));
  if (!isRegular) {
    const [[blocks], start, last] = [numbers(1), numbers(length), numbers(length)];
    return blocks === 1 ? { start, size: last.map((index, axis) => index - start[axis] + 1) } : undefined;
  }
  const axes = Array.from({ length }, () => numbers(4));
  const unlimited = 256 ** width - 1;
  const isSolid = axes.every(
    ([, stride, count, block]) => count * block < unlimited && (count === 1 || stride === block),
  );
  return isSolid
    ? { start: axes.map(([start]) => start), size: axes.map(([, , count, block]) => count * block) }
    : undefined;
}

/** From a layout message, which points into a global heap. Undefined unless all are blocks. */
export function readMappings(message: Cursor): VirtualMapping[] | undefined {
  const cursor = new Cursor(message.file, message.address() ?? -1).signed('GCOL').skip(4);
  const sought = message.number(4);
  cursor.length();
  for (;;) {
    const [index, size] = [cursor.number(2), cursor.skip(6).length()];
    if (index === 0) return undefined;
    if (index === sought) break;
    cursor.skip(8 * Math.ceil(size / 8));
  }
  if (cursor.number(1) !== 0) return undefined;
  const mappings: VirtualMapping[] = [];
  for (const count = cursor.length(); mappings.length < count; ) {
    // The names of the file and of the dataset, which the library tells.
    for (let ends = 0; ends < 2; ) if (cursor.number(1) === 0) ends++;
    const from = blockAt(cursor);
    const to = from && blockAt(cursor);
    if (!from || !to) return undefined;
    mappings.push({ from, to });
  }
  return mappings;
}

type ShapedArray = ChunkedArray & { shape: number[] };

/** Each keeps some chunks. */
const MOST_OPEN = 4;

const blockOf = (block: Block | 'all', shape: number[]): Block =>
  block === 'all' ? { start: shape.map(() => 0), size: shape } : block;

const longAxes = ({ size }: Block): number[] => size.flatMap((length, axis) => (length > 1 ? axis : []));

/**
 * Reads a selection from the sources. `whole` is the library's own reading, which is left with sources that
 * `openSource` does not give, that are of another type, or whose block has another shape than its place.
 */
export function virtualReader(
  whole: ShapedArray,
  mappings: VirtualMapping[],
  fill: number | bigint,
  openSource: (index: number) => Promise<ShapedArray | undefined>,
): ChunkedArray['readChunk'] {
  const type = containerOf(whole.type);
  const opened = new Map<number, ShapedArray | undefined>();
  async function sourceOf(index: number): Promise<ShapedArray | undefined> {
    const source = opened.has(index) ? opened.get(index) : await openSource(index);
    if (opened.set(index, source).size > MOST_OPEN) opened.delete(opened.keys().next().value as number);
    return source;
  }

  return async (spans): Promise<StridedSamples> => {
    const counts = spans.map(({ count }) => count);
    const [samples, strides] = [allocateUnshared(type, countOf(counts)).fill(fill as never), stridesOf(counts)];
    for (const [index, mapping] of mappings.entries()) {
      const to = blockOf(mapping.to, whole.shape);
      const reaching = (edge: number, { start, count, step }: ChunkSpan): number =>
        Math.max(0, Math.min(count, Math.ceil((edge - start) / step)));
      const firsts = spans.map((span, axis) => reaching(to.start[axis], span));
      const shared = spans.map((span, axis) => reaching(to.start[axis] + to.size[axis], span) - firsts[axis]);
      if (shared.includes(0)) continue;
      const source = await sourceOf(index);
      if (source?.type !== whole.type) return whole.readChunk(spans);
      const from = blockOf(mapping.from, source.shape);
      const [own, theirs] = [longAxes(to), longAxes(from)];
      const isAlike = own.map((axis) => to.size[axis]).join() === theirs.map((axis) => from.size[axis]).join();
      const isWithin = source.shape.every((size, axis) => from.start[axis] + from.size[axis] <= size);
      if (!isAlike || !isWithin) return whole.readChunk(spans);

      const taken = source.shape.map((_, their): ChunkSpan => {
        const axis = own[theirs.indexOf(their)];
        if (axis === undefined) return { start: from.start[their], count: 1, step: 1 };
        const { start, step } = spans[axis];
        return { start: from.start[their] + start + firsts[axis] * step - to.start[axis], count: shared[axis], step };
      });
      // A selection is long along three axes at most.
      const [x = -1, y = -1, z = -1] = own.filter((axis) => shared[axis] > 1).reverse();
      const part = await readChunks(
        { ...source, type },
        taken,
        [x, y, z].map((axis) => theirs[own.indexOf(axis)] ?? -1),
      );
      const [[nx, ny, nz], [dx, dy, dz]] = [shared, strides].map((each) => [x, y, z].map((axis) => each[axis] ?? 1));
      const corner = firsts.reduce((sum, first, axis) => sum + first * strides[axis], 0);
      for (let k = 0, at = 0; k < nz; k++)
        for (let j = 0; j < ny; j++)
          for (let i = 0; i < nx; i++) samples[corner + i * dx + j * dy + k * dz] = part[at++];
    }
    return { samples, first: 0, strides };
  };
}
