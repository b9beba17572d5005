// The way into assembly/tiles. A job keeps one memory from tile to tile: garbage would break its bound on memory.
import { TILES_WASM } from '../../../build/tiles-code.ts';
import { KernelMemory, type KernelOf } from '../../field/kernel-memory.ts';

interface Functions {
  reserveFace(sign: number, first: number, columns: number, rows: number, iStride: number, jStride: number): void;
  keyFace(): void;
  compareAlong(di: number, dj: number): void;
  listPorts(): number;
  reserveRooted(sign: number, arcs: number, others: number): void;
  rootTree(): void;
  reservePorts(count: number): void;
  markPorts(): void;
  setKeyRanges(lowest: number, highest: number, lowEnd: number, highEnd: number): void;
  raiseThreshold(threshold: number, keep: number, doubtsIslands: boolean): number;
  keepPeaks(threshold: number, canBeInfinite: boolean): void;
  reduceTree(vertices: number): void;
  reserveDescent(sign: number, arcs: number, marks: number, places: number): void;
  followMarks(from: number, to: number): void;
  reserveAtoms(arcs: number, chunk: number): void;
  setTile(columns: number, rows: number, firstId: number, wholeColumns: number, wholeRows: number): void;
  reserveIds(count: number): void;
  findIds(count: number): void;
  placeArcs(from: number, to: number): void;
  widenChunk(type: number, count: number): void;
  findAtoms(first: number, count: number): void;
  reserveRows(samples: number, atoms: number): void;
  countRows(rows: number, stride: number, length: number): void;
  narrowRows(rows: number, stride: number, length: number, bytes: number): void;
}

export type TileMemory = KernelMemory<Functions>;
export type TileKernel = KernelOf<Functions>;

export const createTileMemory = (): TileMemory => new KernelMemory(TILES_WASM);
