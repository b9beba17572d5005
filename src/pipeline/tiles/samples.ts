// A tile's samples: read, and prepared as the whole field would be.
import { InputError } from '../../field/errors.ts';
import { type Box, type FieldValues, type Grid, makeGrid, valueAt } from '../../field/field.ts';
import { type Samples, type SampleType, sampleType } from '../../field/samples.ts';
import { summarise } from '../../field/summary.ts';
import { reachOf, sigmasOf } from '../../filters/smooth.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { Plan, TileJob } from './job.ts';
import { copyOverlap, type Layer, readBox } from './store.ts';
import { boxesOf, type Group, runSides, widen } from './tiling.ts';

/** The samples that are read or written at once. */
export const RUN = 2 ** 20;

/** The copy of the input, in slabs of whole slices. */
export function inputLayer({ grid: { dims }, type }: Plan): Layer {
  return { name: 'input', type, dims, sides: [dims[0], dims[1], runSides(dims, RUN)[2]] };
}

/** What says which of the prepared field's samples are missing. Smoothing makes NaN of those that were. */
export const missingRules = ({ plan, settings: { smooth, floor, ceiling } }: TileJob): Omit<FieldValues, 'values'> => ({
  missingValues: smooth ? undefined : plan.grid.missingValues,
  floor,
  ceiling,
});

export const preparedType = ({ plan: { type }, settings }: TileJob): SampleType =>
  settings.smooth && type !== 'float64' ? 'float32' : type;

async function readInto(job: TileJob, box: Box, into: Samples): Promise<void> {
  const { plan, store, arena } = job;
  await job.copy?.reach(box.start[2] + box.dims[2]);
  if (plan.isCopied) return readBox(store, inputLayer(plan), box, into, arena);
  const reader = await job.reader();
  await reader.sampleFormat({ type: plan.type, missingValues: [...(plan.grid.missingValues ?? [])] });
  for (const { start, dims } of boxesOf(box.dims, runSides(box.dims, 2 * RUN))) {
    const part: Box = { start: [box.start[0] + start[0], box.start[1] + start[1], box.start[2] + start[2]], dims };
    const samples = await reader.read(part);
    copyOverlap(samples, part, into, box);
    job.garbage(samples.byteLength);
  }
}

/** The samples of a tile's closed box, until the next are read into this room. The geometry is not the file's. */
export async function readTile(job: TileJob, { closed }: Group, room = 0): Promise<{ source: Grid; field: Grid }> {
  const { plan, settings } = job;
  const arena = job.rooms[room].reset();
  const { name, missingValues } = plan.grid;
  const asRead = settings.smooth ? arena.take(plan.type, countOf(closed.dims)) : undefined;
  const field = await readPrepared({ ...job, arena }, closed, asRead);
  const source = makeGrid(name, closed.dims, asRead ?? field.values, { missingValues });
  if (!settings.smooth) checkComparable(source);
  return { source, field };
}

/** Any box of the prepared field, in the job's arena. If it is smoothed, `asRead` gets its samples from before that. */
export async function readPrepared(job: TileJob, box: Box, asRead?: Samples): Promise<Grid> {
  const { plan, settings, arena, engine, signal } = job;
  const { name, dims, missingValues } = plan.grid;
  signal?.throwIfAborted();
  const prepared = (values: Samples): Grid => ({ ...makeGrid(name, box.dims, values), ...missingRules(job) });
  if (!settings.smooth) {
    const values = arena.take(plan.type, countOf(box.dims));
    await readInto(job, box, values);
    return prepared(values);
  }
  const sigmas = sigmasOf(plan.grid, settings.smooth);
  const wide = widen(box, dims, reachOf(sigmas), reachOf(sigmas));
  const into = arena.take(preparedType(job), countOf(wide.dims));
  await arena.scope(async () => {
    const around = makeGrid(name, wide.dims, arena.take(plan.type, countOf(wide.dims)), { missingValues });
    await readInto(job, wide, around.values);
    if (asRead) copyOverlap(around.values, wide, asRead, box);
    await engine.smooth(around, sigmas, { signal, into });
  });
  // Each row moves toward the start, so none is written over before it is read.
  copyOverlap(into, wide, into, box);
  return prepared(into.subarray(0, countOf(box.dims)));
}

/** Outside the engine, samples are compared as float64. */
function checkComparable(grid: Grid): void {
  if (!sampleType(grid.values).endsWith('int64')) return;
  const { lowest, highest } = summarise(grid);
  if (Math.max(-lowest, highest) <= Number.MAX_SAFE_INTEGER) return;
  const cause = 'it has 64-bit integers beyond 2^53, which cannot be taken block by block';
  throw new InputError(grid.name, cause, 'Give more --memory, or take a part with --crop');
}

export type Ends = readonly [number, number];

/** The lowest and the highest finite value; infinite and the wrong way round if there is none. */
export function finiteEnds(grid: Grid): Ends {
  const { lowest, highest, min, max } = summarise(grid);
  let isFound = lowest !== 0 || highest !== 0 || min === 0 || max === 0;
  for (let v = 0; !isFound && min < max && v < grid.values.length; v++) isFound = valueAt(grid, v) === 0;
  return isFound ? [lowest, highest] : [Infinity, -Infinity];
}

export const widenEnds = (a: Ends, b: Ends): Ends => [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
