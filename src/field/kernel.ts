// The way into assembly/tree. A memory serves one job at a time, so a view of it lasts until the next.
import { TREE_WASM } from '../../build/tree-code.ts';
import { reserving } from './address-space.ts';
import { fromBase64 } from './base64.ts';

interface Functions {
  reservePruning(arcs: number, nodes: number, start: number): void;
  countSides(): void;
  prune(bySize: boolean, limit: number, fromBases: boolean): number;
  reserveSums(labels: number, chunk: number, detail: number): void;
  widenChunk(type: number, count: number): void;
  addChunkStatistics(count: number): void;
  addChunk(first: number, count: number, nx: number, ny: number, startX: number, startY: number, startZ: number): void;
  reserveBorders(labels: number, nx: number, lines: number): void;
  takePlane(lines: number, wraps: boolean): void;
  scanFaces(line: number, counted: number, countedLast: number): number;
  scanLine(line: number, counted: number, countedLast: number, foreign: number, listing: number): number;
  reserveTranslation(labels: number, chunk: number): void;
  translateChunk(count: number): boolean;
  findExtremes(type: number, bytes: number): void;
  reserveDeflate(bytes: number): void;
  deflateRuns(length: number, most: number): number;
}

export interface Kernel {
  run: Functions;
  /** Views of the arrays that the module exports, once they are reserved. */
  bytes(name: string, length: number): Uint8Array;
  ints(name: string, length: number): Int32Array;
  floats(name: string, length: number): Float64Array;
}

/** A memory cannot shrink, so one that has grown beyond this is not kept for the next job. */
const MOST_BYTES_KEPT = 2 ** 27;

let compiled: WebAssembly.Module | undefined;
/** Translation goes on in the middle of other jobs, and so has a memory of its own. */
const kept: { general?: WebAssembly.Instance; translation?: WebAssembly.Instance } = {};

/** Starts a job, whose arrays `reserve` makes room for. Throws a RangeError if there is none. */
export function startKernel(reserve: (run: Functions) => void, memory: keyof typeof kept = 'general'): Kernel {
  compiled ??= new WebAssembly.Module(fromBase64(TREE_WASM));
  const module = compiled;
  const instance = kept[memory] ?? reserving(() => new WebAssembly.Instance(module));
  const { exports } = instance;
  const run = exports as unknown as Functions;
  kept[memory] = undefined;
  try {
    reserve(run);
  } catch {
    throw new RangeError('WebAssembly memory allocation failed');
  }
  const { buffer } = exports.memory as WebAssembly.Memory;
  if (buffer.byteLength <= MOST_BYTES_KEPT) kept[memory] = instance;
  const address = (name: string): number => (exports[name] as WebAssembly.Global).value >>> 0;
  return {
    run,
    bytes: (name, length) => new Uint8Array(buffer, address(name), length),
    ints: (name, length) => new Int32Array(buffer, address(name), length),
    floats: (name, length) => new Float64Array(buffer, address(name), length),
  };
}
