// A **channel** is what `--measure` names: another array of the input, or another file of its shape.
import { InputError } from '../field/errors.ts';
import { type Geometry, vertexCount } from '../field/field.ts';
import { stemOf } from '../io/detect/names.ts';
import { quote } from '../io/reader.ts';
import type { Statistics } from '../tree/measure/statistics.ts';

export interface MeasuredChannel {
  /** What its columns' names start with. */
  prefix: string;
  statistics: Statistics;
}

/** An array's name, or a file's without its extension, less what a table's heading or a condition cannot hold. */
export function prefixOf(name: string, channel: Geometry): string {
  const last = name.split(/[/\\]/).findLast(Boolean) ?? name;
  const isFile = channel.array !== name && channel.name.split(/[/\\]/).includes(last);
  return (isFile ? stemOf(last) : name).replace(/[",\\<>=!\p{Cc}]/gu, '_');
}

const shapeOf = (field: Geometry): string =>
  field.kind === 'grid' ? `${field.dims.join('x')} samples` : `a mesh of ${vertexCount(field)} points`;

export function checkChannel(name: string, channel: Geometry, input: Geometry): void {
  if (shapeOf(channel) === shapeOf(input)) return;
  const cause = `${quote(name)} is ${shapeOf(channel)}, and cannot be measured in ${input.name}, which is ${shapeOf(input)}`;
  throw new InputError(channel.name, cause, 'Give --measure an array or a file of the same shape');
}

export const noSuchChannel = (input: Geometry, name: string): InputError =>
  new InputError(input.name, `nothing named ${quote(name)} was given to measure`, 'Give it too, or leave it out');

/** `input` is the field's name. */
export function checkPrefixes(input: string, channels: MeasuredChannel[]): void {
  const repeated = channels.map(({ prefix }) => prefix).find((prefix, i, all) => all.indexOf(prefix) < i);
  if (repeated === undefined) return;
  const cause = `two things to measure would both give the column ${quote(`${repeated}_mean`)}`;
  throw new InputError(input, cause, 'Give --measure each once, and files under different names');
}
