// What a worker lends to the kernels. The other side is src/engine/kernels.ts.

/** The job's arrays, which lie outside this memory. */
export enum Input {
  Samples,
  MissingValues,
  First,
  Neighbours,
  Pieces,
}

export declare function copyIn(input: Input, from: i32, to: i32, destination: usize): void;
export declare function copyLabelsOut(from: i32, to: i32, source: usize): void;
export declare function now(): f64;
export declare function tasksEnded(join: i32, split: i32): void;

// These two throw, which unwinds the kernels.
export declare function stopped(): void;
export declare function outOfMemory(): void;
