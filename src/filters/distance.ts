import type { Engine, Watch } from '../engine/types.ts';
import { withoutSampleUnit } from '../field/coordinates/wcs-cards.ts';
import { InputError } from '../field/errors.ts';
import type { Field, Grid } from '../field/field.ts';
import { isSheared } from '../field/grid/lattice.ts';
import { checkEven } from './evenness.ts';

/** Each sample's distance to the nearest missing one, in world units, over a floor of 0. */
export async function distance(engine: Engine, field: Field, watch?: Watch): Promise<Grid> {
  checkEven(field, '--distance');
  if (isSheared(field)) {
    const cause = '--distance needs axes at right angles, and those of this grid are sheared, as by a tilted gantry';
    throw new InputError(field.name, cause, 'Leave out --distance, or resample the grid first');
  }
  const values = await engine.distance(field, watch);
  if (values[0] === Number.POSITIVE_INFINITY) {
    const cause = '--distance measures to the background, and no sample is missing or cut off';
    throw new InputError(
      field.name,
      cause,
      'Give a --floor or a --ceiling that takes in the background, or name it with --missing',
    );
  }
  const header = withoutSampleUnit(field.header);
  return { ...field, values, header, missingValues: undefined, floor: 0, ceiling: undefined };
}
