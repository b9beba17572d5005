import type { Mesh } from '../field/field.ts';
import { checkOptionsApply } from './applicable.ts';
import { perAxis } from './arrays/geometry.ts';
import { npzMember, readMember } from './arrays/members.ts';
import { type OpenFile, readRun } from './arrays/slices.ts';
import { asStored, type StoredGrid, withSpacing } from './arrays/stored-grid.ts';
import {
  type FileSet,
  findFileSets,
  findSpoiledSlice,
  findStatedSets,
  whyNothingToRead,
  whyUnreadable,
} from './detect/file-sets.ts';
import { type Format, RAW } from './detect/formats.ts';
import { gatherInputs, type IdentifiedFile, inspect } from './detect/identify.ts';
import { describedByName, stemOf } from './detect/names.ts';
import { chooseFrame, chooseSeries, guarded, type Parsed, type ReadContext } from './reader.ts';
import { sidecarFinder } from './sources/sidecars.ts';
import { cancellable, inMemory } from './sources/source.ts';
import type { FrameTime, Reading, ReadOptions, Source } from './types.ts';

/** A reading whose samples may still be in their file. */
export interface Opened extends Omit<Reading, 'field'> {
  field: Mesh | StoredGrid;
  /** Of each frame, even of a lone one, where the files state them. */
  times?: FrameTime[];
  notesOnSamples(): string[];
  checkFrames?(): Promise<void>;
  atFrame(frame: number): Promise<Opened>;
}

/** Some files, after a look at each. */
export interface Survey {
  inputs: IdentifiedFile[];
  /** Those given, with a `findSidecar` whose files can be cancelled. */
  options: ReadOptions;
}

/** With `inParts`, an archive may be of any size, since only a part of it is to be held. */
export async function surveyFiles(sources: Source[], given: ReadOptions, inParts: boolean): Promise<Survey> {
  const watch = cancellable(given.signal);
  const options: ReadOptions = {
    ...given,
    async findSidecar(header, name) {
      const found = await given.findSidecar?.(originals.get(header) ?? header, name);
      return found && watch(found);
    },
  };
  const originals = new Map(sources.map((source) => [watch(source), source]));
  const inputs = await gatherInputs([...originals.keys()], inParts ? asInParts(given) : given);
  inputs.push(...(await headerOfLoneData(inputs, options)));
  return { inputs, options };
}

export const asInParts = (options: ReadOptions): ReadOptions => ({ ...options, crop: perAxis(() => [0, Infinity]) });

export const statedSetsIn = ({ inputs, options }: Survey): Promise<Map<IdentifiedFile, IdentifiedFile>> =>
  findStatedSets(inputs, (input) => partsOf(input, inputs, options));

/** Throws if there is none. */
export async function fileSetsIn(survey: Survey): Promise<FileSet[]> {
  const sets = findFileSets(survey.inputs, await statedSetsIn(survey));
  if (sets.length === 0) throw whyNothingToRead(survey.inputs);
  return sets;
}

export async function openField(sources: Source[], given: ReadOptions, inParts: boolean): Promise<Opened> {
  const survey = await surveyFiles(sources, given, inParts);
  const { inputs, options } = survey;
  const sets = await fileSetsIn(survey);
  const { chosen, choices, notes } = chooseSeries(
    sets[0].inputs[0].source.name,
    'data sets or series',
    sets,
    sets.length > 1 ? options.series : undefined,
  );
  const spoiled = findSpoiledSlice(chosen, inputs);
  if (spoiled) throw whyUnreadable(spoiled);
  const opened = await openSet(chosen, inputs, choices.series ? { ...options, series: undefined } : options);
  if (choices.series && opened.choices.series)
    opened.notes.push(`To choose among the series in ${opened.field.name}, open it by itself.`);
  return { ...opened, choices: { ...opened.choices, ...choices }, notes: [...notes, ...opened.notes] };
}

