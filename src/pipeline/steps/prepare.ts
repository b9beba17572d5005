import type { Field } from '../../field/field.ts';
import { cutOff } from '../../filters/cut-off.ts';
import type { PrepareSettings } from '../options/preparing.ts';
import type { Context } from './step.ts';

/** The forms of a field that later steps need. Where an option is not given, two of them are one object. */
export interface Prepared {
  /** What the tree is built on. */
  field: Field;
  /** What the floor and the ceiling are compared with. */
  smoothed: Field;
}

export async function prepare(field: Field, settings: PrepareSettings, _context: Context): Promise<Prepared> {
  return { field: cutOff(field, settings), smoothed: field };
}
