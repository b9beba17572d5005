/** Unpacks LZF, as h5py writes it. Throws if it is corrupt or holds over `most` bytes. */
export function unpackLzf(packed: Uint8Array, most: number): Uint8Array {
  const bytes = new Uint8Array(most);
  let [from, to] = [0, 0];
  while (from < packed.length) {
    const control = packed[from++];
    const isLiteral = control < 32;
    const length = isLiteral ? control + 1 : (control >> 5) + (control >= 224 ? packed[from++] : 0) + 2;
    const back = isLiteral ? 0 : 256 * (control & 31) + packed[from++] + 1;
    const end = to + length;
    if (!(end <= most && (isLiteral ? from + length <= packed.length : back <= to)))
      throw new Error('its LZF data are corrupt or too long');
    if (isLiteral) while (to < end) bytes[to++] = packed[from++];
    else for (; to < end; to++) bytes[to] = bytes[to - back];
  }
  return bytes.subarray(0, to);
}
