// What every stage works with.
import { InputError } from '../../field/errors.ts';
import type { GridDescription } from '../../field/field.ts';
import type { SampleType } from '../../field/samples.ts';
import type { Limits } from '../../filters/cut-off.ts';
import { statedLimits } from '../../filters/levels.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { GridReader } from '../../io/grid-reader.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { type OptionTexts, parseOptions, type Settings } from '../settings.ts';
import type { Context } from '../steps/step.ts';
import { Arena } from './arena.ts';
import type { TileLayout } from './budget.ts';
import type { InputCopy } from './input-copy.ts';
import { createTileMemory, type TileMemory } from './kernel.ts';
import { Meter } from './meter.ts';
import { signOf } from './rooted.ts';
import { load, type WorkStore } from './store.ts';
import { type Group, groupsUnder, groupTiles, isTile, samplesBefore } from './tiling.ts';

export const PLAN = 'plan';

export interface Plan extends TileLayout {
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
  /** The floor and the ceiling, where they had to be worked out. */
  limits?: Limits;
}

export interface Storing {
  store: WorkStore;
  /** Builds each tile's tree a second time, in place of storing its labels. */
  sparesStore?: boolean;
}

interface TileContext extends Context, Storing {
  /** Opens the input, where the store has no copy of it. */
  reader(): Promise<GridReader>;
}

export interface TileJob extends TileContext {
  plan: Plan;
  settings: Settings & Limits & Required<Pick<Settings, 'kind'>>;
  sign: number;
  /** The group of all tiles. */
  top: Group;
  arena: Arena;
  /** For the samples of the tile that is built, and of the one before or after it. */
  rooms: Arena[];
  kernel: TileMemory;
  /** Set if the input was still being copied when the job was planned. */
  copy?: InputCopy;
  meter: Meter;
  /** Notes that so many bytes of shared memory were dropped. */
  garbage(bytes: number): void;
  /** The engine's largest memory so far. */
  memoryBytes: number;
}

/** The tiles from the first number up to the second. */
export type TileRange = readonly [number, number];

const [SLAB_BYTES_A_SAMPLE, LARGEST_SLAB] = [256, 2 ** 30];
const MOST_GARBAGE = 2 ** 23;

export function startJob(plan: Plan, context: TileContext): TileJob {
  const asked = parseOptions(plan.options);
  const { floor, ceiling } = plan.limits ?? statedLimits(asked);
  const settings = { kind: 'split' as const, ...asked, floor, ceiling };
  let dropped = 0;
  return {
    ...context,
    plan,
    settings,
    sign: signOf(settings.kind),
    top: groupTiles(plan.grid.dims, plan.sides, plan.cuts, plan.atOnce),
    arena: new Arena(Math.min(plan.room, SLAB_BYTES_A_SAMPLE * countOf(plan.sides), LARGEST_SLAB)),
    rooms: [0, 1].map(() => new Arena()),
    kernel: createTileMemory(),
    meter: new Meter(context.onProgress, context.sparesStore),
    memoryBytes: 0,
    garbage(bytes) {
      dropped += bytes;
      if (dropped < MOST_GARBAGE) return;
      promptCollection(dropped);
      dropped = 0;
    },
  };
}

/** Loads what an earlier stage has left, into the job's arena if it has one. */
export async function needed<Data>(job: Pick<TileJob, 'store'> & Partial<TileJob>, file: string) {
  const { store, arena } = job;
  const room = arena && ((bytes: number): Uint8Array => arena.take('uint8', bytes));
  const data = await load<Data>(store, file, room);
  if (data) return data;
  const wayOut = 'Run the stages in order: plan, build, merge, label, write and finish, each for every block';
  throw new InputError(store.name, `an earlier stage has not left its file "${file}" here`, wayOut);
}

export function* eachTile({ top }: TileJob, [first, end]: TileRange = [0, top.count]): Generator<Group> {
  for (const group of groupsUnder(top, first, end)) if (isTile(group)) yield group;
}

export const tilesIn = (job: TileJob, range?: TileRange): Group[] => [...eachTile(job, range)];

export const samplesIn = ({ top }: TileJob, [first, end]: TileRange = [0, top.count]): number =>
  samplesBefore(top, end) - samplesBefore(top, first);
