// One job on many fields: on each of several data sets, on their frames, or both. Each field gets the result that it
// gets alone. Nothing of it is kept but its rows, and its mask for as long as tracks need it.
import type { Engine, Watch } from '../engine/types.ts';
import { type Metric, metricOf } from '../features/nearness.ts';
import { type FrameLinks, type Track, Tracker } from '../features/tracks.ts';
import { InputError } from '../field/errors.ts';
import { type Geometry, vertexCount } from '../field/field.ts';
import type { Reading } from '../io/types.ts';
import { promptCollection } from '../workers/garbage.ts';
import { type FieldContext, failedField, type MadeField, makeField } from './series/field.ts';
import { type Errand, inOrder } from './series/lanes.ts';
import type { PlannedSet, SeriesPlan } from './series/plan.ts';
import { isStack } from './series/request.ts';
import { type SaveFile, SeriesWriter } from './series/writing.ts';

export interface SeriesContext extends FieldContext, Watch {
  engine: Engine;
  save: SaveFile;
  /** Told of each field in turn, once its volumes are written. To keep `made` is to keep all its samples. */
  onField?(made: MadeField, links?: FrameLinks): void | Promise<void>;
  /** Told when a data set's last frame has been linked. */
  onTracks?(set: PlannedSet, tracks: Track[]): void;
}

async function* errandsOf(plan: SeriesPlan, context: SeriesContext): AsyncGenerator<Errand<MadeField>> {
  for (const set of plan.sets) {
    const channelsAt = context.channelsOf?.(set);
    for (const planned of set.fields) {
      const lent = { ...context, openChannel: channelsAt?.(planned.frame) };
      context.signal?.throwIfAborted();
      let errand: Errand<MadeField>;
      try {
        let opened = await planned.open();
        // A mesh has been read by now.
        const mesh = 'grid' in opened ? undefined : await opened.readAll();
        if (mesh) opened = { readAll: async () => mesh };
        const samples = 'grid' in opened ? vertexCount(opened.grid) : vertexCount((mesh as Reading).field);
        errand = { samples, make: (engine) => makeField(planned, opened, plan, { ...lent, engine }) };
      } catch (error) {
        errand = { samples: 0, make: async () => failedField(planned, error) };
      }
      yield errand;
    }
  }
}

const shapeOf = (field: Geometry): string =>
  field.kind === 'grid' ? `${field.dims.join('x')} samples` : `${vertexCount(field)} points`;

/** Why a frame cannot be tracked, or stacked, with those before. `shape` is theirs. */
function misfitOf(made: MadeField, shape: string, plan: SeriesPlan, writer: SeriesWriter): InputError | undefined {
  const { geometry, contents, result } = made;
  const { settings, outputs } = plan;
  if (!geometry || !(settings.track || outputs.some((output) => isStack(output, settings)))) return undefined;
  if (shapeOf(geometry) !== shape) {
    const cause = `it has ${shapeOf(geometry)}, and the frames before it have ${shape}`;
    return new InputError(geometry.name, cause, 'Leave out --track, and put {frame} in the names of volumes');
  }
  for (const [i, content] of contents.entries()) {
    const type = result && content && !Array.isArray(content) ? content.samples.type : undefined;
    if (!type || type === (writer.typeOf(i) ?? type)) continue;
    const cause = `its samples are ${type}, and those of the frames before it ${writer.typeOf(i)}`;
    return new InputError(geometry.name, cause, `Put {frame} in the name ${outputs[i].name}`);
  }
  return undefined;
}

/** Dropped samples are mostly in shared memory, which goes only when it is prompted to. */
const [GARBAGE_A_SAMPLE, MOST_GARBAGE] = [16, 2 ** 24];

/** A field with bad input is reported to `onField`, and stops no other. Returns the warnings about the outputs. */
export async function runPlan(plan: SeriesPlan, context: SeriesContext): Promise<string[]> {
  const { settings, sets } = plan;
  const writer = new SeriesWriter(plan, context.save);
  const fields = inOrder(errandsOf(plan, context), context.engine, settings.memory !== undefined);
  const total = sets.reduce((sum, set) => sum + set.fields.length, 0);
  const began = performance.now();
  const releases: (() => void)[] = [];
  const releaseAllBut = (kept: number): void => {
    while (releases.length > kept) releases.shift()?.();
  };
  let [done, garbage] = [0, 0];

  async function runSet(set: PlannedSet): Promise<void> {
    const tracker = settings.track ? new Tracker(settings) : undefined;
    let first: { shape: string; metric: Metric } | undefined;
    for (const planned of set.fields) {
      let made = (await fields.next()).value as MadeField;
      releases.push(made.release);
      context.signal?.throwIfAborted();
      const { geometry } = made;
      const misfit = first && misfitOf(made, first.shape, plan, writer);
      if (misfit) made = failedField(planned, misfit);
      if (geometry && (!first || made.result)) first = { shape: shapeOf(geometry), metric: metricOf(geometry) };
      const links = await tracker?.add(made.features, first?.metric);
      await writer.add(made, links);
      await context.onField?.(made, links);
      releaseAllBut(tracker ? (settings.gap ?? 0) + 1 : 0);
      garbage += geometry ? GARBAGE_A_SAMPLE * vertexCount(geometry) : 0;
      if (garbage >= MOST_GARBAGE) promptCollection(garbage);
      garbage %= MOST_GARBAGE;
      const secondsLeft = (((performance.now() - began) / 1000) * (total - ++done)) / done;
      context.onProgress?.({ phase: `${done} of ${total} fields`, fraction: done / total, secondsLeft });
    }
    await writer.endSet(set, first && tracker?.tracks);
    if (tracker) context.onTracks?.(set, tracker.tracks);
    releaseAllBut(0);
    set.close();
  }

  try {
    for (const set of sets) await runSet(set);
    return writer.notes.flat();
  } catch (error) {
    await writer.abandon(error);
    throw error;
  } finally {
    await fields.return(undefined);
    releaseAllBut(0);
    for (const set of sets) set.close();
  }
}
