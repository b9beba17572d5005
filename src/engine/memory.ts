// The WebAssembly memory as JavaScript sees it. Its layout is drawn in assembly/runtime/control.ts.

import { reserving } from '../field/address-space.ts';
import { MEMORY_LIMIT } from '../field/limits.ts';

export const PAGE_BYTES = 2 ** 16;

const CONTROL = 2 ** 16;
const CONTROL_WORDS = 256;
const STOP = 0;
const EPOCH = 32;
const FIRST_PAGES = 2;
const FEWEST_PAGES = 1024;

/** A shared memory reserves its maximum at once, which a phone may refuse, so smaller ones are tried in turn. */
export function createMemory(shared: boolean): WebAssembly.Memory {
  const create = (maximum: number): WebAssembly.Memory =>
    new WebAssembly.Memory({ initial: FIRST_PAGES, maximum, shared });
  for (let maximum = MEMORY_LIMIT / PAGE_BYTES; maximum > FEWEST_PAGES; maximum /= 2) {
    try {
      return create(maximum);
    } catch {}
  }
  return reserving(() => create(FEWEST_PAGES));
}

const controlOf = (memory: WebAssembly.Memory): Int32Array => new Int32Array(memory.buffer, CONTROL, CONTROL_WORDS);

/** Call between jobs. */
export function resetControl(memory: WebAssembly.Memory): void {
  controlOf(memory).fill(0);
}

export const isStopped = (memory: WebAssembly.Memory): boolean => Atomics.load(controlOf(memory), STOP) !== 0;

/** Makes every worker leave the job at its next chunk, and wakes those that wait. */
export function stopJob(memory: WebAssembly.Memory): void {
  const control = controlOf(memory);
  Atomics.store(control, STOP, 1);
  Atomics.notify(control, EPOCH);
}
