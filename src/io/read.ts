import { InputError } from '../field/errors.ts';
import type { Field, Grid, Mesh } from '../field/field.ts';
import { checkFits } from '../field/limits.ts';
import { shareSamples } from '../field/samples.ts';
import { checkOptionsApply } from './applicable.ts';
import { chooseCropping } from './arrays/crop.ts';
import { perAxis } from './arrays/geometry.ts';
import { npzMember, readMember } from './arrays/members.ts';
import { isAllMissing, markMissing } from './arrays/missing.ts';
import { type OpenFile, readRun } from './arrays/slices.ts';
import { asStored, readPart, type StoredGrid, withSpacing } from './arrays/stored-grid.ts';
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
import { type GridReader, gridReader } from './grid-reader.ts';
import { chooseSeries, guarded, type Parsed, type ReadContext } from './reader.ts';
import { sidecarFinder } from './sources/sidecars.ts';
import { cancellable, inMemory } from './sources/source.ts';
import type { Choices, Reading, ReadOptions, Source } from './types.ts';

export type { GridReader, SampleFormat } from './grid-reader.ts';

/** A reading whose samples may still be in their file. */
interface Opened extends Omit<Reading, 'field'> {
  field: Mesh | StoredGrid;
}

export interface OpenGrid extends GridReader, Omit<Reading, 'field'> {
  /** What `readField` gives, without opening the files again. */
  readAll(): Promise<Reading>;
}

/**
 * Reads a field from one file, a header with its data, a run of slices, or a folder or archive that holds one of these.
 * Bad input throws an InputError, and cancelling throws the signal's reason.
 */
export async function readField(sources: Source[], options: ReadOptions = {}): Promise<Reading> {
  return readAll(await openField(sources, options, options), options);
}

/** Opens the same for reading a box at a time, however large it is. Undefined for a mesh. */
export async function openGrid(sources: Source[], options: ReadOptions = {}): Promise<OpenGrid | undefined> {
  const opened = await openAny(sources, options);
  return 'grid' in opened ? opened : undefined;
}

/** The same, but a mesh, which has been read by then, is kept. */
export async function openAny(sources: Source[], options: ReadOptions): Promise<OpenGrid | Pick<OpenGrid, 'readAll'>> {
  // An archive may be of any size if only a part of it is to be held.
  const opened = await openField(sources, options, { ...options, crop: perAxis(() => [0, Infinity]) });
  const { field, ...rest } = opened;
  if (field.kind === 'mesh') return { readAll: () => readAll(opened, options) };
  const reader = gridReader(field, chooseCropping(field.name, field.dims, options), options);
  return { ...rest, ...reader, readAll: () => readAll(opened, options) };
}

function readAll(opened: Opened, options: ReadOptions): Promise<Reading> {
  const { name } = opened.field;
  return guarded(name, options.signal, async () => {
    const notes = [...opened.notes];
    const kept = opened.field.kind === 'mesh' ? opened.field : await readKept(opened.field, opened.choices, options);
    let field: Field = { ...kept, values: shareSamples(kept.values) };
    if (options.missing !== undefined) {
      const marked = markMissing(field, options.missing);
      if (!marked) notes.push(`No sample has the value ${options.missing} that was named as missing.`);
      field = marked ?? field;
    }
    if (isAllMissing(field)) {
      throw new InputError(
        name,
        'every sample is missing (NaN, blank or named by --missing)',
        'Choose another array, frame, crop or file',
      );
    }
    options.signal?.throwIfAborted();
    return { ...opened, field, notes };
  });
}

function readKept(grid: StoredGrid, { series }: Choices, options: ReadOptions): Promise<Grid> {
  const cropping = chooseCropping(grid.name, grid.dims, options);
  const coarser = series?.areLevels ? series.all.slice(series.all.findIndex(({ id }) => id === series.chosen) + 1) : [];
  checkFits(grid.name, cropping.dims, grid.type, cropping.step, coarser);
  return readPart(grid, { ...cropping, shared: true });
}

async function openField(sources: Source[], given: ReadOptions, forArchives: ReadOptions): Promise<Opened> {
  const watch = cancellable(given.signal);
  const options: ReadOptions = {
    ...given,
    async findSidecar(header, name) {
      const found = await given.findSidecar?.(originals.get(header) ?? header, name);
      return found && watch(found);
    },
  };
  const originals = new Map(sources.map((source) => [watch(source), source]));
  const inputs = await gatherInputs([...originals.keys()], forArchives);
  inputs.push(...(await headerOfLoneData(inputs, options)));
  const datasets = findFileSets(inputs, await findStatedSets(inputs, (input) => partsOf(input, inputs, options)));
  if (datasets.length === 0) throw whyNothingToRead(inputs);
  const { chosen, choices, notes } = chooseSeries(
    datasets[0].inputs[0].source.name,
    'data sets or series',
    datasets,
    datasets.length > 1 ? options.series : undefined,
  );
  const spoiled = findSpoiledSlice(chosen, inputs);
  if (spoiled) throw whyUnreadable(spoiled);

  const first = chosen.inputs[0].source.name;
  const name = npzMember(first)?.archive ?? first;
  return guarded(name, options.signal, async () => {
    const own = choices.series ? { ...options, series: undefined } : options;
    const parsed = await readFileSet(chosen, inputs, own);
    const format = parsed.format ?? chosen.format.name;
    checkOptionsApply(name, format, parsed, chosen.format.series ? { ...own, series: undefined } : own);
    notes.push(...(parsed.notes ?? []));
    if (choices.series && parsed.choices?.series)
      notes.push(`To choose among the series in ${name}, open it by itself.`);
    const field = parsed.field.kind === 'mesh' ? parsed.field : withSpacing(asStored(parsed.field), options.spacing);
    return { field: { ...field, name }, format, choices: { ...parsed.choices, ...choices }, axes: parsed.axes, notes };
  });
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

const finderBeside = (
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

async function readFileSet(set: FileSet, inputs: IdentifiedFile[], options: ReadOptions): Promise<Parsed> {
  const { format, numbers } = set;
  const sources = set.inputs.map(({ source }) => source);
  const reader = await format.load();
  if ('readSeries' in reader) return reader.readSeries(sources, options);
  const around = { beside: finderBeside(set.inputs[0], inputs, options), parts: numbers ? undefined : sources };
  const openFile: OpenFile = (source, own) =>
    guarded(source.name, options.signal, async () =>
      reader.read(await readable(source, format), { ...own, ...around }),
    );
  if (numbers) return readRun({ members: sources, numbers }, openFile, options);
  return npzMember(sources[0].name) ? readMember(sources, openFile, options) : openFile(sources[0], options);
}
