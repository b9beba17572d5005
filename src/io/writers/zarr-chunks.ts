// The chunks of a Zarr volume, from boxes of its grid. They can be written apart, in any order.
import type { Box, Vec3 } from '../../field/field.ts';
import { bytesOf, SAMPLE_ARRAYS, type Samples, sampleType } from '../../field/samples.ts';
import { perAxis } from '../arrays/geometry.ts';
import { stridesIn } from './boxes.ts';
import { PACKED_AT_ONCE, pack } from './gzip.ts';
import { type FolderFile, several } from './parts.ts';
import { runsOf, type SampleRuns } from './runs.ts';
import { levelDims, type OmeLayout, zarrChunkDims } from './zarr-layout.ts';

/** From the first to before the last. */
type Span = readonly [number, number];

export interface FilledChunk {
  path: string;
  samples: Samples;
}

/** Scales are decimal fractions, so their ratios can fall just short of a whole number. */
const SLACK = 1e-6;

/** What an array of labels or a mask holds where the grid does not reach. */
export const fillOf = ({ kind, label }: OmeLayout): number => (label && kind === 'labels' ? -1 : 0);

/** Puts the chunks of one level together. Each is held from its first sample until its last. */
export class LevelChunks {
  /** A chunk's size along x, y and z. */
  readonly sides: Vec3;
  private readonly layout: OmeLayout;
  private readonly level: number;
  private readonly dims: Vec3;
  /** Whether the grid goes on to the end of each axis, and is not cropped there. */
  private readonly reachesEnd: boolean[];
  private readonly begun = new Map<string, Samples>();

  constructor(layout: OmeLayout, level: number) {
    this.layout = layout;
    this.level = level;
    this.dims = levelDims(layout, layout.levels[level]);
    this.sides = zarrChunkDims(this.dims);
    const [finest] = layout.levels;
    this.reachesEnd = levelDims(layout, finest).map((size, axis) => finest.first[axis] + size === layout.dims[axis]);
  }

  /** The grid's index of the level's sample `i`. The last of a coarse level may have its centre beyond the grid. */
  pick(axis: number, i: number): number {
    const { first, ratio } = this.layout.levels[this.level];
    const [at, last] = [first[axis] + i * ratio[axis] + SLACK, this.layout.dims[axis] - 1];
    return at > last && at - ratio[axis] < last && this.reachesEnd[axis] ? last : Math.floor(at);
  }

