// Rotations as NIfTI's qform keeps them: a unit quaternion's b, c and d, and whether the third axis is then flipped.
import type { Vec3 } from '../field.ts';
import { cross, dot, normalise } from '../vectors.ts';

/** The three axes. A negative `handedness` flips the last. */
export function axesOfQuaternion([b, c, d]: Vec3, handedness: number): Vec3[] {
  const rest = 1 - b * b - c * c - d * d;
  // Rounding in float32 must not tilt a half turn.
  const a = rest < 1e-7 ? 0 : Math.sqrt(rest);
  const sign = handedness < 0 ? -1 : 1;
  return [
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [sign * 2 * (b * d + a * c), sign * 2 * (c * d - a * b), sign * (a * a + d * d - b * b - c * c)],
  ];
}

/** The rotation nearest to three unit axes. */
export function quaternionOfAxes([x, second, third]: readonly Vec3[]): { quaternion: Vec3; handedness: number } {
  const z = normalise(cross(x, second));
  const y = cross(z, x);
  // Four times the products of the quaternion's parts. The row with the largest diagonal is the most accurate.
  const products = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const diagonal = products.map((row, i) => row[i]);
  const row = products[diagonal.indexOf(Math.max(...diagonal))];
  const length = Math.hypot(...row) * (row[0] < 0 ? -1 : 1);
  return { quaternion: [row[1] / length, row[2] / length, row[3] / length], handedness: dot(z, third) < 0 ? -1 : 1 };
}
