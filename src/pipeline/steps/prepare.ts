import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { cutOff, hasSample } from '../../filters/cut-off.ts';
import { distance } from '../../filters/distance.ts';
import { smooth } from '../../filters/smooth.ts';
import type { PrepareSettings } from '../options/preparing.ts';
import type { Context } from './step.ts';

/** The forms of a field that later steps need. Where an option is not given, two of them are one object. */
export interface Prepared {
  /** What the tree is built on. */
  field: Field;
  /** What the floor and the ceiling are compared with. */
  smoothed: Field;
}

/** `known` is the field as smoothed before, with the same sigma. */
export async function prepare(
  field: Field,
  settings: PrepareSettings,
  context: Context,
  known?: Field,
): Promise<Prepared> {
  const { engine, signal, onProgress } = context;
  const watch = { signal, onProgress };
  const smoothed = known ?? (settings.smooth ? await smooth(engine, field, settings.smooth, watch) : field);
  if (settings.smooth && !hasSample(smoothed))
    throw new InputError(field.name, 'every sample is missing after smoothing', 'Leave out --smooth');
  const limited = cutOff(smoothed, settings);
  return { smoothed, field: settings.distance ? await distance(engine, limited, watch) : limited };
}
