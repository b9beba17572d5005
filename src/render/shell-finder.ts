import { type Remote, wrap } from 'comlink';
import { allocateBuffer, bytesOf, type Samples, sampleType, viewSamples } from '../field/samples.ts';
import type { Simplified } from '../tree/types.ts';
import type { ArcFlags, Regions, Sampled } from './regions.ts';
import { findShells, type Shells } from './shells.ts';
import type { FindShells } from './shells-worker.ts';

/** Up to here, finding the shells takes a few milliseconds. */
const MOST_ARCS_IN_PLACE = 8000;

/** Finds a small tree's shells at once, and a large one's in a worker, so that the slider never waits for them. */
export class ShellFinder {
  private readonly sampled: Sampled;
  private helper?: { worker: Worker; find: Remote<FindShells>; has?: Simplified };
  private hasFailed = false;
  private room = allocateBuffer(0);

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

  private findAside({ simplified, selected, hidden }: Regions): Promise<Shells> {
    if (!this.helper) {
      const worker = new Worker(new URL('./shells-worker.ts', import.meta.url), { type: 'module' });
      this.helper = { worker, find: wrap(worker) };
    }
    const { worker, find, has } = this.helper;
    this.helper.has = simplified;
    // Posting keeps only an object's own data, and a size may be a getter.
    const plain = ({ size, flags }: ArcFlags): ArcFlags => ({ size, flags });
    const marks = { selected: plain(selected), hidden: plain(hidden) };
    return new Promise((resolve, reject) => {
      worker.onerror = (event): void => {
        event.preventDefault();
        reject(event);
      };
      find(this.sampled, marks, has === simplified ? undefined : this.share(simplified)).then(resolve, reject);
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
