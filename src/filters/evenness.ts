import { InputError } from '../field/errors.ts';
import type { Geometry, GridDescription } from '../field/field.ts';
import { isEvenlySpaced } from '../field/grid/lattice.ts';

/** Refuses what is no evenly spaced grid. `option` is the flag that needs one. */
export function checkEven<Given extends Geometry>(
  field: Given,
  option: string,
): asserts field is Given & GridDescription {
  if (field.kind === 'mesh')
    throw new InputError(field.name, `${option} is for evenly spaced grids, and this is a mesh`, `Leave out ${option}`);
  if (isEvenlySpaced(field)) return;
  throw new InputError(
    field.name,
    `${option} is for evenly spaced grids, and the steps of this one vary`,
    `Leave out ${option}, or give --spacing to take the steps as even`,
  );
}
