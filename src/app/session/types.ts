import type { Method, Run } from '../../engine/types.ts';
import type { Example } from '../../examples/index.ts';
import type { Remedy } from '../../field/errors.ts';
import type { Summary } from '../../field/summary.ts';
import type { Tree, TreeKind } from '../../field/tree.ts';
import type { Reading } from '../../io/types.ts';
import type { Settings } from '../../pipeline/settings.ts';
import type { Display } from '../../render/prepare/display.ts';
import type { ArcSums } from '../../tree/measure/measures.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import type { Fingerprint } from './fingerprint.ts';

export interface InputFile {
  name: string;
  blob: Blob;
  /** Where a linked file came from, so that the data file that its header names can be found. */
  url?: string;
}

export type Input = { files: InputFile[] } | { sample: Example['id'] };

/** All that decides what is read and computed. */
export interface Recipe extends Settings {
  input: Input;
  kind: TreeKind;
  method: Method;
  /** Unset lets a large tree leave out its least persistent branches. */
  whole?: boolean;
}

export interface Dataset extends Reading {
  summary: Summary;
  /** A value that probably stands for "no sample". */
  fillValue?: number;
}

export interface Analysis {
  tree: Tree;
  ranking: Ranking;
  sums: Pick<ArcSums, 'size' | 'loose'>;
  display: Display;
  /** The lower and upper value of every branch, for the diagram. */
  pairs: Float64Array;
}

/** A finished computation. Its volumes are in shared memory, and are never copied or watched for changes. */
export interface Work {
  id: number;
  recipe: Recipe;
  dataset: Dataset;
  analysis: Analysis;
  run: Run;
}

export interface Request {
  id: number;
  recipe: Recipe;
  /** The work whose field is used again instead of being read. */
  base?: number;
  /** What a project file says that the field must be. */
  expected?: Fingerprint;
}

/** An error as plain data, since a thrown one loses its remedy between threads. */
export interface Failure {
  message: string;
  remedy?: Remedy;
  /** Not the input's fault, so the worker is not trusted again. */
  unexpected?: boolean;
}

/** What a job shares with its base is left out. */
export type Outcome = { run: Run; dataset?: Dataset; analysis?: Analysis } | { failure: Failure };

export interface Step {
  phase: string;
  /** From 0 to 1; unset while the length is unknown. */
  fraction?: number;
}
