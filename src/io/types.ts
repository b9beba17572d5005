import type { Field, Vec3 } from '../field/field.ts';
import type { SampleType } from '../field/samples.ts';

/** A file that can be read in parts, so that a crop never holds the whole of it. */
export interface Source {
  /** The name or relative path, with forward slashes. */
  name: string;
  size: number;
  /** Set where it is unpacked as it is read, so that going back means starting again. */
  streamed?: boolean;
  /** Set on a compressed file, whose `size` is only an upper bound: the size that it claims, modulo 2^32, or 0. */
  claimedSize?: number;
  /** Bytes from `start` up to `end`; fewer where the file ends first. It may put them at the start of `room`. */
  read(start: number, end: number, room?: Uint8Array): Promise<Uint8Array>;
  /** The same without waiting, where the platform can, for a library that cannot wait. */
  readNow?(start: number, end: number): Uint8Array;
  /** Set on the metadata file of a Zarr store, which stands for all of its folder. */
  store?: Store;
}

/** A folder whose files are asked for by their paths within it. */
export interface Store {
  /**
   * A file or a part of it; undefined if there is none. A negative `start` counts from its end. A whole file of over
   * `most` bytes may be cut short after them.
   */
  read(key: string, start?: number, end?: number, most?: number): Promise<Uint8Array | undefined>;
  /** Whether a server has answered 403 for a file, which is how some say that there is none. */
  isDenied?(key: string): boolean;
  /** The names of the folders in a folder, or none if they cannot be listed. */
  folders(key: string): Promise<string[]>;
}

/** Index ranges along x, y and z: the start is included, the end is not. An end of Infinity is the edge. */
export type Crop = readonly [Range, Range, Range];
export type Range = readonly [number, number];

export interface ReadOptions {
  array?: string;
  /** The time frame, from 0. */
  frame?: number;
  /** The id of a DICOM series, of a pyramid's level, or of one of several data sets, from `Choices.series`. */
  series?: string;
  /** A raw file's size and type. */
  dims?: Vec3;
  type?: SampleType;
  /** A raw file's byte order, and the bytes before its samples. */
  bigEndian?: boolean;
  offset?: number;
  /** What each axis of an array is: letters of TCZYX, in the array's own index order. */
  axes?: string;
  /** A grid's steps along x, y and z, before downsampling, in place of those that its file states. */
  spacing?: Vec3;
  /** Make one vertex of a mesh's points that lie at exactly one position. */
  mergePoints?: boolean;
  /** A value that stands for "no sample". */
  missing?: number | bigint;
  crop?: Crop;
  /** Keep every n-th sample along each axis, after cropping. */
  downsample?: number;
  signal?: AbortSignal;
  /** Finds a file that a header names but that was not among those given. */
  findSidecar?: (header: Source, name: string) => Promise<Source | undefined>;
}

export interface WatchedReadOptions extends ReadOptions {
  /** Told how many of the chunks of one read are done, where samples lie in chunks. */
  onChunks?: (done: number, total: number) => void;
}

/** An ISO date in the file's own calendar, such as "2001-02-30T06:00:00", or else a number. */
export type FrameTime = string | number;

/** What else the files hold, and what was taken. Only real choices are present. */
export interface Choices {
  arrays?: { all: string[]; chosen: string };
  /** `times` where the files state them. */
  frames?: { count: number; chosen: number; times?: FrameTime[] };
  /** `areLevels` if they are one image's pyramid, from the finest on. */
  series?: { all: { id: string; label: string }[]; chosen: string; areLevels?: boolean };
  raw?: { dims: Vec3; type: SampleType };
}

/** How the axes of an array were taken, in its own index order. */
export interface ArrayAxes {
  /** Such as "TZYX". */
  letters: string;
  sizes: number[];
}

export interface Reading {
  field: Field;
  /** Such as "NRRD". */
  format: string;
  choices: Choices;
  /** Present where the `axes` option applies. */
  axes?: ArrayAxes;
  /** Sentences for the user, such as that cell data were averaged to the points. */
  notes: string[];
}
