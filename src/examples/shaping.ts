/** A number in [0, 1) that depends on the three integers alone. */
export function hash(seed: number, a: number, b = 0): number {
  let h = Math.imul(seed, 0x9e3779b1) ^ Math.imul(a, 0x85ebca6b) ^ Math.imul(b, 0x27d4eb2f);
  h = Math.imul(h ^ (h >>> 16), 0x7feb352d);
  h = Math.imul(h ^ (h >>> 15), 0x846ca68b);
  return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
}

/** Bell-shaped noise with mean 0 and deviation 1, never beyond 3. */
export const bell = (seed: number, index: number): number =>
  2 * (hash(seed, index, 1) + hash(seed, index, 2) + hash(seed, index, 3)) - 3;

/** 0 up to `from`, 1 from `to` on, and smooth between. */
export function ease(from: number, to: number, x: number): number {
  const t = Math.min(1, Math.max(0, (x - from) / (to - from)));
  return t * t * (3 - 2 * t);
}
