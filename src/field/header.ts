// What a file states about its grid in its own terms, kept so that results can be written in the same terms.
// A header describes the whole file. The grid's `part` says which of its samples were kept.
import type { GridDescription, Vec3 } from './field.ts';
import type { OmeHeader } from './ome-header.ts';
import type { SampleType } from './samples.ts';
import { triple } from './vectors.ts';

export interface NiftiHeader {
  format: 'nifti';
  /** The qform's and the sform's. */
  codes: readonly [number, number];
  /** The qform's handedness, then the step along each axis. */
  pixdim: readonly number[];
  quaternion: Vec3;
  qoffset: Vec3;
  /** Three rows of four. */
  srow: readonly number[];
  units: number;
  /** 2 for an image that has no third axis. */
  rank: number;
  /** Analyze: the index of the sample that SPM puts at the origin, where the file names one. */
  centre?: Vec3;
}

export interface MrcHeader {
  format: 'mrc';
  /** The index of the first column, row and section. */
  start: Vec3;
  /** The cell's edge, from 0, along which each of these runs. */
  order: Vec3;
  intervals: Vec3;
  cell: Vec3;
  angles: Vec3;
  origin: Vec3;
  spaceGroup: number;
}

export interface FitsHeader {
  format: 'fits';
  /** The world coordinates, and what describes the observation. */
  cards: Readonly<Record<string, string | number>>;
  /** For each axis of the file: the grid's axis that it became, or the index, from 0, at which it was read. */
  axes: readonly ({ axis: number } | { index: number })[];
}

/** The placement itself is the grid's, whose origin is the centre of the first pixel. */
export interface GeoTiffHeader {
  format: 'geotiff';
  /** The tags GeoKeyDirectory, GeoDoubleParams and GeoAsciiParams. */
  keys: readonly number[];
  doubles?: readonly number[];
  text?: string;
}

/** Only for a file of fewer than three axes of space. */
export interface NrrdHeader {
  format: 'nrrd';
  rank: number;
  /** How many coordinates a position has. */
  spaceRank: number;
}

export type CfAttributes = Readonly<Record<string, string | number | readonly number[]>>;

export interface CfDimension {
  name: string;
  size: number;
  /** The grid's axis that it became. Otherwise it counts frames or channels, and was read at `index`. */
  axis?: number;
  index?: number;
  isFrames?: boolean;
  /**
   * Its coordinate variable, unpacked, with a type that holds the values. Those of time count in the attributes `units`
   * and `calendar`. No attribute names another variable, or says how the values were stored.
   */
  coordinate?: { type: SampleType; values: readonly number[]; attributes: CfAttributes };
}

/** A variable with named dimensions, in NetCDF, HDF5 or Zarr. */
export interface CfHeader {
  format: 'cf';
  /** In the variable's own index order. */
  dimensions: readonly CfDimension[];
  /** Those of `units`, `long_name` and `standard_name` that the variable has. */
  attributes: CfAttributes;
  /** The variable that its `grid_mapping` names. */
  mapping?: { name: string; attributes: CfAttributes };
  /** Whether x is longitude and y latitude, in degrees. Those about a rotated pole are not. */
  isGeographic: boolean;
}

export type Header = NrrdHeader | NiftiHeader | MrcHeader | FitsHeader | GeoTiffHeader | CfHeader | OmeHeader;

/** Sample i along an axis of a cropped or downsampled grid is sample `start + i * step` of the file's `whole`. */
export interface Part {
  whole: Vec3;
  start: Vec3;
  step: number;
}

/** Which of its file's samples a grid has. An axis of one sample is not downsampled. */
export function keptPart({ dims, part }: GridDescription): { whole: Vec3; start: Vec3; steps: Vec3 } {
  const { whole, start, step }: Part = part ?? { whole: dims, start: [0, 0, 0], step: 1 };
  return { whole, start, steps: triple((axis) => (whole[axis] > 1 ? step : 1)) };
}
