/** From an index along each of an array's axes to a position: the index times `scale`, plus `translation`. */
export interface OmeTransform {
  scale: readonly number[];
  translation: readonly number[];
}

/** An OME-Zarr image. Every list of numbers has one for each of `axes`. */
export interface OmeHeader {
  format: 'ome';
  /** The image's group in its store; empty for the root. */
  path: string;
  zarrVersion: 2 | 3;
  axes: readonly { name: string; type?: string; unit?: string }[];
  /** What each axis was read as, in letters of TCZYX. */
  letters: string;
  /** Finest first, each with its own transform. */
  levels: readonly (OmeTransform & { shape: readonly number[] })[];
  /** The transform of all levels, which comes after their own. */
  common?: OmeTransform;
  /** Which of `levels`, and which frame, was read. */
  level: number;
  frame: number;
}
