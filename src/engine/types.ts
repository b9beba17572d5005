import type { Field } from '../field/field.ts';
import type { Connectivity, Threshold, Tree, TreeKind } from '../field/tree.ts';

/** `direct` runs FTC on every vertex; `reduced` on a small graph with the same trees. The bytes are the same. */
export type Method = 'reduced' | 'direct';

export interface Progress {
  phase: string;
  /** From 0 to 1, over the whole build. */
  fraction: number;
}

export interface BuildOptions {
  kind?: TreeKind;
  connectivity?: Connectivity;
  method?: Method;
  /** Rejects the build with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /**
   * Leave the labels in the engine's memory instead of copying them out. They are then valid until this
   * engine's next build, and stay valid after `close`. For callers that build one tree.
   */
  borrowLabels?: boolean;
  /**
   * The lowest threshold that the caller needs. The tree may then be simplified up to it, which is quicker and takes
   * less memory. See `Tree.presimplified`.
   */
  from?: Threshold;
  /** Gives missing samples the arcs that they lie on, in place of -1. */
  labelMissing?: boolean;
  tuning?: Tuning;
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
  /** From decoded samples to the arcs and every label. */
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

/** A pool of workers. Builds run one at a time, in the order asked. */
export interface Engine {
  /** 1 where memory cannot be shared, whatever was asked for. */
  readonly threads: number;
  /** Starts the workers, which `build` otherwise does. */
  start(): Promise<void>;
  /** Starts them and builds a small tree, so that the kernels are optimised by the time a large field is read. */
  warmUp(): Promise<void>;
  build(field: Field, options?: BuildOptions): Promise<Built>;
  close(): void;
}
