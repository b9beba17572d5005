// The bridge to one instance of the WebAssembly module: assembly/index.ts exports, assembly/host.ts imports.
import { bytesOf } from '../field/samples.ts';
import { clock, type EndedTasks, type Interruption, type Job } from './job.ts';

export interface Kernels {
  joinTeam(index: number, threads: number, grainLimit: number): void;
  openArena(limitPages: number): void;
  setJob(kind: number, reduced: boolean, vertices: number): void;
  setSamples(type: number, missingValues: number): void;
  setMesh(pieces: number): void;
  setGrid(nx: number, ny: number, nz: number): void;
  loadField(): void;
  findBasins(): void;
  reduce(): void;
  rankVertices(): void;
  searchLeaves(): void;
  growArcs(overlap: boolean, holdDeepest: boolean): void;
  growTrunks(): void;
  insertNodes(): void;
  combine(): void;
  number(): void;
  label(): void;
  result(index: number): number;
  trunkShare(side: number): number;
  busyMilliseconds(): number;
  peakPages(): number;
}

/** Thrown through the kernels to unwind them. */
export class Interrupted {
  constructor(readonly why: Interruption) {}
}

/** An instance for one job. It adds to `ended` as growth tasks end. */
export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  job: Job,
  ended: EndedTasks[],
): Kernels {
  const inputs = [job.values, job.missingValues, job.graph?.first, job.graph?.neighbours, job.graph?.piece];
  const host = {
    copyIn(input: number, from: number, to: number, destination: number): void {
      const part = inputs[input]?.subarray(from, to);
      if (part) new Uint8Array(memory.buffer, destination >>> 0, part.byteLength).set(bytesOf(part));
    },
    copyLabelsOut(from: number, to: number, source: number): void {
      job.labels?.set(new Int32Array(memory.buffer, source >>> 0, to - from), from);
    },
    now: (): number => performance.now(),
    tasksEnded(join: number, split: number): void {
      ended.push({ time: clock() - job.began, join, split });
    },
    stopped(): never {
      throw new Interrupted('stopped');
    },
    outOfMemory(): never {
      throw new Interrupted('out of memory');
    },
  };
  return new WebAssembly.Instance(module, { env: { memory }, host }).exports as unknown as Kernels;
}

/** A view of the vector that the kernels' `result` names. Its length lies just before it. */
export function resultVector(kernels: Kernels, memory: WebAssembly.Memory, index: number): Int32Array {
  const address = kernels.result(index) >>> 0;
  return new Int32Array(memory.buffer, address, new Int32Array(memory.buffer, address - 4, 1)[0]);
}
