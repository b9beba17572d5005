// What a series is asked to do, and what is wrong with that whatever the files hold.
import { checkOutput, isVolumeKind, type Output, type OutputKind } from '../../export/outputs.ts';
import { checkTimeAxis, formatOf } from '../../export/volume-formats.ts';
import { InputError } from '../../field/errors.ts';
import type { Settings } from '../settings.ts';

export type SeriesOutputKind = OutputKind | 'summary' | 'tracks';

export interface SeriesOutput {
  output: SeriesOutputKind;
  /** `{name}` and `{frame}` in it stand for those of each field. */
  name: string;
}

export interface SeriesRequest {
  settings: Settings;
  /** Run the job on each data set, and not on the one that the files make up. */
  each?: boolean;
  outputs: SeriesOutput[];
}

/** Whether one field alone has such an output. */
export const isOfField = (output: SeriesOutput): output is Output =>
  output.output !== 'summary' && output.output !== 'tracks';

/** A table gathers the rows of all fields that are written under one name. */
export const isTable = ({ name }: SeriesOutput): boolean => /\.(csv|json)$/i.test(name);

/** Whether it is a volume with a time axis. */
export const isStack = (output: SeriesOutput, { frames }: Settings): boolean =>
  frames !== undefined && !isTable(output) && !output.name.includes('{frame}');

/** Refuses the flags of a series that lack what they are for. `name` is the input's. */
export function checkSeriesFlags(name: string, { settings, each, outputs }: SeriesRequest): void {
  const { frame, frames, track, reach, gap } = settings;
  const writes = (kind: SeriesOutputKind): boolean => outputs.some(({ output }) => output === kind);
  const needs: [flag: string, isGiven: unknown, needed: string, isMet: unknown][] = [
    ['--track', track, '--frames', frames],
    ['--reach', reach !== undefined, '--track', track],
    ['--gap', gap, '--track', track],
    ['--tracks', writes('tracks'), '--track', track],
    ['--summary', writes('summary'), '--each or --frames', each || frames],
  ];
  for (const [flag, isGiven, needed, isMet] of needs)
    if (isGiven && !isMet) throw new InputError(name, `${flag} needs ${needed}`, `Give that too, or leave out ${flag}`);
  if (frames !== undefined && frame !== undefined)
    throw new InputError(name, '--frame takes one frame, and --frames several', 'Give only one of them');
}

/** Refuses an output whose format or name cannot serve the series. */
export function checkSeriesOutput(output: SeriesOutput, settings: Settings): void {
  const { name } = output;
  if (isOfField(output)) checkOutput(output.output, name);
  else formatOf(name, `the ${output.output}`, ['.csv', '.json']);
  if (name.includes('{frame}') && settings.frames === undefined)
    throw new InputError(name, '{frame} needs --frames', 'Give that too, or leave {frame} out of the name');
  if (name.includes('{frame}') && output.output === 'tracks')
    throw new InputError(name, 'a track belongs to no one frame', 'Leave {frame} out of the name');
  if (!isOfField(output) || !isStack(output, settings)) return;
  if (isVolumeKind(output.output)) checkTimeAxis(name);
  else throw new InputError(name, `it holds the ${output.output} of one frame`, 'Put {frame} in the name');
}
