import { checkOutput, encodeContent, type Output } from '../export/outputs.ts';
import { volumeNotes } from '../export/volume-formats.ts';
import { InputError } from '../field/errors.ts';
import { isOutOfMemory, SHRINK_ADVICE } from '../field/limits.ts';
import { openAny } from '../io/read.ts';
import type { Reading } from '../io/types.ts';
import { limitsOf } from '../pipeline/limits.ts';
import { type RunContext, segment } from '../pipeline/run.ts';
import type { Result } from '../pipeline/segmentation.ts';
import { settingsFor } from '../pipeline/settings.ts';
import { simplificationOf } from '../pipeline/steps/simplify.ts';
import { getReady } from '../pipeline/warming.ts';
import { checkCall, machineMemory, outcomeOf, printOutcome, seriesFlagIn, type TreeOptions } from './call.ts';
import { channelOpener } from './channels.ts';
import {
  foundLimits,
  notesOn,
  notesOnFlatFeatures,
  notesOnGlobe,
  notesOnLimits,
  notesOnMissing,
  sidecarsFor,
} from './read.ts';
import { saveAll } from './save.ts';
import { untilStopped } from './signals.ts';
import { SMALL_FILE } from './spare.ts';
import { checkNotInputs, type Target } from './targets.ts';
import { longProgress, printNotes, showFraction, showProgress } from './terminal.ts';

/** Writes a result's outputs. Returns the warnings about their formats. */
export async function saveResult(result: Result, outputs: Output[], targets: Target[]): Promise<string[]> {
  const notes = outputs.map((): string[] => []);
  const encoded = outputs.map(({ output, name }, i) => ({
    target: targets[i],
    async encode() {
      const content = await result.content(output, name);
      if (!Array.isArray(content)) notes[i] = volumeNotes(name, content.field, content.samples.type);
      return encodeContent(name, content);
    },
  }));
  await saveAll(encoded);
  return notes.flat();
}

export async function tree(paths: string[], options: TreeOptions): Promise<void> {
  if (seriesFlagIn(options)) return (await import('./series.ts')).series(paths, options);
  const call = await checkCall(paths, options);
  const { engine, files, outputs, targets } = call;
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  if (bytes > SMALL_FILE) getReady(engine, bytes);
  showProgress('reading');
  const openChannel = channelOpener([...files], files, options, targets);
  const opened = await openAny([...files], { ...settingsFor(options, 'read'), findSidecar: sidecarsFor(files) });
  const simplification = simplificationOf(options);
  // The seconds of an unsimplified tree are a measure of the engine, which reading beside it would blur.
  const timesTree = options.json && options.keep === undefined && !options.persistence;
  const notes: string[] = [];
  let [progress, cleanUp] = [showFraction, (): void => {}];
  const context: RunContext = {
    ...{ engine, outputs, openChannel, machine: machineMemory(), borrowLabels: true, staysOpen: true },
    reader: 'grid' in opened ? opened : undefined,
    onProgress: (now) => progress(now),
    from: () => simplification.threshold,
    async read(_, onArrival): Promise<Reading> {
      const reading = await opened.readAll(timesTree ? undefined : onArrival);
      await checkNotInputs(targets, files, [reading.field.array]);
      // They load while this thread has nothing else to do. If they cannot, the writing says so.
      if (outputs.length > 0) import('../pipeline/steps/write.ts').catch(() => {});
      for (const { output, name } of outputs) checkOutput(output, name, reading.field);
      return reading;
    },
    async forTiles(reader) {
      const { requestFor, shareOf } = await import('./tiles.ts');
      const memory = options.memory ?? shareOf(machineMemory());
      const request = await requestFor({ ...call, options: { ...options, memory } }, reader, notes);
      [progress, cleanUp] = [longProgress(), untilStopped(request.store.close)];
      return request;
    },
  };
  try {
    const segmented = await segment(options, context);
    const { geometry } = segmented.vertices;
    if (segmented.tiled || options.memory) engine.close();
    showProgress('writing');
    const result = (await options.resultOf?.(segmented, notes)) ?? segmented.at(simplification);
    const warnings = await saveResult(result, outputs, targets).catch((error) => {
      if (error instanceof InputError || !isOutOfMemory(error)) throw error;
      throw new InputError(geometry.name, 'there is not enough memory for its results', SHRINK_ADVICE);
    });
    const ofField = segmented.whole ? notesOn(segmented.whole, options) : notesOnMissing(geometry, segmented.missing());
    if (segmented.tiled) notes.push(...(context.reader?.notesOnSamples() ?? []));
    const limits = limitsOf(segmented);
    notes.push(...ofField, ...notesOnLimits(options, limits), ...notesOnGlobe(geometry, options));
    if (options.mask || options.features) notes.push(...(await notesOnFlatFeatures(result)));
    printNotes([...notes, ...warnings]);
    printOutcome(call, { ...outcomeOf(segmented, result), limits: foundLimits(options, limits) });
  } finally {
    engine.close();
    cleanUp();
  }
}
