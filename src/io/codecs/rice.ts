// Rice's code as FITS uses it (standard 4.0, section 10.4.1): each block of differences has its own number of low bits.

/** By the bytes of a sample: the bits that state a block's split, and the split that stands for plain differences. */
const FORMS: Record<number, [number, number, typeof Uint8Array | typeof Int16Array | typeof Int32Array]> = {
  1: [3, 6, Uint8Array],
  2: [4, 14, Int16Array],
  4: [5, 25, Int32Array],
};

export const isRiceWidth = (width: number): boolean => width in FORMS;

/** Gives `count` samples of `width` bytes. Throws if the data end first. */
export function unpackRice(
  packed: Uint8Array,
  count: number,
  width: number,
  blockSize: number,
): Uint8Array | Int16Array | Int32Array {
  const [splitBits, plain, Numbers] = FORMS[width];
  const end = 8 * packed.length;
  const early = (): Error => new Error('its Rice data end early');
  if (!(blockSize >= 1 && Math.ceil(count / blockSize) * splitBits <= end)) throw early();
  let position = 0;
  /** The next 25 bits at least, from the highest down, with zeros past the end. */
  function peek(): number {
    const at = Math.floor(position / 8);
    return ((packed[at] << 24) | (packed[at + 1] << 16) | (packed[at + 2] << 8) | packed[at + 3]) << (position & 7);
  }
  function take(bits: number): number {
    if (bits > 25) return (take(bits - 16) << 16) | take(16);
    const value = bits > 0 ? peek() >>> (32 - bits) : 0;
    position += bits;
    return value;
  }
  /** The zeros before the next one. */
  function unary(): number {
    const start = position;
    let next = peek();
    for (; next === 0; next = peek()) {
      position += 25;
      if (position > end) throw early();
    }
    position += Math.clz32(next) + 1;
    return position - start - 1;
  }

  const samples = new Numbers(count);
  let last = take(8 * width);
  for (let at = 0; at < count; ) {
    const [split, blockEnd] = [take(splitBits) - 1, Math.min(count, at + blockSize)];
    if (split > plain) throw new Error('its Rice data are corrupt');
    for (; at < blockEnd; at++) {
      // Even codes are steps up, and odd ones steps down.
      const code = split < 0 ? 0 : split === plain ? take(8 * width) : (unary() << split) | take(split);
      last = (last + ((code >>> 1) ^ -(code & 1))) | 0;
      samples[at] = last;
    }
    if (position > end) throw early();
  }
  return samples;
}
