// The channels that `--measure` names, tile by tile.
import { checkChannel, type MeasuredChannel, noSuchChannel, prefixOf } from '../../features/channels.ts';
import type { Box } from '../../field/field.ts';
import { bytesOf, type Samples } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';
import type { GridReader, SampleFormat } from '../../io/grid-reader.ts';
import type { Labelled } from '../../tree/measure/chunks.ts';
import { foldStatistics, STATISTICS, statisticsOf } from '../../tree/measure/statistics.ts';
import type { ChannelOpener } from '../provider.ts';
import { once } from '../steps/step.ts';
import { needed, type TileJob } from './job.ts';
import { inputLayer, RUN } from './samples.ts';
import { chunkName, has, type Layer, readBox, save } from './store.ts';
import { boxesOf, runSides } from './tiling.ts';

interface PlannedChannel extends SampleFormat {
  prefix: string;
  /** Its copy in the store, if it cannot be read a box at a time. */
  copy?: Layer;
}

const fileOf = (channel: number): string => `channel${channel}`;

async function readerOf({ plan: { grid } }: TileJob, name: string, open?: ChannelOpener): Promise<GridReader> {
  if (!open) throw noSuchChannel(grid, name);
  const opened = await open(name);
  checkChannel(name, 'grid' in opened ? opened.grid : (await opened.readAll()).field, grid);
  return opened as GridReader;
}

/** Follows the plan, and goes on from what the store holds. */
export async function planChannels(job: TileJob, open?: ChannelOpener): Promise<void> {
  const { store, plan, settings } = job;
  for (const [channel, name] of (settings.measure ?? []).entries()) {
    if (await has(store, fileOf(channel))) continue;
    const reader = await readerOf(job, name, open);
    const format = await reader.sampleFormat();
    const layer = { ...inputLayer(plan), name: fileOf(channel), type: format.type };
    const copy = reader.access === 'slabs' ? layer : undefined;
    for (const slab of copy ? boxesOf(copy.dims, copy.sides) : []) {
      job.signal?.throwIfAborted();
      if (await has(store, chunkName(layer, slab))) continue;
      const samples = await reader.read(slab);
      await store.write(chunkName(layer, slab), [bytesOf(samples)]);
      job.garbage(samples.byteLength);
    }
    await save(store, fileOf(channel), {
      ...format,
      prefix: prefixOf(name, reader.grid),
      copy,
    } satisfies PlannedChannel);
  }
}

async function openPlanned(job: TileJob, name: string, channel: number, open?: ChannelOpener) {
  const { prefix, copy, ...format } = await needed<PlannedChannel>({ store: job.store }, fileOf(channel));
  const reader = copy ? undefined : await readerOf(job, name, open);
  await reader?.sampleFormat(format);
  async function read(box: Box): Promise<Samples> {
    const samples = reader ? await reader.read(box) : job.arena.take(format.type, countOf(box.dims));
    if (copy) await readBox(job.store, copy, box, samples, job.arena);
    else job.garbage(samples.byteLength);
    return samples;
  }
  return { prefix, missingValues: format.missingValues, read };
}

/** What measures each channel in a tile's `count` regions. It reads a part at a time, so a channel costs no tile's memory. */
export function channelMeasurer(job: TileJob, open?: ChannelOpener) {
  const channels = (job.settings.measure ?? []).map((name, i) => once(() => openPlanned(job, name, i, open)));
  return async ({ labels, relabel }: Labelled, tile: Box, count: number): Promise<MeasuredChannel[]> => {
    const same = new Int32Array(count).map((_, row) => row);
    const measured: MeasuredChannel[] = [];
    for (const channel of channels) {
      const { prefix, missingValues, read } = await channel();
      const statistics = new Float64Array(STATISTICS * count);
      let first = 0;
      for (const { start, dims } of boxesOf(tile.dims, runSides(tile.dims, RUN)))
        await job.arena.scope(async () => {
          const values = await read({ start: perAxis((axis) => tile.start[axis] + start[axis]), dims });
          const part = { values, missingValues, labels: labels.subarray(first, first + values.length), relabel };
          foldStatistics(statisticsOf(part, count), same, statistics);
          first += values.length;
        });
      measured.push({ prefix, statistics });
    }
    return measured;
  };
}
