// The first stage: decides how a field is cut up, and copies it if it cannot be read a box at a time.
import { InputError } from '../../field/errors.ts';
import type { Vec3 } from '../../field/field.ts';
import { areAutomatic } from '../../filters/levels.ts';
import { reachOf, sigmasOf } from '../../filters/smooth.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { GridReader } from '../../io/grid-reader.ts';
import { checkRecipe } from '../recipe.ts';
import { printOptions, type Settings } from '../settings.ts';
import type { Context } from '../steps/step.ts';
import { layOut, mostBranches, type TileLayout } from './budget.ts';
import { checkTileable } from './choice.ts';
import { hasSmallSlabs, startCopy } from './input-copy.ts';
import { PLAN, type Plan, type Storing, startJob, type TileJob } from './job.ts';
import { has, load, save } from './store.ts';
import { findLimits, findRange } from './survey.ts';

/** Raise it when the files of the work folder change. */
const VERSION = 3;

export function tooManyBranches({ grid, ...layout }: Pick<Plan, 'grid'> & TileLayout): InputError {
  const most = mostBranches(layout);
  const cause = `the threshold leaves more than ${most} branches, which is too many to keep while going block by block`;
  return new InputError(grid.name, cause, `Give a higher --persistence, a --keep under ${most}, or more --memory`);
}

export interface PlanRequest extends Storing {
  reader: GridReader;
  /** Differs whenever the input's bytes may. */
  fingerprint: string;
  settings: Settings;
  /** In place of what the memory allows, unless a tile proves too crowded. */
  layout?: Partial<TileLayout>;
  /** Awaited as soon as it is known which job this is, before the files of others are removed. */
  onEnter?(identity: string): Promise<void>;
  /** Told before any work is done, so that it can say what else the meter should expect. */
  onStart?(job: TileJob, resumption: Resumption): void;
}

/** Whether the store held nothing, the beginning of this job, or another. */
export type Resumption = 'new' | 'resumed' | 'changed';

/** Goes on from what the store holds of the same job. With `isBuiltAtOnce` it may return while `job.copy` is under way. */
export async function plan(request: PlanRequest, context: Context, isBuiltAtOnce = false): Promise<TileJob> {
  const { reader, fingerprint, settings, store, sparesStore } = request;
  const { name, dims } = reader.grid;
  checkRecipe(name, settings);
  checkTileable(reader.grid, settings);
  const reach: Vec3 = settings.smooth ? reachOf(sigmasOf(reader.grid, settings.smooth)) : [0, 0, 0];
  const options = printOptions({ ...settings, threads: undefined });
  // The memory counts only by the tiles that it gives, so a job that lacked some can go on with more.
  const { memory: _, ...shaping } = options;
  async function enter(isCrowded: boolean): Promise<[identity: string, TileLayout]> {
    const usual = layOut(name, dims, reader.likelyType, reach, settings, context.engine.threads, isCrowded);
    const layout = isCrowded ? usual : { ...usual, ...request.layout };
    if ((settings.keep ?? 0) > mostBranches(layout)) throw tooManyBranches({ grid: reader.grid, ...layout });
    const identity = JSON.stringify([
      VERSION,
      fingerprint,
      shaping,
      layout.sides,
      layout.cuts,
      isCrowded,
      layout.atOnce,
    ]);
    await store.enter(identity);
    return !isCrowded && (await has(store, CROWDED)) ? enter(true) : [identity, layout];
  }
  const [identity, layout] = await enter(false);
  await request.onEnter?.(identity);
  const hadOthers = await store.dropOthers();
  const known = await load<Plan>(store, BEGUN);
  const resumption = known ? 'resumed' : hadOthers ? 'changed' : 'new';
  const format = known && { type: known.type, missingValues: [...(known.grid.missingValues ?? [])] };
  const { type, missingValues } = await reader.sampleFormat(format);
  const grid = { ...reader.grid, missingValues: missingValues.length > 0 ? missingValues : undefined };
  const draft = { identity, options, grid, type, isCopied: reader.access === 'slabs', ...layout };
  if (!known) await save(store, BEGUN, draft);

  const finished = await load<Plan>(store, PLAN);
  const job = startJob({ ...finished, ...draft }, { ...context, store, sparesStore, reader: async () => reader });
  const findsLimits = !finished && areAutomatic(settings);
  const surveys = !finished && needsRange(job.plan, settings);
  if (findsLimits) job.meter.expect('surveying', 2 * countOf(dims));
  const copies = !finished && draft.isCopied;
  if (copies) job.meter.expect('reading', countOf(dims));
  if (surveys) job.meter.expect('surveying', countOf(dims));
  request.onStart?.(job, resumption);
  const finish = (): Promise<void> => save(store, PLAN, job.plan);
  if (copies && isBuiltAtOnce && hasSmallSlabs(job.plan) && !findsLimits && !surveys) {
    job.copy = startCopy(job, reader, finish);
    return job;
  }
  if (copies) await startCopy(job, reader).finished;
  if (findsLimits) {
    job.plan.limits = await findLimits(job, settings);
    Object.assign(job.settings, job.plan.limits);
  }
  if (surveys) job.plan.range = await findRange(job);
  await finish();
  return job;
}

/** Left by a job whose tiles had more nodes than they were sized for. The next plan makes smaller ones. */
export const CROWDED = 'crowded';

/** The plan as it is before its input is copied. */
const BEGUN = 'begun';

function needsRange(plan: Plan, { kind, persistence, floor, ceiling }: Settings): boolean {
  const [background, other] = kind === 'join' ? [ceiling, floor] : [floor, ceiling];
  const hasMissing = plan.grid.missingValues !== undefined || other !== undefined;
  return typeof persistence === 'string' || (hasMissing && background === undefined);
}
