// Copies an input that can only be read from its start into the store. Tiles can be built from what is there so far.
import type { Box } from '../../field/field.ts';
import { bytesOf, type Samples } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { GridReader } from '../../io/grid-reader.ts';
import { discard } from '../../workers/garbage.ts';
import type { Plan, TileJob } from './job.ts';
import { inputLayer, RUN } from './samples.ts';
import { chunkName, has } from './store.ts';
import { boxesOf } from './tiling.ts';

export interface InputCopy {
  /** Waits until so many slices are there. Throws if they will never be. */
  reach(slices: number): Promise<void>;
  finished: Promise<void>;
  /** Waits until nothing is being read or written any more. */
  stop(): Promise<void>;
}

/** A slab has at least one slice. A larger one than usual leaves no room for another, or for a tile. */
export const hasSmallSlabs = ({ grid: { dims } }: Plan): boolean => dims[0] * dims[1] <= RUN;

/** `whenWhole` is a last step, which `finished` includes. */
export function startCopy(job: TileJob, reader: GridReader, whenWhole?: () => Promise<void>): InputCopy {
  const { plan, store, meter, signal, garbage } = job;
  const layer = inputLayer(plan);
  let [copied, isStopped] = [0, false];
  const waiting: (() => void)[] = [];
  const wake = (): void => {
    for (const resolve of waiting.splice(0)) resolve();
  };

  async function keep(slab: Box, samples?: Samples): Promise<void> {
    if (samples) {
      await store.write(chunkName(layer, slab), [bytesOf(samples)]);
      if (reader.givesOwnMemory) discard(samples.buffer);
      else garbage(samples.byteLength);
    }
    meter[samples ? 'advance' : 'skip']('reading', countOf(slab.dims));
    copied += slab.dims[2];
    wake();
  }

  /** One slab is written while the next is read. */
  async function copy(): Promise<void> {
    let last: [Box, Samples | undefined] | undefined;
    for (const slab of boxesOf(layer.dims, layer.sides)) {
      signal?.throwIfAborted();
      if (isStopped) return;
      const isThere = await has(store, chunkName(layer, slab));
      const keeping = last && keep(...last);
      last = undefined;
      if (!hasSmallSlabs(plan)) await keeping;
      const reading = isThere ? undefined : reader.read(slab);
      await Promise.allSettled([keeping, reading]);
      await keeping;
      last = [slab, await reading];
    }
    if (last) await keep(...last);
    await whenWhole?.();
  }

  const finished = copy();
  let hasEnded = false;
  // A failure is reported by whatever needs the samples.
  const ended = finished
    .catch(() => {})
    .then(() => {
      hasEnded = true;
      wake();
    });
  return {
    finished,
    async reach(slices) {
      while (copied < slices && !hasEnded) await new Promise<void>((resolve) => waiting.push(resolve));
      if (copied < slices) await finished;
    },
    stop() {
      isStopped = true;
      return ended;
    },
  };
}
