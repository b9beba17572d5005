/** Bad input or a limit. The message is one line for the user: the file, the cause and the way out. */
export class InputError extends Error {
  override name = 'InputError';

  constructor(
    file: string,
    cause: string,
    wayOut: string,
    /** Lets the page offer the way out as a control. */
    readonly remedy?: Remedy,
  ) {
    super(`${file}: ${cause}. ${wayOut}.`.replace(/[\p{Cc}\s]+/gu, ' '));
  }
}

/** No sample stands out of the background. Alone that is a mistake; in a series it is a frame with no features. */
export class NothingLeft extends InputError {
  constructor(
    file: string,
    cause: string,
    wayOut: string,
    readonly limits: { floor?: number; ceiling?: number } = {},
  ) {
    super(file, cause, wayOut);
  }
}

/** What the `series` option can name. */
export interface Series {
  id: string;
  label: string;
}

export type Remedy =
  /**
   * Go block by block, crop, downsample, or read one of the coarser `levels`. `dims` is the size that did not fit, and
   * `factor` is the least downsampling likely to.
   */
  | {
      kind: 'shrink';
      dims: readonly [number, number, number];
      factor: number;
      levels?: Series[];
      isBeyondBlocks?: boolean;
    }
  /** Give a raw file's size and type. */
  | { kind: 'describe-raw'; bytes: number }
  /** Give one of these ids as the `series` to read. */
  | { kind: 'choose-series'; all: Series[] }
  /** Build a join or split tree instead. */
  | { kind: 'merge-tree' };
