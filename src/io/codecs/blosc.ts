import Blosc from 'numcodecs/blosc';
import { viewOf } from '../sources/source.ts';

const HEADER = 16;
/** Blosc 2 writes later ones. */
const LAST_VERSION = 2;
const STORED = 2;
/** BloscLZ, LZ4, Snappy, zlib and Zstandard are 0 to 4. */
const LAST_COMPRESSOR = 4;

/** The library reads past the end of a chunk that is cut short, and does not tell when it gives up. */
function isSound(packed: Uint8Array, most: number): boolean {
  if (packed.length < HEADER) return false;
  const [version, , flags, width] = packed;
  const view = viewOf(packed);
  const [size, blockSize, packedSize] = [4, 8, 12].map((at) => view.getUint32(at, true));
  if (version > LAST_VERSION || flags >> 5 > LAST_COMPRESSOR || width === 0) return false;
  if (packedSize !== packed.length || size > most || blockSize === 0 || blockSize > size) return false;
  if (flags & STORED) return packedSize === HEADER + size;
  const first = HEADER + 4 * Math.ceil(size / blockSize);
  if (first > packedSize) return false;
  for (let at = HEADER; at < first; at += 4) {
    const start = view.getUint32(at, true);
    if (start < first || start + 4 > packedSize || start + 4 + view.getUint32(start, true) > packedSize) return false;
  }
  return true;
}

/** Unpacks a Blosc chunk. Throws if its sizes do not fit together, or if it holds over `most` bytes. */
export async function unpackBlosc(packed: Uint8Array, most: number): Promise<Uint8Array> {
  if (!isSound(packed, most)) throw new Error('its Blosc data are corrupt or too long');
  return Blosc.fromConfig({ id: 'blosc' }).decode(packed);
}
