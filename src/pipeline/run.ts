// From an input and its settings to a segmentation. This alone chooses whether a field is held whole or taken in tiles.

import type { Output } from '../export/outputs.ts';
import { checkChannel } from '../features/channels.ts';
import type { Field } from '../field/field.ts';
import type { OpenGrid } from '../io/read.ts';
import type { ChannelOpener } from './provider.ts';
import { type Segmentation, segmentationOf } from './segmentation.ts';
import type { Settings } from './settings.ts';
import { simplificationOf } from './steps/simplify.ts';
import { checkRetry, checkWholeFits, needsTiles } from './tiles/choice.ts';
import type { Tiled, TileRequest } from './tiles/stages.ts';
import { type PipelineContext, type Products, runToTree } from './whole/build.ts';
import { wholeProvider } from './whole/provider.ts';

export interface RunContext extends PipelineContext {
  /** Set where the input is a grid that can be read box by box. Without it the field is held whole. */
  reader?: OpenGrid;
  /** For the settings' `measure`. */
  openChannel?: ChannelOpener;
  /** The memory that there is, for a job that names none. */
  machine?: number;
  /** Set if the engine stays open until the results have been made. */
  staysOpen?: boolean;
  /** What will be written. */
  outputs?: Output[];
  /** Where the tiles' files go, and what else a face has to say about them. Asked only if there are to be tiles. */
  forTiles?(reader: OpenGrid): Promise<Pick<TileRequest, 'store' | 'fingerprint'> & Partial<TileRequest>>;
}

/** With what it was made from, which is one or the other. */
export type Segmented = Segmentation & ({ whole: Products; tiled?: undefined } | { whole?: undefined; tiled: Tiled });

/** `earlier` is of the same input, and spares the steps that would give the same. */
export async function segment(settings: Settings, context: RunContext, earlier?: Products): Promise<Segmented> {
  const { engine, signal, onProgress, reader, machine, outputs = [], forTiles, openChannel } = context;
  await checkChannels(settings, context);
  if (reader && settings.memory) (await import('./tiles/volumes.ts')).checkVolumesFit(reader.grid, outputs, settings);
  if (!reader || !forTiles) return segmentWhole(settings, context, earlier);
  if (!needsTiles(reader, settings, engine.threads, machine))
    try {
      return await segmentWhole(settings, context, earlier);
    } catch (error) {
      checkRetry(error, reader.grid, settings);
    }
  const { runStages } = await import('./tiles/stages.ts');
  const { provider, ...tiled } = await runStages(
    { reader, settings, outputs, openChannel, ...(await forTiles(reader)) },
    { engine, signal, onProgress },
  );
  const segmented = { ...segmentationOf(provider), tiled };
  await checkTables(segmented, settings, context);
  return segmented;
}

async function checkTables(segmented: Segmented, settings: Settings, { outputs = [], engine }: RunContext) {
  if (settings.memory) (await import('./tiles/tables.ts')).checkTablesFit(segmented, outputs, settings, engine.threads);
}

/** As far as their headers tell, before any time is spent. */
async function checkChannels({ measure = [] }: Settings, { reader, openChannel }: RunContext): Promise<void> {
  for (const name of measure) {
    const opened = await openChannel?.(name);
    if (reader && opened && 'grid' in opened) checkChannel(name, opened.grid, reader.grid);
  }
}

async function segmentWhole(settings: Settings, context: RunContext, earlier?: Products): Promise<Segmented> {
  const { engine, signal, onProgress, outputs = [], openChannel } = context;
  const wants = (...kinds: Output['output'][]): boolean => outputs.some(({ output }) => kinds.includes(output));
  const from: PipelineContext['from'] = (field: Field) => {
    // The simplified field needs every pruned arc. A count of branches is of no use before their heights are known.
    const lowest = wants('simplified') ? undefined : context.from?.(field);
    const isUnranked = settings.islandsFrom === 'lowest' && settings.keep !== undefined;
    checkWholeFits(field, settings, engine.threads, !lowest || isUnranked);
    return isUnranked ? undefined : lowest;
  };
  const whole = await runToTree(settings, { ...context, from }, earlier);
  const channel = async (name: string) => openChannel && (await (await openChannel(name)).readAll()).field;
  // Passes side by side hold their sums at once, which a bound on the memory does not allow for.
  const pool = context.staysOpen && engine.threads > 1 && !settings.memory ? engine : undefined;
  const segmentation = segmentationOf(
    wholeProvider(whole, (use) => use({ engine, signal, onProgress }), { channel, pool }),
  );
  await checkTables({ ...segmentation, whole }, settings, context);
  // Found now, since tiles may succeed where this runs out of memory.
  if (wants('mask', 'features', 'contacts')) await segmentation.at(simplificationOf(settings)).segments();
  return { ...segmentation, whole };
}
