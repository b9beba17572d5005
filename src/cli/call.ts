// A call of `tree`, or of the first of its stages: what is checked before any time is spent, and what is printed.
import { totalmem } from 'node:os';
import { createEngine } from '../engine/engine.ts';
import { join } from '../engine/joining.ts';
import type { Engine, Run } from '../engine/types.ts';
import { checkOutput, OUTPUT_FORMATS, type Output, type OutputKind } from '../export/outputs.ts';
import { vertexCount } from '../field/field.ts';
import type { Limits } from '../filters/cut-off.ts';
import { checkRecipe } from '../pipeline/recipe.ts';
import type { Segmented } from '../pipeline/run.ts';
import type { Result } from '../pipeline/segmentation.ts';
import type { SeriesOutputKind } from '../pipeline/series/request.ts';
import type { Settings } from '../pipeline/settings.ts';
import { threadsWithin } from '../pipeline/tiles/budget.ts';
import { type DiskFile, listFiles } from './files.ts';
import { checkNotInputs, findTargets, type Target } from './targets.ts';
import { printJson, printRows } from './terminal.ts';
import { asUsage, UsageError } from './usage.ts';

export interface TreeOptions extends Settings, Partial<Record<SeriesOutputKind, string>> {
  each?: boolean;
  json?: boolean;
  work?: string;
  /** Gives the result with a project's edits and names. */
  resultOf?(segmented: Segmented, notes: string[]): Promise<Result>;
}

export interface Call {
  options: TreeOptions;
  outputs: Output[];
  /** One for each output. */
  targets: Target[];
  /** Those that a header names join them as they are found. */
  files: DiskFile[];
  engine: Engine;
}

/** A container may have less than its machine. */
export const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** Those of these kinds that are asked for. */
export const outputsIn = <Kind extends SeriesOutputKind>(options: TreeOptions, kinds: Kind[]) =>
  kinds.flatMap((output) => {
    const name = options[output];
    return name === undefined ? [] : { output, name: name as string };
  });

/** Those that are named to be read. */
export const arraysIn = ({ array, measure = [] }: Settings): (string | undefined)[] => [array, ...measure];

const SERIES_FLAGS = ['each', 'frames', 'track', 'reach', 'gap', 'summary', 'tracks'] as const;

export const seriesFlagIn = (options: TreeOptions): string | undefined =>
  SERIES_FLAGS.find((flag) => options[flag] !== undefined && options[flag] !== false);

/** Of a job on one field. */
export async function checkCall(paths: string[], options: TreeOptions): Promise<Call> {
  const flag = seriesFlagIn(options);
  if (flag)
    throw new UsageError(
      `--${flag} is for a series, and the stages take one field. Plan a job for each with --frame, or use "treeline tree".`,
    );
  const outputs = outputsIn(options, Object.keys(OUTPUT_FORMATS) as OutputKind[]);
  for (const { output, name } of outputs) asUsage(() => checkOutput(output, name));
  asUsage(() => checkRecipe(paths[0], options));
  const engine = asUsage(() =>
    createEngine({ threads: options.threads, mostThreads: threadsWithin(options.memory), joining: join }),
  );
  const files = await listFiles(paths);
  const targets = await findTargets(outputs.map(({ name }) => name));
  await checkNotInputs(targets, files, arraysIn(options));
  return { options, outputs, targets, files, engine };
}

interface Outcome extends Pick<Run, 'threads' | 'memoryBytes' | 'phases' | 'seconds'> {
  vertices: number;
  arcs: number;
  /** One or the other. */
  unsimplifiedArcs?: number;
  blocks?: number;
  /** Those that were worked out from the samples. */
  limits?: Limits;
}

export function outcomeOf({ whole, tiled, vertices, tree }: Segmented, result: Result): Outcome {
  const counts = { vertices: vertexCount(vertices.geometry), arcs: result.skeleton().arcDown.length };
  if (tiled) return { ...tiled.run, ...counts, blocks: tiled.job.top.count };
  return {
    ...whole.run,
    ...counts,
    unsimplifiedArcs: whole.tree.presimplified?.unsimplifiedArcs ?? tree.arcDown.length,
  };
}

export function printOutcome({ options, outputs }: Pick<Call, 'options' | 'outputs'>, outcome: Outcome): void {
  const { kind = 'contour', method = 'reduced' } = options;
  const { vertices, arcs, threads, memoryBytes, phases, seconds, unsimplifiedArcs, blocks } = outcome;
  if (options.json) {
    const inBlocks = blocks === undefined ? {} : { blocks };
    const more = { kind, method, unsimplifiedArcs, ...inBlocks, ...outcome.limits };
    printJson({ vertices, arcs, threads, memoryBytes, phases, seconds, ...more });
    return;
  }
  printRows([
    ['tree', kind],
    ['vertices', vertices],
    ['arcs', arcs === (unsimplifiedArcs ?? arcs) ? arcs : `${arcs}, of ${unsimplifiedArcs} before simplifying`],
    ['seconds', seconds.toFixed(3)],
    ['threads', threads],
    ['blocks', blocks],
    ...outputs.map(({ output, name }): [string, string] => [output, name]),
  ]);
}
