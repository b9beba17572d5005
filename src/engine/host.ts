// What a worker lends to the kernels: the other side of assembly/host.ts.
import type { Mesh } from '../field/field.ts';
import { meshGraph } from '../field/mesh/graph.ts';
import { checkSimplyConnected } from '../field/mesh/topology.ts';
import { bytesOf, type Samples } from '../field/samples.ts';
import { heightValues } from '../field/summary.ts';
import { clock, type EndedTasks, type Interruption, type Job } from './job.ts';
import { copyLayer } from './layers.ts';
import { checkCells } from './refusals.ts';

/** Thrown through the kernels to unwind them. */
export class Interrupted {
  constructor(readonly why: Interruption) {}
}

type Words = Uint8Array | Uint16Array | Int32Array;

/** Samples are copied as words of their own width, or two of 32 bits. */
function wordsOf(
  { BYTES_PER_ELEMENT: bytes }: Samples,
  buffer: ArrayBufferLike,
  offset: number,
  length: number,
): Words {
  const View = bytes === 1 ? Uint8Array : bytes === 2 ? Uint16Array : Int32Array;
  return new View(buffer as ArrayBuffer, offset, bytes === 8 ? 2 * length : length);
}

/** Not a closure of the host's: that is made for each job, and would be compiled again for each. */
function gather(words: Words, width: number, ids: Int32Array, stride: number, into: Words): void {
  for (let word = 0; word < width; word++)
    for (let at = word, i = 0; at < into.length; at += width, i += stride) into[at] = words[width * ids[i] + word];
}

export interface Listener {
  advanced(share: number): void;
  tasksEnded(tasks: EndedTasks): void;
  /** Returns once so many of the first samples have been read. */
  needs(samples: number): void;
}

export function createHost(memory: WebAssembly.Memory, job: Job, listener: Listener): WebAssembly.ModuleImports {
  const { values, dims, cells } = job;
  const basins = job.transform?.name === 'basins' ? job.transform : undefined;
  const sources = [
    values,
    job.missing.samples,
    cells?.tetrahedra,
    cells?.triangles,
    cells?.lines,
    cells?.layers,
    basins?.markers,
    basins?.depths,
  ];
  const mesh = { ...cells, kind: 'mesh', values, points: new Float32Array() } as Mesh;
  const words = wordsOf(values, values.buffer, values.byteOffset, values.length);
  const samples = new DataView(values.buffer, values.byteOffset, values.byteLength);
  const width = words.length / values.length;
  const wordsAt = (address: number, count: number): Words => wordsOf(values, memory.buffer, address >>> 0, count);
  const idsAt = (address: number, stride: number, count: number): Int32Array =>
    new Int32Array(memory.buffer, address >>> 0, (count - 1) * stride + 1);
  return {
    copyIn(source: number, from: number, to: number, destination: number): void {
      if (sources[source] === values) listener.needs(to);
      const part = sources[source]?.subarray(from, to);
      if (part) new Uint8Array(memory.buffer, destination >>> 0, part.byteLength).set(bytesOf(part));
    },
    copyBox(left: number, top: number, front: number, nx: number, ny: number, nz: number, destination: number): void {
      listener.needs(dims[0] * (Math.min(top + ny, dims[1]) + dims[1] * (Math.min(front + nz, dims[2]) - 1)));
      const box = new DataView(memory.buffer, destination >>> 0, values.BYTES_PER_ELEMENT * nx * ny * nz);
      for (let z = 0; z < nz; z++)
        copyLayer(samples, values.BYTES_PER_ELEMENT, dims, [left, top, front + z], nx, ny, box, z);
    },
    gatherSamples(address: number, stride: number, count: number, destination: number): void {
      listener.needs(values.length);
      gather(words, width, idsAt(address, stride, count), stride, wordsAt(destination, count));
    },
    gatherValues(address: number, stride: number, count: number, destination: number): void {
      listener.needs(values.length);
      const gathered = new Float64Array(memory.buffer, destination >>> 0, count);
      if (job.simplify)
        heightValues(job, job.kind, job.simplify.range, idsAt(address, stride, count), gathered, stride);
    },
    copyOut(from: number, to: number, source: number): void {
      const part = job.output?.subarray(from, to);
      if (part) bytesOf(part).set(new Uint8Array(memory.buffer, source >>> 0, part.byteLength));
    },
    now: (): number => performance.now(),
    advanced: listener.advanced,
    tasksEnded: (join: number, split: number): void => listener.tasksEnded({ time: clock() - job.began, join, split }),
    refuseLoops: (): void => checkSimplyConnected(mesh, meshGraph(mesh)),
    badCells: (): void => checkCells(mesh),
    stopped(): never {
      throw new Interrupted('stopped');
    },
    outOfMemory(): never {
      throw new Interrupted('out of memory');
    },
  };
}
