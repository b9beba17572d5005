// Files that are compressed as a whole, by gzip or bzip2.
import { inflatedSource, isGzip } from '../codecs/inflate.ts';
import { withoutCompression } from '../detect/names.ts';
import { ascii } from '../text.ts';
import type { Source } from '../types.ts';
import { viewOf } from './source.ts';

const SIGNATURE_BYTES = 10;
const STRIDE = 2 ** 22;

const isBzip2 = (head: Uint8Array): boolean => /^BZh[1-9]1AY&SY/.test(ascii(head, 0, SIGNATURE_BYTES));

/** The contents of a file that starts with `head`, under the same name; the file itself if it is not compressed. */
export async function decompressed(file: Source, head: Uint8Array): Promise<Source> {
  if (isBzip2(head)) return { ...(await import('../codecs/bzip2.ts')).bunzippedSource(file), claimedSize: 0 };
  if (!isGzip(head)) return file;
  const trailer = await file.read(Math.max(0, file.size - 4), file.size);
  return { ...inflatedSource(file), claimedSize: trailer.length < 4 ? 0 : viewOf(trailer).getUint32(0, true) };
}

/** For a file of bare samples, which could start like gzip by chance. */
export async function decompressedIfNamed(file: Source): Promise<Source> {
  return withoutCompression(file.name) === file.name ? file : decompressed(file, await file.read(0, SIGNATURE_BYTES));
}

/** bzip2 does not state its size, so that takes a pass over the whole stream. */
export async function withClaimedSize(source: Source): Promise<Source> {
  if (source.claimedSize !== 0) return source;
  for (let size = 0; ; size += STRIDE) {
    const { length } = await source.read(size, size + STRIDE);
    if (length < STRIDE) return { ...source, claimedSize: (size + length) % 2 ** 32 };
  }
}
