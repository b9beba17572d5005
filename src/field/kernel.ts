// The way into assembly/tree.
import { TREE_WASM } from '../../build/tree-code.ts';
import { KernelMemory, type KernelOf } from './kernel-memory.ts';

interface Functions {
  reservePruning(arcs: number, nodes: number): void;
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
  reserveChecksum(words: number): void;
  dropWords(count: number): void;
  keepWords(): void;
  reserveDeflate(bytes: number): void;
  deflateRuns(length: number, most: number): number;
}

export type Kernel = KernelOf<Functions>;

const MOST_BYTES_KEPT = 2 ** 27;

/** Translation goes on in the middle of other jobs, and so has a memory of its own. */
const memories = {
  general: new KernelMemory<Functions>(TREE_WASM, MOST_BYTES_KEPT),
  translation: new KernelMemory<Functions>(TREE_WASM, MOST_BYTES_KEPT),
};

/** See `KernelMemory.start`. */
export const startKernel = (reserve: (run: Functions) => void, memory: keyof typeof memories = 'general'): Kernel =>
  memories[memory].start(reserve);
