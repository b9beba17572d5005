import { WorkerClient } from '../../workers/client.ts';
import { createQueue } from '../../workers/queue.ts';
import { SharedRoom } from '../../workers/room.ts';
import type { ArcFlags, Regions } from '../regions.ts';
import type { Serve } from './prepare.worker.ts';
import { type PrepareTask, perform, type TaskResult, type TaskSubject } from './tasks.ts';

/** Posting keeps only an object's own data, and a size may be a getter. */
const plain = ({ size, flags }: ArcFlags): ArcFlags => ({ size, flags });

/** The page's trees have more parts than these, which no task reads. */
const NESTED = ['kind', 'branches', 'paths'];

/** Does a view's heavy tasks in a worker, so that the slider never waits for them. */
export class PrepareClient {
  private readonly worker = new WorkerClient<Serve>(
    () => new Worker(new URL('./prepare.worker.ts', import.meta.url), { type: 'module' }),
  );
  private readonly rooms = { tree: new SharedRoom(), selections: new SharedRoom() };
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
        ? this.worker.callOr(async (serve, given) => {
            const { simplified, objects, selected, hidden } = regions;
            const isKnown = given.get('simplified') === simplified && given.get('objects') === objects;
            given.set('simplified', simplified).set('objects', objects);
            const tree = isKnown ? undefined : await this.share(regions);
            const selections = await this.rooms.selections.share({ selected: plain(selected), hidden: plain(hidden) });
            return serve(task, subject, selections, tree) as Promise<TaskResult<T>>;
          }, inPlace)
        : inPlace(),
    );
  }

  /** Ends the worker after the tasks in hand. */
  dismiss(): void {
    void this.queue(() => this.worker.close());
  }

  private share({ simplified, objects }: Regions): Promise<Pick<Regions, 'simplified' | 'objects'>> {
    const needed = Object.entries(simplified).filter(
      ([name, part]) => ArrayBuffer.isView(part) || NESTED.includes(name),
    );
    return this.rooms.tree.share({ simplified: Object.fromEntries(needed) as typeof simplified, objects });
  }
}
