/** From the first bytes of all items, then their second bytes and so on, to one item after another. */
export function unshuffle(bytes: Uint8Array, width: number): Uint8Array {
  if (!(width > 1 && width <= bytes.length)) return bytes;
  const items = new Uint8Array(bytes);
  const count = Math.floor(bytes.length / width);
  for (let byte = 0, from = 0; byte < width; byte++)
    for (let i = 0, to = byte; i < count; i++, to += width) items[to] = bytes[from++];
  return items;
}
