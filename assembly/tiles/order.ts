// This folder speaks of a split tree: "above" is toward the leaves. A join tree is its mirror image, with `sign` -1
// on values and on ids.
export const NONE = -1;

export let sign: f64 = 1;

export function setSign(given: f64): void {
  sign = given;
}

/** Missing samples come as NaN. */
export function isMissing(value: f64): bool {
  return !(value >= -Infinity);
}

/** A number that rises toward the leaves. Missing samples are lowest. */
export function keyOf(value: f64): f64 {
  return isMissing(value) ? -Infinity : sign * value;
}

/** Whether one vertex, given by its key and its id, is above another: 1 or 0, with no branch. */
export function isAbove(key: f64, id: f64, otherKey: f64, otherId: f64): i32 {
  return i32(key > otherKey) | (i32(key == otherKey) & i32(sign * (id - otherId) > 0));
}
