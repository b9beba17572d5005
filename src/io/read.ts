import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import { shareSamples } from '../field/samples.ts';
import { cropGrid } from './arrays/crop.ts';
import { isAllMissing, markMissing } from './arrays/missing.ts';
import { readSlices } from './arrays/slices.ts';
import { type FileSet, findFileSets, findSpoiledSlice, whyNothingToRead, whyUnreadable } from './detect/file-sets.ts';
import { RAW } from './detect/formats.ts';
import { gatherInputs, type IdentifiedFile, inspect } from './detect/identify.ts';
import { describedByName, stemOf } from './detect/names.ts';
import { chooseArray, chooseFrame, chooseSeries, guarded, type Parsed } from './reader.ts';
import { sidecarFinder } from './sources/sidecars.ts';
import { cancellable, inMemory } from './sources/source.ts';
import type { Reading, ReadOptions, Source } from './types.ts';

/**
 * Reads a field from one file, a header with its data, a run of slices, or a folder or archive that holds one of these.
 * Bad input throws an InputError, and cancelling throws the signal's reason.
 */
export async function readField(sources: Source[], given: ReadOptions = {}): Promise<Reading> {
  const watch = cancellable(given.signal);
  const options: ReadOptions = {
    ...given,
    async findSidecar(header, name) {
      const found = await given.findSidecar?.(originals.get(header) ?? header, name);
      return found && watch(found);
    },
  };
  const originals = new Map(sources.map((source) => [watch(source), source]));
  const inputs = await gatherInputs([...originals.keys()], options);
  inputs.push(...(await headerOfLoneData(inputs, options)));
  const datasets = findFileSets(inputs);
  if (datasets.length === 0) throw whyNothingToRead(inputs);
  const { chosen, choices, notes } = chooseSeries(
    datasets[0].inputs[0].source.name,
    'data sets or series',
    datasets,
    options.series,
  );
  const spoiled = findSpoiledSlice(chosen, inputs);
  if (spoiled) throw whyUnreadable(spoiled);

  const name = chosen.inputs[0].source.name;
  return guarded(name, options.signal, async () => {
    const parsed = await readFileSet(chosen, inputs, options);
    if (!parsed.choices?.frames) chooseFrame(name, 1, options.frame);
    if (!parsed.choices?.arrays && options.array !== undefined) checkOnlyArray(name, parsed.field, options.array);
    notes.push(...(parsed.notes ?? []));
    if (chosen.format !== RAW && (options.dims || options.type))
      notes.push('The file states its own size and type, which were used.');
    let field: Field = { ...(parsed.cropped ? parsed.field : applyCrop(parsed.field, options)), name };
    field.values = shareSamples(field.values);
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
    return { field, format: chosen.format.name, choices: { ...parsed.choices, ...choices }, notes };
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

async function readFileSet(
  { format, inputs: members }: FileSet,
  inputs: IdentifiedFile[],
  options: ReadOptions,
): Promise<Parsed> {
  const unpacked = async (source: Source): Promise<Source> =>
    source.streamed && !format.streams ? inMemory(source) : source;
  const sources = members.map(({ source }) => source);
  const reader = await format.load();
  if ('readSeries' in reader) return reader.readSeries(sources, options);
  const { read } = reader;
  const beside = sidecarFinder(
    members[0].stored,
    inputs.map(({ stored }) => stored),
    options.findSidecar,
  );
  if (sources.length === 1) return read(await unpacked(sources[0]), { ...options, beside });
  const whole = { ...options, crop: undefined, downsample: undefined, beside };
  return readSlices(
    sources,
    (source) => guarded(source.name, options.signal, async () => read(await unpacked(source), whole)),
    options,
  );
}

function checkOnlyArray(file: string, { array }: Field, asked: string): void {
  if (array === undefined) throw new InputError(file, 'it has no named arrays to choose among', 'Leave out --array');
  chooseArray(file, [array], asked);
}

function applyCrop(field: Field, options: ReadOptions): Field {
  if (field.kind === 'grid') return cropGrid(field, options);
  if (!options.crop && (options.downsample ?? 1) === 1) return field;
  throw new InputError(field.name, 'a mesh cannot be cropped or downsampled', 'Leave out --crop and --downsample');
}
