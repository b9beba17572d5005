/** The patient's sides, for a field whose file has an anatomical frame. */
import type { Field, Vec3 } from '../field/field.ts';

/** For each world axis, the sides at its negative and its positive end. */
const SIDES: Record<string, readonly string[] | undefined> = { LPS: ['RL', 'AP', 'IS'], RAS: ['LR', 'PA', 'IS'] };

/** A direction is also named after a lesser side that has this much of it. */
const OBLIQUE = 0.38;

const sidesOf = (field: Field): readonly string[] | undefined =>
  field.kind === 'grid' ? SIDES[field.space ?? ''] : undefined;

export const isAnatomical = (field: Field): boolean => Boolean(sidesOf(field));

/** The side that a unit vector points to, such as "L", or "LP" for one that is oblique. */
export function sideName(field: Field, direction: Vec3): string {
  const axes = [0, 1, 2].sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]));
  return axes
    .filter((axis) => Math.abs(direction[axis]) > OBLIQUE)
    .map((axis) => sidesOf(field)?.[axis][Number(direction[axis] > 0)])
    .join('');
}

/** A direction given toward the patient's left, back and head, in the field's own frame. */
export const fromPatient = (field: Field, [left, back, head]: Vec3): Vec3 =>
  sidesOf(field) === SIDES.RAS ? [-left, -back, head] : [left, back, head];
