import { InputError } from '../../field/errors.ts';
import { likelyFillValue, summarise } from '../../field/summary.ts';
import { blobSource } from '../../formats/source.ts';
import type { Reading, Source } from '../../formats/types.ts';
import { SAMPLES } from '../../samples/index.ts';
import type { Dataset, Input, InputFile, Options } from './types.ts';

export async function readDataset(input: Input, options: Options, signal?: AbortSignal): Promise<Dataset> {
  const reading = 'files' in input ? await readFiles(input.files, options, signal) : await makeSample(input.sample);
  return { ...reading, summary: summarise(reading.field), fillValue: likelyFillValue(reading.field) };
}

async function makeSample(id: string): Promise<Reading> {
  const sample = SAMPLES.find((known) => known.id === id);
  if (!sample) throw new InputError(id, 'there is no sample of this name', 'Choose one from the Open menu');
  return { field: await sample.make(), format: 'Sample', choices: {}, notes: [] };
}

async function readFiles(files: InputFile[], options: Options, signal?: AbortSignal): Promise<Reading> {
  const { readField } = await import('../../formats/read.ts');
  const findBeside = async (header: Source, name: string): Promise<Source | undefined> => {
    const link = files.find((file) => file.name === header.name)?.url;
    if (!link) return undefined;
    // A header may name a file in its own folder or below, and nothing else.
    const url = new URL(name.split('/').map(encodeURIComponent).join('/'), link);
    if (!url.href.startsWith(new URL('.', link).href)) return undefined;
    const response = await fetch(url, { signal });
    return response.ok ? blobSource(name, await response.blob()) : undefined;
  };
  const sources = files.map(({ name, blob }) => blobSource(name, blob));
  return readField(sources, { ...options, signal, findBeside });
}