export function openSet(set: FileSet, inputs: IdentifiedFile[], options: ReadOptions): Promise<Opened> {
  const first = set.inputs[0].source.name;
  const name = npzMember(first)?.archive ?? first;
  const read = fileSetReader(set, inputs);

  function present(parsed: Parsed): Opened {
    const { choices = {}, axes, notes = [], times, checkFrames, notesOnSamples = () => [] } = parsed;
    const field = parsed.field.kind === 'mesh' ? parsed.field : withSpacing(asStored(parsed.field), options.spacing);
    async function atFrame(frame: number): Promise<Opened> {
      const chosen = chooseFrame(name, choices.frames?.count ?? 1, frame);
      if (frame === (choices.frames?.chosen ?? 0)) return present(parsed);
      const { atFrame: differing } = parsed;
      if (!differing) return open({ ...options, frame });
      const { notesOnSamples: own = notesOnSamples, ...changes } = await guarded(name, options.signal, async () =>
        differing(frame),
      );
      const other = { ...(parsed.field as StoredGrid), ...changes };
      return present({ ...parsed, field: other, notesOnSamples: own, choices: { ...choices, ...chosen.choices } });
    }
    return {
      // A series is named after a file of its own, which the first of all need not be.
      field: { ...field, name: set.format.series ? field.name : name },
      format: parsed.format ?? set.format.name,
      choices: { ...choices, ...(choices.frames && times && { frames: { ...choices.frames, times } }) },
      axes,
      notes: [...notes],
      times,
      notesOnSamples,
      checkFrames,
      atFrame,
    };
  }
  const open = (own: ReadOptions): Promise<Opened> =>
    guarded(name, own.signal, async () => {
      const parsed = await read(own);
      const format = parsed.format ?? set.format.name;
      checkOptionsApply(name, format, parsed, set.format.series ? { ...own, series: undefined } : own);
      return present(parsed);
    });
  return open(options);
}

/** Someone who opens scan.img or scan.raw means the header beside it too. */
async function headerOfLoneData(inputs: IdentifiedFile[], options: ReadOptions): Promise<IdentifiedFile[]> {
  if (inputs.length !== 1 || options.dims) return [];
  const [{ stored, format }] = inputs;
  const { dims, type } = describedByName(stored.name);
  if (format ? format !== RAW || (dims && type) : !/\.zraw$/i.test(stored.name)) return [];
  for (const extension of ['hdr', 'HDR', 'hdr.gz', 'hdr.bz2', 'mhd', 'nhdr']) {
    const header = await options.findSidecar?.(stored, `${stemOf(stored.name)}.${extension}`);
    if (header) return [await inspect(header, {})];
  }
  return [];
}

/** A file as its reader needs it: one that is not read forwards must be unpacked first. */
const readable = async (source: Source, format: Format): Promise<Source> =>
  source.streamed && !format.streams ? inMemory(source) : source;

export const finderBeside = (
  { stored }: IdentifiedFile,
  inputs: IdentifiedFile[],
  options: ReadOptions,
): ReadContext['beside'] => {
  let find: ReadContext['beside'] | undefined;
  return (name) => {
    find ??= sidecarFinder(
      stored,
      inputs.map((input) => input.stored),
      options.findSidecar,
    );
    return find(name);
  };
};

/** A file that cannot tell is no part of a set, and says why when it is read. */
async function partsOf(input: IdentifiedFile, inputs: IdentifiedFile[], options: ReadOptions): Promise<string[]> {
  const format = input.format as Format;
  try {
    const reader = await format.load();
    const context = { ...options, beside: finderBeside(input, inputs, options) };
    return ('read' in reader && (await reader.partsOf?.(await readable(input.source, format), context))) || [];
  } catch {
    options.signal?.throwIfAborted();
    return [];
  }
}

/** Reads a set as often as it is asked to, with other options each time. */
function fileSetReader(set: FileSet, inputs: IdentifiedFile[]): (options: ReadOptions) => Promise<Parsed> {
  const { format, numbers } = set;
  const sources = set.inputs.map(({ source }) => source);
  let last: { source: Source; ready: Promise<Source> } | undefined;
  function ready(source: Source): Promise<Source> {
    if (last?.source !== source) last = { source, ready: readable(source, format).then(withHeadKept) };
    return last.ready;
  }
  let beside: ReadContext['beside'] | undefined;
  return async (options) => {
    const reader = await format.load();
    if ('readSeries' in reader) return reader.readSeries(sources, options);
    beside ??= finderBeside(set.inputs[0], inputs, options);
    const around = { beside, parts: numbers ? undefined : sources };
    const openFile: OpenFile = (source, own) =>
      guarded(source.name, options.signal, async () => reader.read(await ready(source), { ...own, ...around }));
    if (numbers) return readRun({ members: sources, numbers }, openFile, options);
    return npzMember(sources[0].name) ? readMember(sources, openFile, options) : openFile(sources[0], options);
  };
}

/** A header takes no more reads than this, each within so many bytes of the start. */
const [HEAD_READS, HEAD_END] = [64, 2 ** 16];

/** A stream whose header can be read again, for the next frame, without starting the stream again. */
function withHeadKept(source: Source): Source {
  if (!source.streamed) return source;
  const kept = new Map<string, Uint8Array>();
  async function read(start: number, end: number, room?: Uint8Array): Promise<Uint8Array> {
    if (end > HEAD_END) return source.read(start, end, room);
    const bytes = kept.get(`${start},${end}`) ?? (await source.read(start, end));
    if (kept.size < HEAD_READS) kept.set(`${start},${end}`, bytes);
    return bytes;
  }
  return { ...source, read };
}
