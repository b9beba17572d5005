// One field of a series: all that can be made of it without knowing the others.
import type { Watch } from '../../engine/types.ts';
import { type Content, checkOutput, isVolumeKind, type Output } from '../../export/outputs.ts';
import type { FrameFeatures } from '../../features/tracks.ts';
import { InputError, NothingLeft } from '../../field/errors.ts';
import { type Geometry, position, vertexCount } from '../../field/field.ts';
import { isOutOfMemory, SHRINK_ADVICE } from '../../field/limits.ts';
import { hasSample, type Limits } from '../../filters/cut-off.ts';
import { statedLimits } from '../../filters/levels.ts';
import type { Reading } from '../../io/types.ts';
import { inOneRun } from '../../io/writers/runs.ts';
import { branchPaths } from '../../tree/branches.ts';
import { limitsOf } from '../limits.ts';
import type { ChannelOpener } from '../provider.ts';
import { type RunContext, type Segmented, segment } from '../run.ts';
import type { Result } from '../segmentation.ts';
import { without } from '../settings.ts';
import { simplificationOf } from '../steps/simplify.ts';
import { once } from '../steps/step.ts';
import { tableOf } from '../steps/write.ts';
import type { WorkStore } from '../tiles/store.ts';
import { emptyProducts } from './empty.ts';
import type { OpenField, PlannedField, PlannedSet, SeriesPlan } from './plan.ts';
import { isOfField, isTable } from './request.ts';
import { BLANK, constantRuns } from './stack.ts';
import { type HeldRows, holdRows } from './tables.ts';

export interface FieldContext extends Pick<Watch, 'signal'>, Pick<RunContext, 'machine'> {
  /** A new place for the files of a field that is taken tile by tile. Without one, every field is held whole. */
  scratch?(): WorkStore & { close(): void };
  /** The memory for tiles, in a job that names none. */
  tileMemory?: number;
  /** Opens what `measure` names, at each frame of a data set. */
  channelsOf?(set: PlannedSet): (frame?: number) => ChannelOpener;
}

/** What is lent to the work on one field. */
type Lent = FieldContext & Pick<RunContext, 'engine' | 'openChannel'>;

export interface MadeField {
  planned: PlannedField;
  /** Why it has no result. */
  error?: InputError;
  /** What the readers said of it. */
  about?: Omit<Reading, 'field'>;
  geometry?: Geometry;
  /** As values. */
  limits: Limits;
  /** How many features it has. */
  count: number;
  /** Unset also where it has no samples to hold. */
  segmented?: Segmented;
  result?: Result;
  /** By output: a table's rows, or what another output holds. */
  rows: (HeldRows | undefined)[];
  contents: (Content | undefined)[];
  /** Has none unless they are tracked. */
  features: FrameFeatures;
  /** Removes its scratch files, which its volumes are read from. */
  release(): void;
}

/** Throws all but what is the fault of that field alone. */
export function failedField(planned: PlannedField, thrown: unknown): MadeField {
  if (thrown instanceof NothingLeft) return nothingOf(planned);
  const error =
    thrown instanceof InputError
      ? thrown
      : isOutOfMemory(thrown) && new InputError(planned.set.name, 'there is not enough memory for it', SHRINK_ADVICE);
  if (!error) throw thrown;
  return { ...nothingOf(planned), error };
}

function nothingOf(planned: PlannedField): MadeField {
  return { planned, limits: {}, count: 0, rows: [], contents: [], features: { sightings: [] }, release() {} };
}

