import { type Remote, wrap } from 'comlink';
import { allocateBuffer, bytesOf, type Samples, sampleType, viewSamples } from '../../field/samples.ts';
import type { Simplified } from '../../tree/types.ts';
import type { ArcFlags, Regions } from '../regions.ts';
import type { Serve } from './prepare.worker.ts';
import { type PrepareTask, perform, type Result, type Subject } from './tasks.ts';

/** Does a view's heavy tasks in a worker, so that the slider never waits for them. */
export class PrepareClient {
  private link?: { worker: Worker; serve: Remote<Serve>; has?: Simplified };
  private hasFailed = false;
  private room = allocateBuffer(0);
  private queue: Promise<unknown> = Promise.resolve();

  /** A light task is done in place, as is any once the worker has failed. */
  run<C extends PrepareTask>(task: C, subject: Subject<C>, regions: Regions, isHeavy: boolean): Promise<Result<C>> {
    const result = this.queue.then(async () => {
      try {
        if (isHeavy && !this.hasFailed) return (await this.send(task, subject, regions)) as Result<C>;
      } catch {
        this.hasFailed = true;
      }
      return perform(task, subject, regions);
    });
    this.queue = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  /** Ends the worker after the tasks in hand. */
  dismiss(): void {
    this.queue = this.queue.then(() => {
      this.link?.worker.terminate();
      this.link = undefined;
    });
  }

  private send(
    task: PrepareTask,
    subject: Subject<PrepareTask>,
    { simplified, selected, hidden }: Regions,
  ): Promise<unknown> {
    if (!this.link) {
      const worker = new Worker(new URL('./prepare.worker.ts', import.meta.url), { type: 'module' });
      this.link = { worker, serve: wrap(worker) };
    }
    const { worker, serve, has } = this.link;
    this.link.has = simplified;
    // Posting keeps only an object's own data, and a size may be a getter.
    const plain = ({ size, flags }: ArcFlags): ArcFlags => ({ size, flags });
    const selections = { selected: plain(selected), hidden: plain(hidden) };
    return new Promise((resolve, reject) => {
      worker.onerror = (event): void => {
        event.preventDefault();
        reject(event);
      };
      serve(task, subject, selections, has === simplified ? undefined : this.share(simplified)).then(resolve, reject);
    });
  }

  /** A copy in memory that the worker can read and that is used again, which is far cheaper than posting one. */
  private share(simplified: Simplified): Simplified {
    const parts = [{ ...simplified }, { ...simplified.branches }] as const;
    const arrays = parts.flatMap((part) =>
      Object.entries(part).flatMap(([name, array]) => (ArrayBuffer.isView(array) ? { part, name, array } : [])),
    );
    const padded = ({ byteLength }: ArrayBufferView): number => 8 * Math.ceil(byteLength / 8);
    const needed = arrays.reduce((sum, { array }) => sum + padded(array), 0);
    if (needed > this.room.byteLength) this.room = allocateBuffer(2 * needed);
    let offset = 0;
    for (const { part, name, array } of arrays) {
      const copy = viewSamples(sampleType(array as Samples), this.room, offset, (array as Samples).length);
      bytesOf(copy).set(bytesOf(array));
      Object.assign(part, { [name]: copy });
      offset += padded(array);
    }
    return { ...parts[0], branches: parts[1] };
  }
}
