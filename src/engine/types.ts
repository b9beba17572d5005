import type { Field, Grid, Vec3 } from '../field/field.ts';
import type { Samples } from '../field/samples.ts';
import type { Connectivity, Threshold, Tree, TreeKind } from '../field/tree.ts';
import type { Arriving } from './arrival.ts';

/** `direct` runs FTC on every vertex; `reduced` on a small graph with the same trees. The bytes are the same. */
export type Method = 'reduced' | 'direct';

export interface Progress {
  phase: string;
  /** From 0 to 1, over the whole job. */
  fraction: number;
  /** Where the work is long enough to tell. */
  secondsLeft?: number;
}

/** How a caller follows a job, and cancels it. */
export interface Watch {
  /** Rejects the job with the signal's reason. */
  signal?: AbortSignal;
  /** If it throws, the job is cancelled and rejects with that error. */
  onProgress?: (progress: Progress) => void;
}

export interface BuildOptions extends Watch {
  kind?: TreeKind;
  connectivity?: Connectivity;
  method?: Method;
  /**
   * Leave the labels in the engine's memory instead of copying them out. They are then valid until this
   * engine's next build, and stay valid after `close`. For callers that build one tree.
   */
  borrowLabels?: boolean;
  /** The same, but the engine gives that memory up, so they last. Its next job then has to fill a new one. */
  inPlace?: boolean;
  /** For a series of builds that leaves no garbage: the whole tree is borrowed, and the memory is kept however large. */
  recycle?: boolean;
  /**
   * The lowest threshold that the caller needs. The tree may then be simplified up to it, which is quicker and takes
   * less memory. See `Tree.presimplified`.
   */
  from?: Threshold;
  /** Set if the samples, which must lie in shared memory, are still being read. */
  arriving?: Arriving;
  /** Gives missing samples the arcs that they lie on, in place of -1. */
  labelMissing?: boolean;
  tuning?: Tuning;
}

/** For the jobs that give a number for each vertex. None of them spoils what a build has lent. */
export interface TransformOptions<Output extends Samples = Samples> extends Watch {
  /** Room for the result, from `allocateSamples`. It must not hold the field's samples. */
  into?: Output;
  tuning?: Tuning;
}

/** Which way is up, and which samples are neighbours. */
interface Slope {
  kind: 'join' | 'split';
  connectivity?: Connectivity;
}

export interface DepthOptions extends Slope, TransformOptions<Uint8Array> {}

export interface BasinOptions extends Slope, TransformOptions<Int32Array> {
  /** For a part of a larger field: its samples' `plateauDepths` in that. */
  depths?: Uint8Array;
  /** Distinct vertices, which need not be peaks. No two end in one basin. */
  markers: Int32Array;
  /** Leaves the labels in the memory that they were found in, which the engine gives up. For a caller's one call. */
  inPlace?: boolean;
}

/** The edges that first connect the markers' basins, in the order of the sweep. */
export interface Passes {
  /** The end that the sweep reaches last, and the other. */
  vertex: Int32Array;
  neighbour: Int32Array;
  /** The markers in whose basins those lie. */
  from: Int32Array;
  to: Int32Array;
}

/** Plain data, so it can be posted. */
export interface Basins {
  markers: Int32Array;
  /** Each vertex's basin, as an index into `markers`; -1 if it is missing, or connected to no marker. */
  labels: Int32Array;
  passes: Passes;
}

/** Settings for tests and experiments. None changes the result. */
export interface Tuning {
  /** The largest chunk of any parallel loop. Tiny chunks make tasks interleave. */
  grain?: number;
  /** The most cells along a block's side. */
  block?: number;
  /** False grows the join tree's arcs, and only then the split tree's. */
  overlap?: boolean;
  /** False starts the deepest leaf first, as the paper does, instead of keeping it for the trunk. */
  holdDeepest?: boolean;
  /** A lower ceiling, in bytes, for WebAssembly memory. */
  memoryLimit?: number;
}

/** One worker's part in one phase. Times are seconds since the build began. */
export interface Span {
  worker: number;
  phase: string;
  start: number;
  end: number;
  /** Seconds spent in tasks; the rest is waiting, or work that only one thread can do. */
  busy: number;
}

/** How a tree was computed. */
export interface Run {
  method: Method;
  threads: number;
  /** From decoded samples to the arcs and every label. Waiting for samples to be read does not count. */
  seconds: number;
  /** Phase name to seconds, in order. */
  phases: Record<string, number>;
  /** Peak WebAssembly memory. */
  memoryBytes: number;
  /** The seconds of the longest task that one thread had to do alone. */
  longestTask: number;
  timeline: Span[];
  /** How many arc-growth tasks each worker ran. */
  arcTasks: number[];
  /** Growth tasks not yet ended, sampled over time. */
  remaining: { time: number; join: number; split: number }[];
  /** The share of the graph's vertices that each merge tree left to its trunk. */
  trunkShare: { join?: number; split?: number };
}

export interface Built {
  tree: Tree;
  run: Run;
}

/** A pool of workers. Jobs run one at a time, in the order asked. */
export interface Engine {
  /** 1 where memory cannot be shared, whatever was asked for. */
  readonly threads: number;
  /** Starts the workers, which `build` otherwise does. Builds that `recycle` may take one more. */
  start(recycle?: boolean): Promise<void>;
  /** Starts them and builds a small tree, so that the kernels are optimised by the time a large field is read. */
  warmUp(): Promise<void>;
  build(field: Field, options?: BuildOptions): Promise<Built>;
  /** A Gaussian with these sigmas, in samples. A box gives the very bits of the whole grid, but within reach of a cut. */
  smooth(grid: Grid, sigmas: Vec3, options?: TransformOptions): Promise<Samples>;
  /** Each sample's distance to the nearest missing one, along axes that are taken to be at right angles. */
  distance(grid: Grid, options?: TransformOptions<Float32Array>): Promise<Float32Array>;
  /**
   * Each sample's steps, over samples of its value, to one with a higher neighbour, and 16 at most. For basins, the
   * shallower of two equal samples is the higher. Those of missing samples mean nothing.
   */
  plateauDepths(field: Field, options: DepthOptions): Promise<Uint8Array>;
  basins(field: Field, options: BasinOptions): Promise<Basins>;
  /** Work for one worker, beside that of the others: a function that their entry point serves, on plain data. */
  chore(name: string, input: unknown): Promise<unknown>;
  close(): void;
}
