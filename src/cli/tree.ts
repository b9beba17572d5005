import { createEngine } from '../engine/engine.ts';
import type { Progress } from '../engine/types.ts';
import { checkOutput, OUTPUT_FORMATS, type OutputKind } from '../export/outputs.ts';
import { InputError } from '../field/errors.ts';
import { SHRINK_ADVICE } from '../field/limits.ts';
import { fieldTree } from '../pipeline/field-tree.ts';
import { thresholdOf } from '../pipeline/options/simplifying.ts';
import type { Settings } from '../pipeline/settings.ts';
import { listFiles } from './files.ts';
import { notesOn, readFiles } from './read.ts';
import { checkNotInputs, findTargets, saveAll } from './save.ts';
import { printJson, printNotes, printRows, showProgress } from './terminal.ts';
import { asUsage } from './usage.ts';

/** Input of fewer bytes is read before the workers could have warmed up. */
const WORTH_WARMING = 2 ** 22;

interface TreeOptions extends Settings, Partial<Record<OutputKind, string>> {
  json?: boolean;
}

export async function tree(paths: string[], options: TreeOptions): Promise<void> {
  const { kind = 'contour', method = 'reduced', minSize } = options;
  const outputs = (Object.keys(OUTPUT_FORMATS) as OutputKind[]).flatMap((output) => {
    const name = options[output];
    return name === undefined ? [] : { output, name };
  });
  for (const { output, name } of outputs) asUsage(() => checkOutput(output, name));
  const engine = asUsage(() => createEngine({ threads: options.threads }));
  // If the workers do not start, the build tries again and says so.
  engine.start().catch(() => {});

  const files = await listFiles(paths);
  if (files.reduce((bytes, { size }) => bytes + size, 0) > WORTH_WARMING) engine.warmUp().catch(() => {});
  const targets = await findTargets(outputs.map(({ name }) => name));
  checkNotInputs(targets, files);
  showProgress('reading');
  const reading = await readFiles(files, options);
  const { field } = reading;
  checkNotInputs(targets, reading.files);
  for (const { output, name } of outputs) checkOutput(output, name, field);

  const onProgress = ({ phase, fraction }: Progress): void => showProgress(`${Math.round(100 * fraction)}% ${phase}`);
  const from = thresholdOf(options);
  const { tree: built, run } = await engine.build(field, { kind, method, from, onProgress, borrowLabels: true });
  engine.close();

  showProgress('writing');
  const result = fieldTree(field, built, { sharedParts: true }).simplify({ ...from, minSize });
  const notes = notesOn(reading, options);
  const encoded = outputs.map(async ({ output, name }, i) => ({
    target: targets[i],
    parts: await result.write(output, name),
  }));
  const saved = await Promise.all(encoded).catch((error) => {
    if (!/allocation failed/.test(String(error))) throw error;
    throw new InputError(field.name, 'there is not enough memory for its results', SHRINK_ADVICE);
  });
  await saveAll(saved);
  printNotes(notes);

  const [vertices, arcs] = [field.values.length, result.arcs.down.length];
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
