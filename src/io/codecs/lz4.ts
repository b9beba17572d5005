const SHORTEST_MATCH = 4;
/** Shorter copies do not repay a call. */
const LONG = 32;

/** Unpacks one bare LZ4 block. Throws if it is corrupt or holds over `most` bytes. */
export function unpackLz4(packed: Uint8Array, most: number): Uint8Array {
  const bytes = new Uint8Array(most);
  let [from, to] = [0, 0];
  function lengthFrom(nibble: number): number {
    let length = nibble;
    if (nibble === 15) {
      do length += packed[from];
      while (packed[from++] === 255);
    }
    return length;
  }
  while (from < packed.length) {
    const token = packed[from++];
    const literals = lengthFrom(token >> 4);
    if (!(from + literals <= packed.length && to + literals <= most)) break;
    if (literals > LONG) bytes.set(packed.subarray(from, from + literals), to);
    else for (let i = 0; i < literals; i++) bytes[to + i] = packed[from + i];
    from += literals;
    to += literals;
    if (from === packed.length) return bytes.subarray(0, to);
    const back = packed[from++] + 256 * packed[from++];
    const end = to + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (!(back > 0 && back <= to && end <= most)) break;
    for (; to < end; to++) bytes[to] = bytes[to - back];
  }
  throw new Error('its LZ4 data are corrupt or too long');
}
