// What a worker lends to the kernels. The other side is src/engine/host.ts.

/** The job's arrays, which lie outside this memory. */
export enum Source {
  Samples,
  MissingValues,
  Tetrahedra,
  Triangles,
  Lines,
  Layers,
  Markers,
  Depths,
}

export declare function copyIn(source: Source, from: i32, to: i32, destination: usize): void;
/** Copies the samples of a box of the grid, which starts at (x, y, z). One layer beyond the grid's end is its first. */
export declare function copyBox(x: i32, y: i32, z: i32, nx: i32, ny: i32, nz: i32, destination: usize): void;
/** Copies the samples of `count` vertices, whose ids lie `stride` words apart from the address `ids` on. */
export declare function gatherSamples(ids: usize, stride: i32, count: i32, destination: usize): void;
/** The same, as the f64 values that heights are measured between. */
export declare function gatherValues(ids: usize, stride: i32, count: i32, destination: usize): void;
/** Copies the results of consecutive vertices to the job's output, if it has one. */
export declare function copyOut(from: i32, to: i32, source: usize): void;
export declare function now(): f64;
/** The share of the current phase that is done. */
export declare function advanced(share: f64): void;
export declare function tasksEnded(join: i32, split: i32): void;

/** Throws if the mesh has a loop. */
export declare function refuseLoops(): void;

// These throw, which unwinds the kernels.
export declare function badCells(): void;
export declare function stopped(): void;
export declare function outOfMemory(): void;
