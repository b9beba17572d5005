// What is kept of a variable's description, so that results can be written over it.
import type { CfAttributes, CfDimension, CfHeader } from '../../../field/header.ts';
import { type Arrangement, cornerOf } from '../../arrays/axes.ts';
import { isAngle } from '../../conventions/cf-axes.ts';
import { datesOf } from '../../conventions/cf-time.ts';
import type { FrameTime } from '../../types.ts';
import { type Attributes, type Listed, numbersOf, textOf, type Variable } from './variable.ts';

/** A header, before it is known which axes are space. */
export type Described = Pick<CfHeader, 'dimensions' | 'attributes' | 'mapping'>;

/** The container's own, those on how values are stored, and those that name other variables. */
const UNPORTABLE =
  /^(_.*|CLASS|NAME|(REFERENCE|DIMENSION)_\w+|scale_factor|add_offset|missing_value|valid_\w+|actual_range|bounds|climatology|coordinates|formula_terms|edges)$/;

/** The attributes that stay true in another file. */
export function portable(attributes: Attributes): CfAttributes {
  const entries = Object.keys(attributes).flatMap((name) => {
    const numbers = numbersOf(attributes, name).map(Number);
    const value = textOf(attributes, name) ?? (numbers.length > 1 ? numbers : numbers[0]);
    return UNPORTABLE.test(name) || value === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

export function describeVariable({ attributes }: Variable, dimensions: CfDimension[], listed: Listed[]): Described {
  const { units, long_name, standard_name } = attributes;
  const name = textOf(attributes, 'grid_mapping')?.split(':')[0].replace(/.*\//, '');
  const mapping = name && listed.find((other) => other.name.replace(/.*\//, '') === name);
  return {
    dimensions,
    attributes: portable({ units, long_name, standard_name }),
    ...(mapping && { mapping: { name, attributes: portable(mapping.attributes()) } }),
  };
}

/** The header of the volume whose first sample is at `corner`. */
export function headerOf(described: Described, arrangement: Arrangement, corner: number[]): CfHeader {
  const { along, axes, placed } = arrangement;
  const dimensions = described.dimensions.map((dimension, own) =>
    along.includes(own)
      ? { ...dimension, axis: along.indexOf(own) }
      : { ...dimension, index: corner[own], ...(axes.letters[own] === 'T' && { isFrames: true }) },
  );
  const isGeographic = [0, 1].every((axis) => placed[axis] && isAngle(dimensions[along[axis]], axis));
  return { format: 'cf', ...described, dimensions, isGeographic };
}

const MOST_TIMES = 2 ** 20;

/** Each frame's date or number: from the dimension of dates, or else from the only one that counts frames. */
export function timesOf(dimensions: readonly CfDimension[], arrangement: Arrangement): FrameTime[] | undefined {
  const { frames, axes } = arrangement;
  if (frames > MOST_TIMES) return undefined;
  const counting = dimensions.flatMap(({ coordinate, size }, own) => {
    if (axes.letters[own] !== 'T' || !coordinate?.values.every(Number.isFinite)) return [];
    const { values, attributes } = coordinate;
    const calendar = 'month_lengths' in attributes ? 'its own' : textOf(attributes, 'calendar');
    const dates = datesOf(values, textOf(attributes, 'units') ?? '', calendar);
    return [{ own, size, dates, values }];
  });
  // A forecast's one start is not the time of its steps.
  const telling =
    counting.find(({ dates, size }) => dates && (size > 1 || frames === 1)) ??
    counting.find(({ size }) => size === frames);
  if (!telling) return undefined;
  const times = telling.dates ?? telling.values;
  return Array.from({ length: frames }, (_, frame) => times[cornerOf(arrangement, 0, frame)[telling.own]]);
}