  /** The level's samples that come from a box of the grid. */
  private spanOf({ start, dims }: Box, axis: number): Span {
    const firstFrom = (index: number): number => {
      let [low, high] = [0, this.dims[axis]];
      while (low < high) {
        const middle = Math.floor((low + high) / 2);
        if (this.pick(axis, middle) < index) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return [firstFrom(start[axis]), firstFrom(start[axis] + dims[axis])];
  }

  private spansOf = (box: Box): Span[] => perAxis((axis) => this.spanOf(box, axis));
  private covered = (): Span[] => this.spansOf({ start: [0, 0, 0], dims: this.layout.dims });

  /** Along each axis, the numbers of the chunks whose first sample from the grid is in a box. */
  beginningIn(box: Box): Span[] {
    const covered = this.covered();
    return this.spansOf(box).map((span, axis) => {
      const [first, end] = span.map((i) => (i === covered[axis][0] ? Math.floor : Math.ceil)(i / this.sides[axis]));
      return [first, span[0] < span[1] ? end : first];
    });
  }

  /** Whether any of the level's samples comes from a box. */
  takesFrom = (box: Box): boolean => this.spansOf(box).every(([first, end]) => first < end);

  /** The box of the grid that some chunks take their samples from. */
  boxOf(chunks: Span[]): Box {
    const covered = this.covered();
    const start = perAxis((axis) => this.pick(axis, Math.max(covered[axis][0], chunks[axis][0] * this.sides[axis])));
    const last = perAxis((axis) => this.pick(axis, Math.min(covered[axis][1], chunks[axis][1] * this.sides[axis]) - 1));
    return { start, dims: perAxis((axis) => last[axis] + 1 - start[axis]) };
  }

  /** Takes the samples of a box, and gives the chunks that it completes. Boxes come in the order of the ids. */
  *fill(box: Box, samples: Samples, frame = 0): Generator<FilledChunk> {
    const { layout, sides, begun } = this;
    const [spans, covered] = [this.spansOf(box), this.covered()];
    if (spans.some(([first, end]) => first === end)) return;
    const [xs, ys, zs] = spans.map(([first, end], axis) => {
      const lowest = Math.floor(first / sides[axis]);
      return Array.from({ length: Math.ceil(end / sides[axis]) - lowest }, (_, i) => lowest + i);
    });
    for (const z of zs)
      for (const y of ys)
        for (const x of xs) {
          const index = [x, y, z];
          const key = layout.order.map((axis, own) => index[axis] ?? layout.corners[frame][own]).join('/');
          const path = `${this.level}/${layout.zarrVersion === 3 ? 'c/' : ''}${key}`;
          const chunk = begun.get(path) ?? this.emptyChunk(samples);
          const ends = perAxis((axis) => Math.min(covered[axis][1], (index[axis] + 1) * sides[axis]));
          const inside = perAxis(
            (axis): Span => [Math.max(spans[axis][0], index[axis] * sides[axis]), Math.min(spans[axis][1], ends[axis])],
          );
          this.copy(inside, box, samples, chunk);
          begun.set(path, chunk);
          if (inside.some(([, end], axis) => end < ends[axis])) continue;
          begun.delete(path);
          yield { path, samples: chunk };
        }
  }

  private emptyChunk(like: Samples): Samples {
    const chunk = new SAMPLE_ARRAYS[sampleType(like)](this.sides[0] * this.sides[1] * this.sides[2]);
    const fill = fillOf(this.layout);
    return fill === 0 ? chunk : chunk.fill(fill as never);
  }

  private copy(spans: Span[], box: Box, from: Samples, to: Samples): void {
    const order = this.layout.order.filter((axis) => axis >= 0);
    const strides = stridesIn(this.sides, order);
    const [xs, ys, zs] = spans.map(([first, end], axis) =>
      Int32Array.from({ length: end - first }, (_, i) => this.pick(axis, first + i) - box.start[axis]),
    );
    const corner = spans.reduce((sum, [first], axis) => sum + (first % this.sides[axis]) * strides[axis], 0);
    const isRun = strides[0] === 1 && xs.every((x, i) => x === xs[0] + i);
    for (let z = 0; z < zs.length; z++)
      for (let y = 0; y < ys.length; y++) {
        const [row, at] = [box.dims[0] * (ys[y] + box.dims[1] * zs[z]), corner + y * strides[1] + z * strides[2]];
        if (isRun) to.set(from.subarray(row + xs[0], row + xs[0] + xs.length) as never, at);
        else for (let x = 0; x < xs.length; x++) to[at + x * strides[0]] = from[row + xs[x]];
      }
  }
}

/** Zarr 3 has gzip among its own codecs, and no zlib. */
export const packChunks = (layout: OmeLayout, chunks: AsyncIterable<FilledChunk>): AsyncIterable<FolderFile> =>
  several(PACKED_AT_ONCE, chunks, async ({ path, samples }) => ({
    path,
    bytes: await pack(bytesOf(samples) as Uint8Array<ArrayBuffer>, layout.zarrVersion === 3 ? 'gzip' : 'deflate'),
  }));

/** Holds one layer of chunks at a time, of each level: a slab of a volume, or a band of an image. */
export async function* chunksInOrder(layout: OmeLayout, samples: SampleRuns): AsyncGenerator<FilledChunk> {
  const { dims } = layout;
  const levels = layout.levels.map((_, level) => new LevelChunks(layout, level));
  const slowest = dims[2] > 1 ? 2 : 1;
  const stride = slowest === 2 ? dims[0] * dims[1] : dims[0];
  let [frame, at] = [0, 0];
  for await (const held of runsOf(stride * levels[0].sides[slowest], samples, stride * dims[slowest])) {
    const box: Box = {
      start: perAxis((axis) => (axis === slowest ? at : 0)),
      dims: perAxis((axis) => (axis === slowest ? held.length / stride : dims[axis])),
    };
    for (const level of levels) yield* level.fill(box, held, frame);
    at += box.dims[slowest];
    if (at === dims[slowest]) [frame, at] = [frame + 1, 0];
  }
}
