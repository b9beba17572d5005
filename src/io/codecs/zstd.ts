import { ZSTDDecoder } from 'zstddec';

/** The decoder holds its input and its output in one memory. */
const ROOM = 2 ** 31 - 2 ** 24;

/** Unpacks Zstandard frames. Throws if they are corrupt or hold over `most` bytes, whatever size they state. */
export async function unpackZstd(packed: Uint8Array, most: number): Promise<Uint8Array> {
  if (packed.length + most > ROOM) throw new Error('out of memory');
  const decoder = new ZSTDDecoder();
  await decoder.init();
  // Given no size, it would trust the frames. It gives nothing where it fails.
  const bytes = decoder.decode(packed, Math.max(1, most));
  if (bytes.length === 0 || bytes.length > most) throw new Error('its Zstandard data are corrupt or too long');
  return bytes;
}
