// The bridge to one instance of the WebAssembly module: assembly/index.ts exports, assembly/host.ts imports.
import { createHost, type Listener } from './host.ts';
import type { Job } from './job.ts';

export interface Kernels {
  joinTeam(index: number, threads: number, grainLimit: number): void;
  openArena(limitPages: number): void;
  setJob(kind: number, connectivity: number, reduced: boolean, vertices: number): void;
  setSamples(type: number, missingSamples: number, hasFloor: boolean, hasCeiling: boolean): void;
  setGrid(nx: number, ny: number, nz: number): void;
  setPeriodic(axes: number): void;
  loadField(): void;
  connectMesh(tetrahedra: number, triangles: number, lines: number, hasLayers: boolean): void;
  summariseMesh(): void;
  openBlocks(alongX: number, alongY: number, alongZ: number): void;
  summariseBlocks(): void;
  touchArena(): boolean;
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
  setGaussian(axis: number, sigma: number, reach: number): void;
  smooth(): void;
  sweepDistances(): void;
  finishDistances(spacingX: number, spacingY: number, spacingZ: number): void;
  findDepths(areGiven: boolean): void;
  giveDepths(): void;
  findCatchments(markers: number): void;
  uniteCatchments(): void;
  labelBasins(): void;
  basinsResult(index: number): number;
  unsimplifiedArcs: WebAssembly.Global;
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

/** A view of one of the kernels' vectors. Its length lies just before it. */
export function vectorAt({ buffer }: WebAssembly.Memory, address: number): Int32Array {
  return new Int32Array(buffer, address >>> 0, new Int32Array(buffer, (address >>> 0) - 4, 1)[0]);
}
