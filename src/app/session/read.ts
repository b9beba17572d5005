import { EXAMPLES } from '../../examples/index.ts';
import { spansGlobe } from '../../field/coordinates/globe.ts';
import { InputError } from '../../field/errors.ts';
import { likelyFillValue, summarise } from '../../field/summary.ts';
import { droppedStore, linkedStore } from '../../io/sources/browser-stores.ts';
import { blobSource } from '../../io/sources/source.ts';
import { isStoreFile } from '../../io/sources/store.ts';
import type { Reading, ReadOptions, Source } from '../../io/types.ts';
import { fingerprint } from '../../pipeline/fingerprint.ts';
import type { ReadSettings } from '../../pipeline/options/reading.ts';
import type { Dataset, GivenFile, Input } from './types.ts';

export async function readDataset(input: Input, options: ReadSettings, signal?: AbortSignal): Promise<Dataset> {
  const reading = 'files' in input ? await readFiles(input.files, options, signal) : await makeExample(input.example);
  const { field } = reading;
  const periodic = spansGlobe(field) ? 'x' : undefined;
  return {
    ...reading,
    summary: summarise(field),
    fillValue: likelyFillValue(field),
    fingerprint: fingerprint(field),
    periodic,
  };
}

async function makeExample(id: string): Promise<Reading> {
  const example = EXAMPLES.find((known) => known.id === id);
  if (!example) throw new InputError(id, 'there is no sample of this name', 'Choose one from the Open menu');
  return { field: await example.make(), format: 'Sample', choices: {}, notes: [] };
}

async function readFiles(files: GivenFile[], options: ReadSettings, signal?: AbortSignal): Promise<Reading> {
  const { readField } = await import('../../io/read.ts');
  const { sources, findSidecar } = sourcesOf(files, signal);
  return readField(sources, { ...options, signal, findSidecar });
}

export function sourcesOf(
  files: GivenFile[],
  signal?: AbortSignal,
): { sources: Source[] } & Pick<ReadOptions, 'findSidecar'> {
  const findSidecar = async (header: Source, name: string): Promise<Source | undefined> => {
    const link = files.find((file) => file.name === header.name)?.url;
    if (!link) return undefined;
    // A header may name a file in its own folder or below, and nothing else.
    const url = new URL(name.split('/').map(encodeURIComponent).join('/'), link);
    if (!url.href.startsWith(new URL('.', link).href)) return undefined;
    const response = await fetch(url, { signal });
    return response.ok ? blobSource(name, await response.blob()) : undefined;
  };
  const sources = files.map(({ name, blob, url, folder }) => ({
    ...blobSource(name, blob),
    store: folder ? droppedStore(folder) : url && isStoreFile(name) ? linkedStore(url, signal) : undefined,
  }));
  return { sources, findSidecar };
}
