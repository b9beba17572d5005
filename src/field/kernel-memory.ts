// A small WebAssembly module with a memory of its own. The memory serves one job at a time, so a view of it lasts until the next.
import { reserving } from './address-space.ts';
import { fromBase64 } from './base64.ts';

export interface KernelOf<Functions> {
  run: Functions;
  /** Views of the arrays that the module exports, once they are reserved. */
  bytes(name: string, length: number): Uint8Array;
  ints(name: string, length: number): Int32Array;
  floats(name: string, length: number): Float64Array;
  /** The value of a number that it exports. */
  number(name: string): number;
}

const compiled = new Map<string, WebAssembly.Module>();

export class KernelMemory<Functions> {
  private instance?: WebAssembly.Instance;

  /** `code` is in base64. A memory cannot shrink, so one that has grown beyond `mostBytesKept` is not used again. */
  constructor(
    private readonly code: string,
    private readonly mostBytesKept = Infinity,
  ) {}

  /**
   * Starts a job, whose arrays `reserve` makes room for. Throws a RangeError if there is none. In a memory that is kept,
   * a job can go on with another call, which ends the views of the last.
   */
  start(reserve: (run: Functions) => void): KernelOf<Functions> {
    const module = compiled.get(this.code) ?? new WebAssembly.Module(fromBase64(this.code));
    compiled.set(this.code, module);
    const instance = this.instance ?? reserving(() => new WebAssembly.Instance(module));
    const { exports } = instance;
    const run = exports as unknown as Functions;
    this.instance = undefined;
    try {
      reserve(run);
    } catch {
      throw new RangeError('WebAssembly memory allocation failed');
    }
    const { buffer } = exports.memory as WebAssembly.Memory;
    if (buffer.byteLength <= this.mostBytesKept) this.instance = instance;
    const number = (name: string): number => (exports[name] as WebAssembly.Global).value;
    return {
      run,
      number,
      bytes: (name, length) => new Uint8Array(buffer, number(name) >>> 0, length),
      ints: (name, length) => new Int32Array(buffer, number(name) >>> 0, length),
      floats: (name, length) => new Float64Array(buffer, number(name) >>> 0, length),
    };
  }
}
