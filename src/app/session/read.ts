import { EXAMPLES, type Example } from '../../examples/index.ts';
import { spansGlobe } from '../../field/coordinates/globe.ts';
import { InputError, NothingLeft } from '../../field/errors.ts';
import { likelyFillValue, summarise } from '../../field/summary.ts';
import { hasSample } from '../../filters/cut-off.ts';
import { droppedStore, linkedStore } from '../../io/sources/browser-stores.ts';
import { fetchBeside } from '../../io/sources/links.ts';
import { USUAL_PATIENCE } from '../../io/sources/request.ts';
import { blobSource } from '../../io/sources/source.ts';
import { isStoreFile } from '../../io/sources/store.ts';
import type { Reading, ReadOptions, Source } from '../../io/types.ts';
import { fingerprint } from '../../pipeline/fingerprint.ts';
import type { ReadSettings } from '../../pipeline/options/reading.ts';
import type { EarlyBuild } from './early-build.ts';
import type { Activity, Dataset, GivenFile, Input } from './types.ts';

/** Who waits for a reading. */
export interface Waiting {
  signal?: AbortSignal;
  report?(activity: Activity): void;
  early?: EarlyBuild;
}

const REPORT_MILLISECONDS = 100;

export async function readDataset(input: Input, options: ReadSettings, waiting: Waiting = {}): Promise<Dataset> {
  if ('files' in input && input.areFrames) return datasetFrom(await readAsFrames(input.files, options, waiting));
  if ('example' in input) return datasetFrom(await makeExample(input.example, options.frame));
  const reading = await readFiles(input.files, options, waiting);
  // Before the checksum, which is then taken beside the build.
  waiting.early?.finish(reading.field);
  return datasetFrom(reading);
}

export function datasetFrom(reading: Reading): Dataset {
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

export function exampleOf(id: string): Example {
  const example = EXAMPLES.find((known) => known.id === id);
  if (!example) throw new InputError(id, 'there is no sample of this name', 'Choose one from the Open menu');
  return example;
}

export async function makeExample(id: string, frame = 0): Promise<Reading> {
  const { make, times } = exampleOf(id);
  const choices = times ? { frames: { count: times.length, chosen: frame, times } } : {};
  return { field: await make(frame), format: 'Sample', choices, notes: [] };
}

async function readFiles(
  files: GivenFile[],
  options: ReadSettings,
  { signal, report, early }: Waiting,
): Promise<Reading> {
  const { readField } = await import('../../io/read.ts');
  const { sources, findSidecar } = sourcesOf(files, signal);
  let reported = performance.now();
  const onChunks = (done: number, total: number): void => {
    if (performance.now() - reported < REPORT_MILLISECONDS) return;
    reported = performance.now();
    report?.({ phase: `Reading chunk ${done} of ${total}`, fraction: done / total });
  };
  return readField(sources, { ...options, signal, findSidecar, onChunks }, early?.reach);
}

async function readAsFrames(files: GivenFile[], options: ReadSettings, { signal }: Waiting): Promise<Reading> {
  const { openFrames } = await import('../../io/frames.ts');
  const { sources, findSidecar } = sourcesOf(files, signal);
  const frames = await openFrames(sources, { ...options, signal, findSidecar });
  const reading = await (await frames.open(options.frame ?? 0)).readAll();
  if (hasSample(reading.field)) return reading;
  throw new NothingLeft(reading.field.name, 'every sample is missing', 'Choose another array or frame');
}

export function sourcesOf(
  files: GivenFile[],
  signal?: AbortSignal,
): { sources: Source[] } & Pick<ReadOptions, 'findSidecar'> {
  const findSidecar = async (header: Source, name: string): Promise<Source | undefined> => {
    // `treeline open` reads a header's data itself before it serves them.
    const patience = { ...USUAL_PATIENCE, silence: 120_000 };
    const blob = await fetchBeside(files.find((file) => file.name === header.name) ?? {}, name, { signal, patience });
    return blob && blobSource(name, blob);
  };
  const sources = files.map(({ name, blob, url, folder }) => ({
    ...blobSource(name, blob),
    store: folder ? droppedStore(folder) : url && isStoreFile(name) ? linkedStore(url, signal) : undefined,
  }));
  return { sources, findSidecar };
}
