import type { Engine, Watch } from '../engine/types.ts';
import { withoutSampleUnit } from '../field/coordinates/wcs-cards.ts';
import { InputError } from '../field/errors.ts';
import type { Field, Grid } from '../field/field.ts';
import { isSheared } from '../field/grid/lattice.ts';
import { checkEven } from './evenness.ts';
import { fillHoles } from './holes.ts';
import { smooth } from './smooth.ts';

interface DistanceSteps {
  /** Before: enclosed background counts as inside. */
  fillHoles?: boolean;
  /** After: the sigma of a blur, in which the background counts as zeros and stays so. */
  smoothDistance?: number;
}

/** Each sample's distance to the nearest missing one, in world units, over a floor of 0. */
export async function distance(engine: Engine, field: Field, watch?: Watch, steps: DistanceSteps = {}): Promise<Grid> {
  checkEven(field, '--distance');
  if (isSheared(field)) {
    const cause = '--distance needs axes at right angles, and those of this grid are sheared, as by a tilted gantry';
    throw new InputError(field.name, cause, 'Leave out --distance, or resample the grid first');
  }
  const exact = await engine.distance(steps.fillHoles ? fillHoles(field) : field, watch);
  if (exact[0] === Number.POSITIVE_INFINITY) {
    const cause = '--distance measures to the background, and no sample is missing or cut off';
    throw new InputError(
      field.name,
      cause,
      'Give a --floor or a --ceiling that takes in the background, or name it with --missing',
    );
  }
  const header = withoutSampleUnit(field.header);
  const uncut = { ...field, values: exact, header, missingValues: undefined, floor: undefined, ceiling: undefined };
  if (!steps.smoothDistance) return { ...uncut, floor: 0 };
  const { values } = await smooth(engine, uncut, steps.smoothDistance, watch);
  for (let v = 0; v < exact.length; v++) if (exact[v] === 0) values[v] = 0;
  return { ...uncut, values, floor: 0 };
}
