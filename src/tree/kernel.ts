// The way into assembly/tree. Its memory serves one job at a time, so nothing may keep a view of it.
import { TREE_WASM } from '../../build/tree-code.ts';

interface Functions {
  reservePruning(arcs: number, nodes: number, start: number): void;
  countSides(): void;
  prune(bySize: boolean, limit: number): number;
  reserveSums(labels: number, chunk: number): void;
  addChunk(first: number, count: number, nx: number, ny: number, startX: number, startY: number, startZ: number): void;
}

export interface Kernel {
  run: Functions;
  /** Views of the arrays that the module exports, once they are reserved. */
  ints(name: string, length: number): Int32Array;
  floats(name: string, length: number): Float64Array;
}

/** A memory cannot shrink, so one that has grown beyond this is not kept for the next job. */
const MOST_BYTES_KEPT = 2 ** 27;

let compiled: WebAssembly.Module | undefined;
let kept: WebAssembly.Instance | undefined;

/** Starts a job, whose arrays `reserve` makes room for. Throws a RangeError if there is none. */
export function startKernel(reserve: (run: Functions) => void): Kernel {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(TREE_WASM), (character) => character.charCodeAt(0)));
  const instance = kept ?? new WebAssembly.Instance(compiled);
  const { exports } = instance;
  const run = exports as unknown as Functions;
  kept = undefined;
  try {
    reserve(run);
  } catch {
    throw new RangeError('WebAssembly memory allocation failed');
  }
  const { buffer } = exports.memory as WebAssembly.Memory;
  if (buffer.byteLength <= MOST_BYTES_KEPT) kept = instance;
  const address = (name: string): number => (exports[name] as WebAssembly.Global).value >>> 0;
  return {
    run,
    ints: (name, length) => new Int32Array(buffer, address(name), length),
    floats: (name, length) => new Float64Array(buffer, address(name), length),
  };
}
