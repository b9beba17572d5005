// The steps from input to tree for a field that is held whole. Each runs only if a setting of its own or of an earlier
// step has changed.
import type { BuildOptions, Built, Engine, Run, Watch } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { isOutOfMemory, MEMORY_LIMIT, SHRINK_ADVICE } from '../../field/limits.ts';
import type { Threshold, Tree } from '../../field/tree.ts';
import type { OnArrival } from '../../io/read.ts';
import type { Reading } from '../../io/types.ts';
import { printBytes } from '../options/building.ts';
import type { ReadSettings } from '../options/reading.ts';
import { checkRecipe } from '../recipe.ts';
import { type Settings, sameSettings, settingsFor } from '../settings.ts';
import { type Prepared, prepare } from '../steps/prepare.ts';
import type { Context } from '../steps/step.ts';
import { engineRoomForWhole } from '../tiles/budget.ts';
import { type HeadStart, headStart } from './head-start.ts';

/** What the steps made of one input, as plain data. Those that did not run again keep their objects. */
export interface Products {
  settings: Settings;
  reading: Reading;
  prepared: Prepared;
  tree: Tree;
  run: Run;
}

export interface PipelineContext extends Context, Pick<BuildOptions, 'borrowLabels'> {
  /** The read step, since each face has its own kind of file. If it tells of the samples' arrival, the build begins with the first. */
  read(settings: ReadSettings, onArrival?: OnArrival): Promise<Reading>;
  /** The lowest threshold that is needed of this field. Without one the tree is whole. Its samples may be yet to arrive. */
  from?(field: Field): Threshold | undefined;
  /** A build that was begun for these settings, while the input was read. */
  begun?: HeadStart;
  /** Awaited before each of these steps that runs. */
  onStep?(step: 'prepare' | 'build'): Promise<void>;
}

/** Reads and prepares. `earlier` is of the same input. */
export async function runToField(
  settings: Settings,
  context: PipelineContext,
  earlier?: Products,
  onArrival?: OnArrival,
): Promise<Pick<Products, 'reading' | 'prepared'>> {
  const isRead = earlier && sameSettings(settings, earlier.settings, 'read');
  if (isRead && sameSettings(settings, earlier.settings, 'prepare')) return earlier;
  const reading = isRead ? earlier.reading : await context.read(settingsFor(settings, 'read'), onArrival);
  checkRecipe(reading.field.name, settings);
  await context.onStep?.('prepare');
  const isSmoothed =
    isRead && settings.smooth === earlier.settings.smooth && settings.periodic === earlier.settings.periodic;
  const smoothed = isSmoothed ? earlier.prepared.smoothed : undefined;
  return { reading, prepared: await prepare(reading.field, settingsFor(settings, 'prepare'), context, smoothed) };
}

/** Where the estimate was too low, the engine stops at `memory` and does not grow past it. */
async function buildWithin(
  memory: number | undefined,
  engine: Engine,
  field: Field,
  options: BuildOptions,
): Promise<Built> {
  if (memory === undefined) return engine.build(field, options);
  const memoryLimit = engineRoomForWhole(memory, field.values.byteLength);
  try {
    return await engine.build(field, { ...options, tuning: { memoryLimit } });
  } catch (error) {
    if (!(error instanceof InputError) || !isOutOfMemory(error) || memoryLimit >= MEMORY_LIMIT) throw error;
    // Its workers would hold that memory while the tiles are built. They start again with the next build.
    engine.close();
    const cause = `its tree needs more than ${printBytes(memory)} of memory`;
    const wayOut = field.kind === 'grid' ? `Give more --memory. ${SHRINK_ADVICE}` : 'Give more --memory';
    throw new InputError(field.name, cause, wayOut, error.remedy);
  }
}

/** Reads, prepares and builds. */
export async function runToTree(settings: Settings, context: PipelineContext, earlier?: Products): Promise<Products> {
  const start = context.begun ?? headStart(settings, context.engine, (field) => buildOptions(settings, context, field));
  try {
    return await treeFrom(start, settings, context, earlier);
  } finally {
    start.cancel();
  }
}

export function buildOptions(
  settings: Settings,
  context: Watch & Pick<PipelineContext, 'from' | 'borrowLabels'>,
  field: Field,
): BuildOptions {
  const { kind = 'contour', connectivity = 'triangulation', method } = settings;
  const { borrowLabels, signal, onProgress } = context;
  return { kind, connectivity, method, from: context.from?.(field), borrowLabels, signal, onProgress };
}

async function treeFrom(
  start: HeadStart,
  settings: Settings,
  context: PipelineContext,
  earlier?: Products,
): Promise<Products> {
  const { reading, prepared } = await runToField(settings, context, earlier, start.onArrival);
  checkRecipe(reading.field.name, settings);
  const options = buildOptions(settings, context, prepared.field);
  const { kind, connectivity, from } = options;
  const hasTree =
    prepared === earlier?.prepared &&
    kind === earlier.tree.kind &&
    connectivity === (earlier.tree.connectivity ?? 'triangulation') &&
    (from !== undefined || !earlier.tree.presimplified?.below);
  if (hasTree && sameSettings(settings, earlier.settings, 'build')) return { ...earlier, settings };
  await context.onStep?.('build');
  const { tree, run } = await (start.finish(prepared.field) ??
    buildWithin(settings.memory, context.engine, prepared.field, options));
  // Another method or number of threads gives the same tree, and only its run is new.
  return { settings, reading, prepared, tree: hasTree ? earlier.tree : tree, run };
}

/** The same with the branches that the build left out. */
export const rebuiltWhole = (products: Products, context: Context): Promise<Products> =>
  runToTree(products.settings, { ...context, read: async () => products.reading }, products);
