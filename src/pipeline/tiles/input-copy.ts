// Copies an input that can only be read from its start into the store. Tiles can be built from what is there so far.
import { bytesOf } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { GridReader } from '../../io/grid-reader.ts';
import type { TileJob } from './job.ts';
import { inputLayer } from './samples.ts';
import { chunkName, has } from './store.ts';
import { boxesOf } from './tiling.ts';

export interface InputCopy {
  /** Waits until so many slices are there. Throws if they will never be. */
  reach(slices: number): Promise<void>;
  finished: Promise<void>;
  /** Waits until nothing is being read or written any more. */
  stop(): Promise<void>;
}

/** `whenWhole` is a last step, which `finished` includes. */
export function startCopy(job: TileJob, reader: GridReader, whenWhole?: () => Promise<void>): InputCopy {
  const { plan, store, meter, signal, garbage } = job;
  const layer = inputLayer(plan);
  let [copied, isStopped] = [0, false];
  const waiting: (() => void)[] = [];
  const wake = (): void => {
    for (const resolve of waiting.splice(0)) resolve();
  };

  async function copy(): Promise<void> {
    for (const slab of boxesOf(layer.dims, layer.sides)) {
      signal?.throwIfAborted();
      if (isStopped) return;
      if (await has(store, chunkName(layer, slab))) meter.skip('reading', countOf(slab.dims));
      else {
        const samples = await reader.read(slab);
        await store.write(chunkName(layer, slab), [bytesOf(samples)]);
        garbage(samples.byteLength);
        meter.advance('reading', samples.length);
      }
      copied += slab.dims[2];
      wake();
    }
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
