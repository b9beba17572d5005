// The bridge to one instance of the WebAssembly module: assembly/index.ts exports, assembly/host.ts imports.
import { createHost, type Listener } from './host.ts';
import type { Job } from './job.ts';

export interface Kernels {
  joinTeam(index: number, threads: number, grainLimit: number): void;
  openArena(limitPages: number): void;
  setJob(kind: number, connectivity: number, reduced: boolean, vertices: number): void;
  setSamples(type: number, missingSamples: number, hasFloor: boolean, hasCeiling: boolean): void;
  setGrid(nx: number, ny: number, nz: number): void;
  loadField(): void;
  connectMesh(tetrahedra: number, triangles: number, lines: number, hasLayers: boolean): void;
  summariseMesh(): void;
  summariseBlocks(alongX: number, alongY: number, alongZ: number): void;
  buildSkeleton(): void;
  sort(): void;
  searchLeaves(): void;
  growArcs(overlap: boolean, holdDeepest: boolean): void;
  trunk(): void;
  insertNodes(): void;
  combine(): void;
  number(): void;
  simplify(persistence: number, keep: number): void;
  label(labelMissing: boolean): void;
  countUnsimplifiedArcs(): number;
  prunedBelow: WebAssembly.Global;
  longestTask: WebAssembly.Global;
  result(index: number): number;
  trunkShare(side: number): number;
  busyMilliseconds(): number;
  peakPages(): number;
}

/** An instance for one job. */
export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  job: Job,
  listener: Listener,
): Kernels {
  const imports = { env: { memory }, host: createHost(memory, job, listener) };
  return new WebAssembly.Instance(module, imports).exports as unknown as Kernels;
}

/** A view of the vector that the kernels' `result` names. Its length lies just before it. */
export function resultVector(kernels: Kernels, memory: WebAssembly.Memory, index: number): Int32Array {
  const address = kernels.result(index) >>> 0;
  return new Int32Array(memory.buffer, address, new Int32Array(memory.buffer, address - 4, 1)[0]);
}
