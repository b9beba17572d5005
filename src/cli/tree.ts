import { totalmem } from 'node:os';
import { checkOutput, encodeContent } from '../export/outputs.ts';
import { volumeNotes } from '../export/volume-formats.ts';
import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import { SHRINK_ADVICE } from '../field/limits.ts';
import type { Threshold } from '../field/tree.ts';
import { type OpenGrid, openAny } from '../io/read.ts';
import type { Reading } from '../io/types.ts';
import { runToTree } from '../pipeline/pipeline.ts';
import { resultsOf } from '../pipeline/results.ts';
import { settingsFor } from '../pipeline/settings.ts';
import { simplificationOf } from '../pipeline/steps/simplify.ts';
import { checkRetry, checkWholeFits, needsTiles } from '../pipeline/tiles/choice.ts';
import { getReady } from '../pipeline/warming.ts';
import { type Call, checkCall, printOutcome, type TreeOptions } from './call.ts';
import { notesOn, sidecarsFor } from './read.ts';
import { saveAll } from './save.ts';
import { checkNotInputs } from './targets.ts';
import { printNotes, showFraction, showProgress } from './terminal.ts';

/** A container may have less than its machine. */
const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

export async function tree(paths: string[], options: TreeOptions): Promise<void> {
  const call = await checkCall(paths, options);
  const { engine, files } = call;
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  getReady(engine, bytes);
  showProgress('reading');
  const opened = await openAny([...files], { ...settingsFor(options, 'read'), findSidecar: sidecarsFor(files) });
  const inTiles = async (reader: OpenGrid): Promise<void> => {
    const { shareOf, treeInTiles } = await import('./tiles.ts');
    const memory = options.memory ?? shareOf(machineMemory());
    return treeInTiles({ ...call, options: { ...options, memory } }, reader);
  };
  if ('grid' in opened && needsTiles(opened, options, engine.threads, machineMemory())) return inTiles(opened);
  await wholeTree(call, opened.readAll).catch((error) => {
    if (!('grid' in opened)) throw error;
    checkRetry(error, opened.grid, options);
    return inTiles(opened);
  });
}

async function wholeTree(call: Call, readAll: () => Promise<Reading>): Promise<void> {
  const { options, outputs, targets, files, engine } = call;
  const read = async (): Promise<Reading> => {
    const reading = await readAll();
    await checkNotInputs(targets, files);
    for (const { output, name } of outputs) checkOutput(output, name, reading.field);
    return reading;
  };
  const simplification = simplificationOf(options);
  function from(field: Field): Threshold | undefined {
    // The simplified field needs every pruned arc.
    const isWhole = options.simplified !== undefined;
    checkWholeFits(field, options, engine.threads, isWhole);
    return isWhole ? undefined : simplification.threshold;
  }
  const context = { engine, onProgress: showFraction };
  const products = await runToTree(options, { ...context, read, from, borrowLabels: true });
  const { prepared, tree: built, run } = products;
  const { field } = prepared;
  if (simplification.regions === 'cores') engine.close();

  showProgress('writing');
  const result = resultsOf(products, { withEngine: (use) => use(context) }).at(simplification);
  const notes = notesOn(products, options);
  const encoded = outputs.map(({ output, name }, i) => ({
    target: targets[i],
    async encode() {
      const content = await result.content(output, name);
      if (!Array.isArray(content)) notes.push(...volumeNotes(name, content.field, content.samples.type));
      return encodeContent(name, content);
    },
  }));
  await saveAll(encoded).catch((error) => {
    if (!/allocation failed/.test(String(error))) throw error;
    throw new InputError(field.name, 'there is not enough memory for its results', SHRINK_ADVICE);
  });
  engine.close();
  printNotes(notes);
  const unsimplifiedArcs = built.presimplified?.unsimplifiedArcs ?? built.arcDown.length;
  printOutcome(call, {
    ...run,
    vertices: field.values.length,
    arcs: result.skeleton().arcDown.length,
    unsimplifiedArcs,
  });
}
