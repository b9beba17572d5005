// The WebAssembly memories of a pool: the one that jobs reuse, and one more while a build's result is on loan.
import { leastMemory, MEMORY_LIMIT } from '../field/limits.ts';
import { canShareMemory } from '../field/samples.ts';
import { createMemory, resetControl, stopJob } from './memory.ts';

/** A memory this much larger than a job is likely to need is dropped, since it cannot shrink. */
const SPARE_MEMORY = 2 ** 28;

export class Memories {
  private current?: WebAssembly.Memory;
  /** Whether `current` holds borrowed labels. Transforms then take the other memory, and this one is set aside. */
  private isLent = false;
  private setAside?: WebAssembly.Memory;

  /** With `recycle` the memory is kept however large. */
  forBuild(vertices: number, lends: boolean, recycle = false): WebAssembly.Memory | undefined {
    const memory = this.take(vertices, recycle);
    this.isLent = lends;
    if (!lends) this.setAside = undefined;
    return memory;
  }

  forTransform(vertices: number): WebAssembly.Memory | undefined {
    if (this.isLent) [this.current, this.setAside, this.isLent] = [this.setAside, this.current, false];
    return this.take(vertices, false);
  }

  stopJob(): void {
    if (this.current) stopJob(this.current);
  }

  /** The next job gets a new memory. */
  giveUpCurrent(): void {
    this.current = undefined;
  }

  giveUpAll(): void {
    this.current = this.setAside = undefined;
  }

  /** Where memory cannot be shared, the worker makes its own. */
  private take(vertices: number, recycle: boolean): WebAssembly.Memory | undefined {
    if (!canShareMemory) return undefined;
    const ample = recycle ? MEMORY_LIMIT : 6 * leastMemory(vertices) + SPARE_MEMORY;
    if (!this.current || this.current.buffer.byteLength > ample) this.current = createMemory(true);
    resetControl(this.current);
    return this.current;
  }
}
