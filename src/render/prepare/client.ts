import { allocateBuffer, bytesOf, type Samples, sampleType, viewSamples } from '../../field/samples.ts';
import { WorkerClient } from '../../workers/client.ts';
import { createQueue } from '../../workers/queue.ts';
import type { ArcFlags, Regions } from '../regions.ts';
import type { Serve } from './prepare.worker.ts';
import { type PrepareTask, perform, type TaskResult, type TaskSubject } from './tasks.ts';

/** Posting keeps only an object's own data, and a size may be a getter. */
const plain = ({ size, flags }: ArcFlags): ArcFlags => ({ size, flags });

/** Does a view's heavy tasks in a worker, so that the slider never waits for them. */
export class PrepareClient {
  private readonly worker = new WorkerClient<Serve>(
    () => new Worker(new URL('./prepare.worker.ts', import.meta.url), { type: 'module' }),
  );
  private room = allocateBuffer(0);
  /** The arrays that lie in the room, by their offsets. */
  private copied = new Map<number, ArrayBufferView>();
  private readonly queue = createQueue();

  /** A light task is done in place, as is any once the worker has failed. */
  run<T extends PrepareTask>(
    task: T,
    subject: TaskSubject<T>,
    regions: Regions,
    isHeavy: boolean,
  ): Promise<TaskResult<T>> {
    const inPlace = (): TaskResult<T> => perform(task, subject, regions);
    return this.queue(() =>
      isHeavy
        ? this.worker.callOr((serve, given) => {
            const { simplified, objects, selected, hidden } = regions;
            const isKnown = given.get('simplified') === simplified && given.get('objects') === objects;
            given.set('simplified', simplified).set('objects', objects);
            const tree = isKnown ? undefined : this.share(regions);
            return serve(task, subject, { selected: plain(selected), hidden: plain(hidden) }, tree) as Promise<
              TaskResult<T>
            >;
          }, inPlace)
        : inPlace(),
    );
  }

  /** Ends the worker after the tasks in hand. */
  dismiss(): void {
    void this.queue(() => this.worker.close());
  }

  /** A copy in memory that the worker can read and that is used again, which is far cheaper than posting one. */
  private share({ simplified, objects }: Regions): Pick<Regions, 'simplified' | 'objects'> {
    // The labels are shared already.
    const parts = [{ ...simplified }, { ...simplified.branches }, { ...objects, labels: undefined }] as const;
    const arrays = parts.flatMap((part) =>
      Object.entries(part).flatMap(([name, array]) => (ArrayBuffer.isView(array) ? { part, name, array } : [])),
    );
    const padded = ({ byteLength }: ArrayBufferView): number => 8 * Math.ceil(byteLength / 8);
    const needed = arrays.reduce((sum, { array }) => sum + padded(array), 0);
    const there = needed > this.room.byteLength ? undefined : this.copied;
    if (!there) this.room = allocateBuffer(2 * needed);
    this.copied = new Map();
    let offset = 0;
    for (const { part, name, array } of arrays) {
      const copy = viewSamples(sampleType(array as Samples), this.room, offset, (array as Samples).length);
      if (there?.get(offset) !== array) bytesOf(copy).set(bytesOf(array));
      this.copied.set(offset, array);
      Object.assign(part, { [name]: copy });
      offset += padded(array);
    }
    return {
      simplified: { ...parts[0], branches: parts[1] },
      objects: objects && { ...objects, ...parts[2], labels: objects.labels },
    };
  }
}
