/** Undoes Bitshuffle on one block, whose count of samples is a multiple of 8. It has a row for each bit of a sample. */
export function unshuffleBits(block: Uint8Array, width: number, bytes: Uint8Array): void {
  const row = block.length / width / 8;
  for (let place = 0; place < width; place++) {
    for (let group = 0; group < row; group++) {
      const from = 8 * place * row + group;
      let low = block[from] | (block[from + row] << 8) | (block[from + 2 * row] << 16) | (block[from + 3 * row] << 24);
      let high =
        block[from + 4 * row] |
        (block[from + 5 * row] << 8) |
        (block[from + 6 * row] << 16) |
        (block[from + 7 * row] << 24);
      // Transposes 8 by 8 bits, by exchanging squares of 1, 2 and 4.
      low = exchange(exchange(low, 7, 0x00aa00aa), 14, 0x0000cccc);
      high = exchange(exchange(high, 7, 0x00aa00aa), 14, 0x0000cccc);
      const differing = ((low >>> 4) ^ high) & 0x0f0f0f0f;
      low ^= differing << 4;
      high ^= differing;
      for (let i = 0, to = 8 * group * width + place; i < 32; i += 8, to += width) {
        bytes[to] = low >>> i;
        bytes[to + 4 * width] = high >>> i;
      }
    }
  }
}

/** Exchanges the bits of a mask with those so far above them. */
function exchange(word: number, distance: number, mask: number): number {
  const differing = (word ^ (word >>> distance)) & mask;
  return word ^ differing ^ (differing << distance);
}
