/** The bytes with a few of them changed, at places that `place` picks. */
export function mutated(bytes, next, place = () => Math.floor(next() * bytes.length)) {
  const copy = Uint8Array.from(bytes);
  for (let changes = 0; changes < 3 * next() || changes === 0; changes++)
    copy[place()] = [0, 255, 256 * next()][Math.floor(3 * next())];
  return copy;
}
