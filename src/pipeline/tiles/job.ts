// What every stage works with.
import { InputError } from '../../field/errors.ts';
import type { GridDescription } from '../../field/field.ts';
import type { SampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { GridReader } from '../../io/grid-reader.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { type OptionTexts, parseOptions, type Settings } from '../settings.ts';
import type { Context } from '../steps/step.ts';
import type { Layout } from './budget.ts';
import { Buffers } from './buffers.ts';
import { Meter } from './meter.ts';
import { signOf } from './rooted.ts';
import { load, type Store } from './store.ts';
import { type Group, groupsUnder, groupTiles, isTile } from './tiling.ts';

export const PLAN = 'plan';

export interface Plan extends Layout {
  /** Changes with the input, and with anything else that the files in the store depend on. */
  identity: string;
  options: OptionTexts;
  /** As it is read, with its missing values. */
  grid: GridDescription;
  type: SampleType;
  /** Whether the samples are in the store. */
  isCopied: boolean;
  /** The prepared field's finite range, where the threshold or the heights of missing samples depend on it. */
  range?: readonly [number, number];
}

export interface Means extends Context {
  store: Store;
  /** Opens the input, where the store has no copy of it. */
  reader(): Promise<GridReader>;
  /** Builds each tile's tree a second time, in place of storing its labels. */
  sparesStore?: boolean;
}

export interface Job extends Means {
  plan: Plan;
  settings: Settings & Required<Pick<Settings, 'kind'>>;
  sign: number;
  /** The group of all tiles. */
  top: Group;
  buffers: Buffers;
  meter: Meter;
  /** Notes that so many bytes of shared memory were dropped. */
  garbage(bytes: number): void;
  /** The engine's largest memory so far. */
  memoryBytes: number;
}

/** The tiles from the first number up to the second. */
export type TileRange = readonly [number, number];

const MOST_GARBAGE = 2 ** 23;

export function startJob(plan: Plan, means: Means): Job {
  const settings = { kind: 'split' as const, ...parseOptions(plan.options) };
  let dropped = 0;
  return {
    ...means,
    plan,
    settings,
    sign: signOf(settings.kind),
    top: groupTiles(plan.grid.dims, plan.sides, plan.cuts),
    buffers: new Buffers(),
    meter: new Meter(means.onProgress, means.sparesStore),
    memoryBytes: 0,
    garbage(bytes) {
      dropped += bytes;
      if (dropped < MOST_GARBAGE) return;
      promptCollection(dropped);
      dropped = 0;
    },
  };
}

/** Loads what an earlier stage has left, into a buffer of the job if one is named. */
export async function needed<Data>(job: Pick<Job, 'store'> & Partial<Job>, file: string, buffer?: string) {
  const { store, buffers } = job;
  const room = buffer && buffers ? (bytes: number): Uint8Array => buffers.take(buffer, 'uint8', bytes) : undefined;
  const data = await load<Data>(store, file, room);
  if (data) return data;
  const wayOut = 'Run the stages in order: plan, build, merge, label, write and finish, each for every block';
  throw new InputError(store.name, `an earlier stage has not left its file "${file}" here`, wayOut);
}

export const tilesIn = ({ top }: Job, [first, end]: TileRange = [0, top.count]): Group[] =>
  groupsUnder(top).filter(isTile).slice(first, end);

export const samplesIn = (job: Job, range?: TileRange): number =>
  tilesIn(job, range).reduce((sum, { owned }) => sum + countOf(owned.dims), 0);
