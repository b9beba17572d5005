import { type Grid, IDENTITY, type Vec3 } from '../../field/field.ts';
import { cross, dot } from '../../field/vectors.ts';

/** Where a grid lies in the world. */
export type ArrayGeometry = Partial<
  Pick<Grid, 'spacing' | 'origin' | 'direction' | 'space' | 'unit' | 'axes' | 'basis' | 'arrayOrder' | 'header'>
>;

export const perAxis = <T>(make: (axis: number) => T): [T, T, T] => [make(0), make(1), make(2)];

/** Adding 0 keeps -0 out of exported headers. */
export const scaled = (vector: Vec3, factor: number): Vec3 => perAxis((c) => vector[c] * factor + 0);

/** The first three numbers, with 0 for any that is absent or not finite. */
export const toVector = (numbers: readonly number[] = []): Vec3 =>
  perAxis((c) => (Number.isFinite(numbers[c]) ? numbers[c] : 0));

/** The step that a file states, or 1 where it is absent or useless. */
export const stepOr1 = (step: number | undefined): number => (step && Number.isFinite(step) ? step : 1);

/** Spacing and direction from each axis's step in the world. An axis without one gets a unit step across the others. */
export function fromSteps(steps: readonly (Vec3 | undefined)[]): Pick<Grid, 'spacing' | 'direction'> {
  const lengths = perAxis((axis) => Math.hypot(...(steps[axis] ?? [])));
  const direction = perAxis((axis): Vec3 | undefined => {
    const [step, length] = [steps[axis], lengths[axis]];
    return step && length > 0 && length < Infinity ? perAxis((c) => step[c] / length + 0) : undefined;
  });
  for (let axis = 0; axis < 3; axis++) {
    if (direction[axis]) continue;
    const normal = cross(
      direction[(axis + 1) % 3] ?? IDENTITY[(axis + 1) % 3],
      direction[(axis + 2) % 3] ?? IDENTITY[(axis + 2) % 3],
    );
    const length = Math.hypot(...normal);
    direction[axis] = length > 0 ? scaled(normal, 1 / length) : IDENTITY[axis];
  }
  const [x, y, z] = direction as [Vec3, Vec3, Vec3];
  // Axes in one plane would flatten the volume to nothing.
  const flat = Math.abs(dot(cross(x, y), z)) < 1e-6;
  return { spacing: perAxis((axis) => stepOr1(lengths[axis])), direction: flat ? IDENTITY : [x, y, z] };
}

/** Steps along the world's own axes; a negative one flips its axis. */
export const fromSpacing = (spacing: readonly (number | undefined)[]): Pick<Grid, 'spacing' | 'direction'> =>
  fromSteps(perAxis((axis) => scaled(IDENTITY[axis], stepOr1(spacing[axis]))));
