// Which fields a series has, and under which names they are written. All of it is known before any is computed.
import { InputError } from '../../field/errors.ts';
import { stemOf } from '../../io/detect/names.ts';
import { dataSetsIn, type OpenFrames, openFrames } from '../../io/frames.ts';
import { openAny } from '../../io/read.ts';
import { baseName } from '../../io/sources/paths.ts';
import type { ReadOptions, Source } from '../../io/types.ts';
import { framesIn } from '../options/series.ts';
import { checkRecipe } from '../recipe.ts';
import { settingsFor } from '../settings.ts';
import { checkSeriesFlags, checkSeriesOutput, isStack, isTable, type SeriesRequest } from './request.ts';

export type OpenField = Awaited<ReturnType<typeof openAny>>;

export interface PlannedField {
  set: PlannedSet;
  /** With `frames`, unless its data set could not be opened. */
  frame?: number;
  time?: string | number;
  /** The name of each output. */
  names: string[];
  open(): Promise<OpenField>;
}

export interface PlannedSet {
  name: string;
  sources: Source[];
  fields: PlannedField[];
  /** Lets go of its files. Opening a field takes them up again. */
  close(): void;
}

export interface SeriesPlan extends SeriesRequest {
  sets: PlannedSet[];
  /** Every file to write, with the last field that goes into it. */
  files: Map<string, PlannedField>;
}

interface Finding extends Pick<ReadOptions, 'signal' | 'findSidecar'> {
  /** The frames of the one data set, where they are open already. */
  opened?: OpenFrames;
}

/** What `{name}` stands for. A folder has no extension to lose, unless it is a store. */
function stemFor(name: string, sources: Source[]): string {
  const path = name.replace(/[/\\]+$/, '').replace(/(\.zarr)\/(\.z\w+|zarr\.json)$/i, '$1');
  const isFolder = sources.some((source) => source.name.startsWith(`${path}/`)) && !/\.zarr$/i.test(path);
  return isFolder ? baseName(path) : stemOf(path).replace(/(\.ome)?(\.zarr)?$/i, '');
}

const nameFor = (pattern: string, stem: string, frame = 0): string =>
  pattern.replace(/\{(name|frame)\}/g, (_, word) => (word === 'name' ? stem : String(frame)));

async function planSet(name: string, sources: Source[], request: SeriesRequest, finding: Finding): Promise<PlannedSet> {
  const { settings, each, outputs } = request;
  let { opened, ...looking } = finding;
  const options = { ...settingsFor(settings, 'read'), ...looking };
  const framesOf = async (): Promise<OpenFrames> => (opened ??= await openFrames([...sources], options));
  const set: PlannedSet = {
    name,
    sources,
    fields: [],
    close() {
      opened?.close();
      opened = undefined;
    },
  };
  const stem = stemFor(name, sources);
  const add = (open: PlannedField['open'], frame?: number, time?: string | number): number =>
    set.fields.push({ set, open, frame, time, names: outputs.map((output) => nameFor(output.name, stem, frame)) });
  if (settings.frames === undefined) {
    add(() => openAny([...sources], options));
    return set;
  }
  try {
    const { count, times } = await framesOf();
    for (const frame of framesIn(settings.frames, count))
      add(async () => (await framesOf()).open(frame), frame, times[frame]);
    if (set.fields.length === 0) {
      const cause = `it has ${count} frame${count > 1 ? 's' : ''}, of which --frames ${settings.frames} takes none`;
      throw new InputError(name, cause, `Give --frames all, or a range within 0:${count}`);
    }
  } catch (error) {
    set.close();
    if (!each || !(error instanceof InputError)) throw error;
    add(() => Promise.reject(error));
  }
  // A hundred open files would take more memory than the work on one.
  if (each) set.close();
  return set;
}

/** Refuses names under which one result would replace another. */
function filesOf(sets: PlannedSet[], { outputs, settings }: SeriesRequest): SeriesPlan['files'] {
  const files: SeriesPlan['files'] = new Map();
  const outputOf = new Map<string, number>();
  for (const field of sets.flatMap(({ fields }) => fields))
    for (const [index, name] of field.names.entries()) {
      const [output, earlier] = [outputs[index], files.get(name)];
      if ((outputOf.get(name) ?? index) !== index)
        throw new InputError(name, 'two outputs would be written to it', 'Give each its own name');
      const isNamed = output.name.includes('{name}');
      const shares =
        earlier?.set === field.set ? isTable(output) || isStack(output, settings) : isTable(output) && !isNamed;
      if (earlier && !shares) {
        const cause = `the ${output.output} of both ${earlier.set.name} and ${field.set.name} would be written to it`;
        throw new InputError(name, cause, isNamed ? 'Rename one of them, or run them apart' : 'Put {name} in the name');
      }
      files.set(name, field);
      outputOf.set(name, index);
    }
  return files;
}

export function checkSeries(name: string, request: SeriesRequest): void {
  checkSeriesFlags(name, request);
  checkRecipe(name, request.settings);
  for (const output of request.outputs) checkSeriesOutput(output, request.settings);
}

/** `name` is that of the input as a whole. */
export async function planSeries(
  name: string,
  sources: Source[],
  request: SeriesRequest,
  finding: Finding = {},
): Promise<SeriesPlan> {
  checkSeries(name, request);
  const found = request.each
    ? await dataSetsIn(sources, { ...settingsFor(request.settings, 'read'), ...finding })
    : [{ name, sources }];
  const sets: PlannedSet[] = [];
  try {
    for (const set of found) sets.push(await planSet(set.name, set.sources, request, finding));
    return { ...request, sets, files: filesOf(sets, request) };
  } catch (error) {
    for (const set of sets) set.close();
    throw error;
  }
}
