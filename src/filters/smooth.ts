import { WIDEST_SIGMA } from '../engine/transforms.ts';
import type { Engine, Watch } from '../engine/types.ts';
import { InputError } from '../field/errors.ts';
import type { Field, Geometry, Grid, Vec3 } from '../field/field.ts';
import { triple } from '../field/vectors.ts';
import { checkEven } from './evenness.ts';

export { reachOf } from '../engine/transforms.ts';

/** The sigma along each axis, in its own samples, of a Gaussian with `sigma` along the finest. Throws if there is none. */
export function sigmasOf(field: Geometry, sigma: number): Vec3 {
  if (!(sigma >= 0 && sigma <= WIDEST_SIGMA)) {
    const cause = `it cannot be smoothed with a sigma of ${sigma}`;
    throw new InputError(field.name, cause, `Give --smooth a number of samples from 0 to ${WIDEST_SIGMA}`);
  }
  checkEven(field, '--smooth');
  const { dims, spacing } = field;
  const finest = Math.min(...spacing.filter((_, axis) => dims[axis] > 1));
  return triple((axis) => (dims[axis] > 1 ? sigma * (finest / spacing[axis]) : 0));
}

/** Gives float32, or float64 from float64. Missing samples carry no weight, and become NaN. */
export async function smooth(engine: Engine, field: Field, sigma: number, watch?: Watch): Promise<Grid> {
  const values = await engine.smooth(field as Grid, sigmasOf(field, sigma), watch);
  return { ...(field as Grid), values, missingValues: undefined };
}
