import { InputError, NothingLeft } from '../field/errors.ts';
import { type Field, limitAmong, valueAt } from '../field/field.ts';
import { summarise } from '../field/summary.ts';

export type Limits = Pick<Field, 'floor' | 'ceiling'>;

/** The same samples, of which those at or below the floor, and at or above the ceiling, are missing. */
export function cutOff<Kind extends Field>(field: Kind, { floor, ceiling }: Limits): Kind {
  if (floor === undefined && ceiling === undefined) return field;
  checkLimits(field.name, { floor, ceiling });
  const cut = { ...field, floor: floor ?? field.floor, ceiling: ceiling ?? field.ceiling };
  if (!hasSample(cut)) throw nothingLeft(field, { floor, ceiling });
  return cut;
}

/** Refuses limits that are wrong whatever the samples are. */
export function checkLimits(file: string, { floor, ceiling }: Limits): void {
  for (const [name, limit] of Object.entries({ floor, ceiling }))
    if (limit !== undefined && !Number.isFinite(limit))
      throw new InputError(file, `the ${name} is ${limit}`, `Give --${name} a finite number`);
  if (floor === undefined || ceiling === undefined || floor < ceiling) return;
  const cause = `the floor ${floor} is not below the ceiling ${ceiling}, so no sample is left`;
  throw new InputError(file, cause, 'Give a --floor that is lower than the --ceiling');
}

const PROBES = 1009;

/** A few probes usually spare the pass over every sample. */
export function hasSample(field: Field): boolean {
  const { length } = field.values;
  for (let probe = 0; probe < PROBES; probe++)
    if (!Number.isNaN(valueAt(field, Math.floor((probe * length) / PROBES)))) return true;
  return summarise(field).missing < length;
}

function nothingLeft(field: Field, { floor, ceiling }: Limits): NothingLeft {
  const { name, values } = field;
  const refusal = (cause: string, wayOut: string): NothingLeft =>
    new NothingLeft(name, cause, wayOut, { floor, ceiling });
  const { min, max } = summarise(field);
  const spell = (value: number): number => (values instanceof Float32Array ? Number(value.toPrecision(7)) : value);
  if (Number.isNaN(min)) return refusal('every sample is missing', 'Choose a field that has some');
  if (max <= limitAmong(values, floor)) {
    const cause = `the floor ${floor} is at or above every sample, of which the highest is ${spell(max)}`;
    return refusal(cause, 'Give a lower --floor');
  }
  if (min >= limitAmong(values, ceiling)) {
    const cause = `the ceiling ${ceiling} is at or below every sample, of which the lowest is ${spell(min)}`;
    return refusal(cause, 'Give a higher --ceiling');
  }
  return refusal(`no sample lies between the floor ${floor} and the ceiling ${ceiling}`, 'Move them apart');
}
