// A build can begin while its samples are still being read. A worker that gets ahead of the reading waits.

/** In shared memory. */
export interface Arrival {
  /** How many samples are there. It reaches them all only once `range` has been written. */
  count: Int32Array;
  /** That of the finite values. */
  range: Float64Array;
}

/** The reader's side. */
export class Arriving {
  readonly shared: Arrival = {
    count: new Int32Array(new SharedArrayBuffer(4)),
    range: new Float64Array(new SharedArrayBuffer(16)),
  };
  private end = (): void => {};
  /** Never settles if the reading fails, which must cancel the build. */
  readonly finished = new Promise<void>((resolve) => {
    this.end = resolve;
  });

  constructor(private readonly samples: number) {}

  reach(count: number): void {
    this.tell(Math.min(count, this.samples - 1));
  }

  finish(range: readonly [number, number]): void {
    this.shared.range.set(range);
    this.tell(this.samples);
    this.end();
  }

  private tell(count: number): void {
    Atomics.store(this.shared.count, 0, count);
    Atomics.notify(this.shared.count, 0);
  }
}

const NAP_MILLISECONDS = 20;

/**
 * A worker's side: returns once the first `wanted` samples are there. `meanwhile` throws if the job has been stopped,
 * and says whether it has more to do.
 */
export function waitFor({ count }: Arrival, wanted: number, meanwhile: () => boolean): void {
  for (let there = Atomics.load(count, 0); there < wanted; there = Atomics.load(count, 0))
    if (!meanwhile()) Atomics.wait(count, 0, there, NAP_MILLISECONDS);
}
