/** A file's bytes in order. Large arrays are views, not copies. */
export type Parts = Uint8Array[];

/** A file's bytes as they are made. A part that is a view of a run lasts only as long as the run does. */
export type PartStream = AsyncIterable<Uint8Array>;

/** One of the files that make up a folder. */
export interface FolderFile {
  /** From the folder, with forward slashes. */
  path: string;
  bytes: Uint8Array;
}

const encoder = new TextEncoder();

export const encodeText = (text: string): Uint8Array => encoder.encode(text);

/** Does the work on up to `count` items at once, and gives the results in order. */
export async function* several<T, R>(
  count: number,
  items: AsyncIterable<T>,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const started: Promise<R>[] = [];
  for await (const item of items) {
    const result = work(item);
    // A failure is reported when its turn comes.
    result.catch(() => {});
    if (started.push(result) === count) yield started.shift() as Promise<R>;
  }
  yield* started;
}
