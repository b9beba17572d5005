import { type Remote, wrap } from 'comlink';
import type { Simplified } from '../tree/types.ts';
import type { Regions, Sampled } from './regions.ts';
import { findShells, type Shells } from './shells.ts';
import type { FindShells } from './shells-worker.ts';

/** Up to here, finding the shells takes a few milliseconds. */
const MOST_ARCS_IN_PLACE = 8000;

/** Finds a small tree's shells at once, and a large one's in a worker, so that the slider never waits for them. */
export class ShellFinder {
  private readonly sampled: Sampled;
  private helper?: { worker: Worker; find: Remote<FindShells>; has?: Simplified };
  private hasFailed = false;

  constructor({ scale, probes }: Sampled) {
    this.sampled = { scale, probes };
  }

  /** One call at a time. */
  async find(regions: Regions): Promise<Shells> {
    if (regions.simplified.arcDown.length > MOST_ARCS_IN_PLACE && !this.hasFailed)
      try {
        return await this.findAside(regions);
      } catch {
        this.hasFailed = true;
      }
    return findShells(this.sampled, regions);
  }

  dispose(): void {
    this.helper?.worker.terminate();
  }

  private findAside({ simplified, ...marks }: Regions): Promise<Shells> {
    if (!this.helper) {
      const worker = new Worker(new URL('./shells-worker.ts', import.meta.url), { type: 'module' });
      this.helper = { worker, find: wrap(worker) };
    }
    const { worker, find, has } = this.helper;
    this.helper.has = simplified;
    return new Promise((resolve, reject) => {
      worker.onerror = (event): void => {
        event.preventDefault();
        reject(event);
      };
      find(this.sampled, marks, has === simplified ? undefined : simplified).then(resolve, reject);
    });
  }
}
