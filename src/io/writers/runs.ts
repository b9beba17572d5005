import {
  bytesOf,
  SAMPLE_ARRAYS,
  type Samples,
  type SampleType,
  sampleBytes,
  sampleType,
  viewSamples,
} from '../../field/samples.ts';
import type { FolderFile, PartStream } from './parts.ts';
import type { OmeLayout } from './zarr-layout.ts';

/** A sample for each vertex, which need never be in memory all at once. */
export interface SampleRuns {
  type: SampleType;
  length: number;
  /** The samples in order, cut anywhere. A run may be overwritten by the next. Only frames cannot be had again. */
  runs(): Iterable<Samples> | AsyncIterable<Samples>;
  /** All of them in an array that stays as it is, where runs are overwritten and memory allows. */
  whole?(): Samples;
  /** Where they are kept in blocks: the chunks of their Zarr volume that begin in a range of those, or in any. */
  zarrChunks?(range: readonly [number, number] | undefined, layout: OmeLayout): AsyncIterable<FolderFile>;
}

/** A file as a writer lays it out: bytes of its own, and samples that go in as they are. */
export type FileLayout = Iterable<Uint8Array | SampleRuns>;

/** The most samples that are converted at once. */
const BATCH = 2 ** 20;

export const inOneRun = (samples: Samples): SampleRuns => ({
  type: sampleType(samples),
  length: samples.length,
  runs: () => [samples],
});

/** The runs, which must add up to what a file's header has promised. */
async function* checkedRuns(samples: SampleRuns): AsyncGenerator<Samples> {
  let count = 0;
  for await (const run of samples.runs()) {
    if (sampleType(run) !== samples.type) throw new TypeError(`A run is ${sampleType(run)}, not ${samples.type}.`);
    count += run.length;
    yield run;
  }
  if (count !== samples.length) throw new RangeError(`The runs hold ${count} samples, not ${samples.length}.`);
}

/** Samples of `type`, which `convert` writes to a new array for each short run of the given ones. */
export const convertRuns = (
  samples: SampleRuns,
  type: SampleType,
  convert: (from: Samples, to: Samples) => void,
): SampleRuns => ({
  type,
  length: samples.length,
  async *runs() {
    for await (const run of checkedRuns(samples)) {
      for (let at = 0; at < run.length; at += BATCH) {
        const from = run.subarray(at, at + BATCH);
        const to = new SAMPLE_ARRAYS[type](from.length);
        convert(from, to);
        yield to;
      }
    }
  },
});

/** The same samples in runs of `length`, with a shorter one to end each `period`. Each is overwritten by the next. */
export async function* runsOf(length: number, samples: SampleRuns, period = samples.length): AsyncGenerator<Samples> {
  const width = sampleBytes(samples.type);
  let held: Uint8Array | undefined;
  let [filled, left] = [0, samples.length];
  for await (const run of checkedRuns(samples)) {
    for (let at = 0; at < run.length && left > 0; ) {
      const wanted = Math.min(length, left % period || period);
      const piece = run.subarray(at, at + wanted - filled);
      at += piece.length;
      if (piece.length === wanted) yield piece;
      else {
        held ??= new Uint8Array(wanted * width);
        held.set(bytesOf(piece), filled * width);
        filled += piece.length;
        if (filled < wanted) continue;
        yield viewSamples(samples.type, held.buffer, 0, wanted);
      }
      [filled, left] = [0, left - wanted];
    }
  }
}

export async function* streamLayout(layout: FileLayout): PartStream {
  for (const item of layout) {
    if (item instanceof Uint8Array) yield item;
    else for await (const run of checkedRuns(item)) yield bytesOf(run);
  }
}
