// A volume with a time axis, which is written while its frames are made.
import type { Volume } from '../../export/volumes.ts';
import { nearestSample, SAMPLE_ARRAYS, type Samples, type SampleType } from '../../field/samples.ts';
import type { SampleRuns } from '../../io/writers/runs.ts';

const RUN = 2 ** 18;

/** `value` in every sample. A type of whole numbers has 0 for NaN. */
export function constantRuns(type: SampleType, length: number, value: number): SampleRuns {
  const sample = type.includes('int') ? nearestSample(type, value || 0, Math.floor) : value;
  return {
    type,
    length,
    *runs() {
      const run = new SAMPLE_ARRAYS[type](Math.min(RUN, length)).fill(sample as never);
      for (let at = 0; at < length; at += RUN) yield run.subarray(0, length - at);
    },
  };
}

/** What a volume holds where a frame has no result. */
export const BLANK: Record<Volume['kind'], number> = { mask: 0, labels: -1, simplified: Number.NaN };

interface Turn {
  promise: Promise<void>;
  take(): void;
}

function turn(): Turn {
  let take!: () => void;
  const promise = new Promise<void>((resolve) => {
    take = resolve;
  });
  return { promise, take };
}

/** Hands frames, one at a time, from the series that pushes them to the writer that pulls them. */
export class FrameStack {
  readonly type: SampleType;
  private readonly blank: SampleRuns;
  private readonly saved: Promise<void>;
  private frame?: SampleRuns;
  private failure?: { error: unknown };
  private isOver = false;
  private given = turn();
  private written = turn();

  /** `like` is any one of the frames. */
  constructor(like: Volume, frames: NonNullable<Volume['frames']>, save: (volume: Volume) => Promise<void>) {
    const { kind, field, samples } = like;
    const { length } = frames.times;
    this.type = samples.type;
    this.blank = constantRuns(samples.type, samples.length, BLANK[kind]);
    const all = { type: samples.type, length: length * samples.length, runs: () => this.runs(length) };
    this.saved = save({ kind, field, frames, samples: all })
      .catch((error) => {
        this.failure ??= { error };
      })
      .then(() => {
        this.isOver = true;
        this.written.take();
      });
  }

  private async *runs(count: number): AsyncGenerator<Samples> {
    for (let frame = 0; frame < count; frame++) {
      await this.given.promise;
      this.given = turn();
      this.check();
      yield* (this.frame as SampleRuns).runs();
      this.frame = undefined;
      this.written.take();
    }
  }

  private check(): void {
    if (this.failure) throw this.failure.error;
  }

  /** Returns when the writer is done with the samples. */
  async add(samples = this.blank): Promise<void> {
    this.check();
    [this.frame, this.written] = [samples, turn()];
    this.given.take();
    if (!this.isOver) await this.written.promise;
    this.check();
  }

  async finish(): Promise<void> {
    await this.saved;
    this.check();
  }

  /** Makes the writer fail, so that it leaves no file. */
  async abandon(error: unknown): Promise<void> {
    this.failure ??= { error };
    this.given.take();
    await this.saved;
  }
}
