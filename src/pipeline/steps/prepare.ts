import { InputError, NothingLeft } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { sampleType } from '../../field/samples.ts';
import { finiteRange } from '../../field/summary.ts';
import { forEachChunk } from '../../field/values.ts';
import { cutOff, hasSample, type Limits } from '../../filters/cut-off.ts';
import { distance } from '../../filters/distance.ts';
import { areAutomatic, LevelFinder, statedLimits } from '../../filters/levels.ts';
import { smooth } from '../../filters/smooth.ts';
import type { PrepareSettings } from '../options/preparing.ts';
import type { Context } from './step.ts';

/** The forms of a field that later steps need. Where an option is not given, two of them are one object. */
export interface Prepared {
  /** What the tree is built on. */
  field: Field;
  /** What the floor and the ceiling are compared with. */
  smoothed: Field;
  /** The floor and the ceiling that were applied to it, as values. */
  limits: Limits;
}

/** `known` is the field as smoothed before, with the same sigma and the same axes wrapped. */
export async function prepare(
  read: Field,
  settings: PrepareSettings,
  context: Context,
  known?: Field,
): Promise<Prepared> {
  const { engine, signal, onProgress } = context;
  const watch = { signal, onProgress };
  const field = withPeriodic(read, settings.periodic);
  const smoothed = known ?? (settings.smooth ? await smooth(engine, field, settings.smooth, watch) : field);
  if (settings.smooth && !hasSample(smoothed))
    throw new NothingLeft(field.name, 'every sample is missing after smoothing', 'Leave out --smooth');
  const limits = limitsOf(smoothed, settings);
  const limited = cutOff(smoothed, limits);
  return { smoothed, limits, field: settings.distance ? await distance(engine, limited, watch, settings) : limited };
}

function withPeriodic(field: Field, periodic?: string): Field {
  if (!periodic) return field;
  if (field.kind === 'grid') return { ...field, periodic };
  const cause = "--periodic is for grids, and a mesh's own cells say which points are neighbours";
  throw new InputError(field.name, cause, 'Leave out --periodic');
}

function limitsOf(field: Field, asked: PrepareSettings): Limits {
  if (!areAutomatic(asked)) return statedLimits(asked);
  const finder = new LevelFinder(field.name, finiteRange(field), sampleType(field.values).includes('int'));
  forEachChunk(field, (values) => finder.add(values));
  return finder.resolve(asked);
}
