import { createEngine } from '../engine/engine.ts';
import { checkOutput, encodeContent, OUTPUT_FORMATS, type OutputKind } from '../export/outputs.ts';
import { volumeNotes } from '../export/volume-formats.ts';
import { InputError } from '../field/errors.ts';
import { SHRINK_ADVICE } from '../field/limits.ts';
import type { Threshold } from '../field/tree.ts';
import type { Reading } from '../io/types.ts';
import type { ReadSettings } from '../pipeline/options/reading.ts';
import { runToTree } from '../pipeline/pipeline.ts';
import { checkRecipe } from '../pipeline/recipe.ts';
import { resultsOf } from '../pipeline/results.ts';
import type { Settings } from '../pipeline/settings.ts';
import { simplificationOf } from '../pipeline/steps/simplify.ts';
import { getReady } from '../pipeline/warming.ts';
import { listFiles } from './files.ts';
import { notesOn, readFiles } from './read.ts';
import { saveAll } from './save.ts';
import { checkNotInputs, findTargets } from './targets.ts';
import { printJson, printNotes, printRows, showFraction, showProgress } from './terminal.ts';
import { asUsage } from './usage.ts';

interface TreeOptions extends Settings, Partial<Record<OutputKind, string>> {
  json?: boolean;
}

export async function tree(paths: string[], options: TreeOptions): Promise<void> {
  const { kind = 'contour', method = 'reduced' } = options;
  const outputs = (Object.keys(OUTPUT_FORMATS) as OutputKind[]).flatMap((output) => {
    const name = options[output];
    return name === undefined ? [] : { output, name };
  });
  for (const { output, name } of outputs) asUsage(() => checkOutput(output, name));
  asUsage(() => checkRecipe(paths[0], options));
  const engine = asUsage(() => createEngine({ threads: options.threads }));
  getReady(engine, 0);

  const files = await listFiles(paths);
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  getReady(engine, bytes);
  const targets = await findTargets(outputs.map(({ name }) => name));
  await checkNotInputs(targets, files);
  const read = async (settings: ReadSettings): Promise<Reading> => {
    showProgress('reading');
    const reading = await readFiles(files, settings);
    await checkNotInputs(targets, reading.files);
    for (const { output, name } of outputs) checkOutput(output, name, reading.field);
    return reading;
  };
  const simplification = simplificationOf(options);
  // The simplified field needs every pruned arc.
  const from = (): Threshold | undefined => (options.simplified === undefined ? simplification.threshold : undefined);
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

  const [vertices, arcs] = [field.values.length, result.skeleton().arcDown.length];
  const unsimplifiedArcs = built.presimplified?.unsimplifiedArcs ?? built.arcDown.length;
  const { threads, memoryBytes, phases, seconds } = run;
  if (options.json) {
    printJson({ vertices, arcs, threads, memoryBytes, phases, seconds, kind, method, unsimplifiedArcs });
    return;
  }
  printRows([
    ['tree', kind],
    ['vertices', vertices],
    ['arcs', arcs === unsimplifiedArcs ? arcs : `${arcs}, of ${unsimplifiedArcs} before simplifying`],
    ['seconds', seconds.toFixed(3)],
    ['threads', threads],
    ...outputs.map(({ output, name }): [string, string] => [output, name]),
  ]);
}
