import type { Limits } from '../../filters/cut-off.ts';
import type { Settings } from '../../pipeline/settings.ts';
import type { GivenFile } from '../session/types.ts';

/** One data set among many files. */
export interface ListedSet {
  name: string;
  /** The paths of its files, which may lie within an archive. */
  members: string[];
}

export interface FolderJob {
  files: GivenFile[];
  /** The names of the data sets to leave out. */
  skipped: string[];
  settings: Settings;
  /** The file name of each output. */
  outputs: { features: string; summary: string; mask?: string };
}

/** What became of one data set. */
export interface FolderRow extends Limits {
  name: string;
  count: number;
  error?: string;
  warning?: string;
}

export interface FolderResult {
  rows: FolderRow[];
  /** Each is unset where no data set gave anything for it. `masks` is a zip. */
  features?: Blob;
  summary?: Blob;
  masks?: Blob;
  warnings: string[];
}