async function featuresOf({ vertices }: Segmented, result: Result): Promise<FrameFeatures> {
  const [{ simplified, features }, mask] = [await result.segments(), await result.mask()];
  const { kind, nodeArc, arcDown, branches } = simplified;
  const isPit = (branch: number): boolean => {
    if (kind !== 'contour') return kind === 'join';
    const leaf = branchPaths(simplified).leafNode[branch];
    return arcDown[nodeArc[leaf]] === leaf;
  };
  return {
    mask: mask.whole ? inOneRun(mask.whole()) : mask,
    sightings: Array.from(features.branch, (branch, row) => ({
      place: position(vertices.geometry, vertices.id(features.extremum[row])),
      value: vertices.value(features.extremum[row]),
      persistence: branches.persistence[branch],
      isPit: isPit(branch),
    })),
  };
}

/** The volumes of an empty field whose samples are not at hand. */
function fillBlank(made: MadeField, { outputs }: SeriesPlan): void {
  const { geometry: field } = made;
  made.contents = outputs.map((output) => {
    if (!field || !isOfField(output) || !isVolumeKind(output.output)) return undefined;
    const type = output.output === 'simplified' ? 'float32' : 'int32';
    return { kind: output.output, field, samples: constantRuns(type, vertexCount(field), BLANK[output.output]) };
  });
}

async function fill(made: MadeField, opened: OpenField, plan: SeriesPlan, context: Lent) {
  const { names } = made.planned;
  const { engine, signal, machine, scratch, tileMemory, openChannel } = context;
  const settings = without(plan.settings, 'series');
  const simplification = simplificationOf(settings);
  const outputs = plan.outputs.flatMap((output, i): Output[] =>
    isOfField(output) ? [{ ...output, name: names[i] }] : [],
  );
  const learn = (geometry: Geometry, { format, choices, notes }: Omit<Reading, 'field'>): void => {
    for (const { output, name } of outputs) checkOutput(output, name, geometry);
    [made.geometry, made.about] = [geometry, { format, choices, notes }];
  };
  const reader = 'grid' in opened ? opened : undefined;
  if (reader) learn(reader.grid, reader);
  let reading: Reading | undefined;
  const run: RunContext = {
    ...{ engine, signal, machine, reader, openChannel },
    // Tiles keep only what these need, and features are counted and tracked by their masks.
    outputs: [...outputs, { output: 'mask', name: 'mask.raw' }],
    from: () => simplification.threshold,
    read: once(async () => {
      reading = await opened.readAll();
      learn(reading.field, reading);
      if (!hasSample(reading.field)) throw new NothingLeft(reading.field.name, 'it has no sample', 'Leave it out');
      return reading;
    }),
    forTiles:
      scratch &&
      (async () => {
        const store = scratch();
        made.release = store.close;
        return { store, fingerprint: '', settings: { ...settings, memory: settings.memory ?? tileMemory } };
      }),
  };
  const segmented = await segment(settings, run).catch(async (error) => {
    if (!(error instanceof NothingLeft)) throw error;
    made.limits = { ...statedLimits(settings), ...error.limits };
    return reading && segment(settings, run, await emptyProducts(reading, settings, error.limits, run));
  });
  if (reader && !reading) learn(reader.grid, { ...reader, notes: [...reader.notes, ...reader.notesOnSamples()] });
  if (!segmented) return fillBlank(made, plan);

  const result = segmented.at(simplification);
  Object.assign(made, { segmented, result, geometry: segmented.vertices.geometry, limits: limitsOf(segmented) });
  made.count = (await result.segments()).features.branch.length;
  for (const [i, output] of plan.outputs.entries()) {
    if (!isOfField(output)) continue;
    if (isTable(output)) made.rows[i] = holdRows(await tableOf(output.output, segmented, result));
    else made.contents[i] = await result.content(output.output, names[i]);
  }
  if (plan.settings.track) made.features = await featuresOf(segmented, result);
}

/** Bad input gives a field with an error. */
export async function makeField(
  planned: PlannedField,
  opened: OpenField,
  plan: SeriesPlan,
  context: Lent,
): Promise<MadeField> {
  const made = nothingOf(planned);
  try {
    await fill(made, opened, plan, context);
    return made;
  } catch (error) {
    made.release();
    return failedField(planned, error);
  }
}
