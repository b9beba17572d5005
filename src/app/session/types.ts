import type { Basins, Method, Run } from '../../engine/types.ts';
import type { Example } from '../../examples/index.ts';
import type { Remedy } from '../../field/errors.ts';
import type { Histogram } from '../../field/histogram.ts';
import type { Summary } from '../../field/summary.ts';
import type { Tree, TreeKind } from '../../field/tree.ts';
import type { Reading } from '../../io/types.ts';
import type { Fingerprint } from '../../pipeline/fingerprint.ts';
import type { Settings } from '../../pipeline/settings.ts';
import type { Prepared } from '../../pipeline/steps/prepare.ts';
import type { Gathered } from '../../pipeline/tiles/gather.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';

/** The page's trees have ids of 32 bits. */
export const MOST_TILED_SAMPLES = 2 ** 31;

export interface GivenFile {
  name: string;
  blob: Blob;
  /** Where a linked file came from, so that the data file that its header names can be found. */
  url?: string;
  /** Where a redirect led. */
  movedTo?: string;
  /** The dropped Zarr store whose metadata file this is. */
  folder?: FileSystemDirectoryHandle;
}

/** `areFrames` is set for numbered data sets that are taken as the frames of one. */
export type Input = { files: GivenFile[]; areFrames?: boolean } | { example: Example['id'] };

/** All that decides a result, as plain data. */
export interface Recipe extends Settings {
  input: Input;
  kind: TreeKind;
  method: Method;
}

/** The field as it was read. */
export interface Dataset extends Reading {
  summary: Summary;
  /** A value that probably stands for "no sample". */
  fillValue?: number;
  fingerprint: Fingerprint;
  /** The axes that the field itself says wrap around. */
  periodic?: string;
}

/** What is known of an input before its tree is built. */
export interface Look {
  data: Fingerprint;
  hasFrames: boolean;
  /** What it took to read it, beyond what was asked. */
  reading: Settings;
  /** What shows its samples best. */
  suited: Settings;
  remarks: string[];
}

export interface PreparedField extends Prepared {
  /** Of `field`. */
  summary: Summary;
  /** Of `smoothed`, so it shows what a floor leaves out too. */
  histogram: Histogram;
}

export interface Analysis {
  tree: Tree;
  ranking: Ranking;
  /** The samples on each unsimplified arc. */
  sizes: Float64Array;
  /** The lower and upper value of every branch, for the diagram. */
  pairs: Float64Array;
  /** Set where the field was taken tile by tile. The fields and the labels are then those of a smaller copy. */
  tiled?: Gathered;
}

/** What each step gave. A step that did not run again keeps its object. */
export interface Computed {
  dataset: Dataset;
  prepared: PreparedField;
  analysis: Analysis;
  run: Run;
  /** Those of all the tree's leaves, once they have been asked for. */
  basins?: Basins;
}

/** A finished computation. Its volumes are in shared memory, and are never copied or watched for changes. */
export interface Work extends Computed {
  id: number;
  /** Without the threshold, the minimum size and the regions, which are the view's. */
  recipe: Recipe;
}

export interface Request {
  id: number;
  recipe: Recipe;
  /** Work on the same input, whose steps need not run again. */
  base?: number;
  /** Unset lets a large tree leave out its least persistent branches. */
  whole?: boolean;
  /** The same for each request on one input. */
  input?: number;
  /** Set for a first look, if the recipe's kind is to give way to the one that suits the samples. */
  suitsKind?: boolean;
  /** Set for a step in time, to the number of frames. */
  among?: number;
  /** Set where to find nothing in a frame is a result, and no fault of the settings. */
  mayBeEmpty?: boolean;
}

/** An error as plain data, since a thrown one loses its remedy between threads. */
export interface Failure {
  message: string;
  remedy?: Remedy;
  /** Not the input's fault, so the worker is not trusted again. */
  unexpected?: boolean;
}

/** What a request shares with its base is left out. */
export interface Outcome extends Partial<Computed> {
  failure?: Failure;
}

export interface Activity {
  phase: string;
  /** From 0 to 1; unset while the length is unknown. */
  fraction?: number;
}
