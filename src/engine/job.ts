// What the coordinator and its workers say to each other.
import type { Remedy } from '../field/errors.ts';
import type { FieldValues, Vec3 } from '../field/field.ts';
import type { Samples } from '../field/samples.ts';
import type { Connectivity, Threshold, Tree, TreeKind } from '../field/tree.ts';
import type { Arrival } from './arrival.ts';
import type { KernelCells } from './cells.ts';
import type { MissingSamples } from './missing.ts';
import type { Transform } from './transforms.ts';
import type { Method, Run, Span, Tuning } from './types.ts';

export interface Job extends FieldValues {
  /** What to do in place of building a tree. */
  transform?: Transform;
  kind: TreeKind;
  connectivity: Connectivity;
  method: Method;
  labelMissing: boolean;
  missing: MissingSamples;
  dims: Vec3;
  /** A bit for each axis that wraps around. */
  periodicAxes: number;
  cells?: KernelCells;
  /** Where a grid is taken in blocks, how many lie along each axis. */
  blocks?: Vec3;
  /** Prunes what is lower than `persistence`, and beyond that as far as leaves more than `keep` branches. */
  simplify?: { persistence: number; keep: number; range: readonly [number, number] };
  /** Set if the samples are still being read. `simplify` then has its numbers only once they all are, from `from`. */
  arrival?: Arrival;
  from?: Threshold;
  threads: number;
  tuning: Tuning;
  /** Absent where memory cannot be shared: the one worker then makes its own. */
  memory?: WebAssembly.Memory;
  limitPages: number;
  /** Where the workers copy each vertex's result. Without it a tree's labels stay in `memory`. */
  output?: Samples;
  /** Whether a tree's nodes and arcs stay there too. */
  recycle?: boolean;
  /** The {@link clock} when the build began. */
  began: number;
}

/** A batch of growth tasks that ended on one worker. */
export interface EndedTasks {
  time: number;
  join: number;
  split: number;
}

/** One worker's account of a finished job. The first worker's has the result. */
export interface Report {
  spans: Span[];
  ended: EndedTasks[];
  peakPages: number;
  longestTask: number;
  /** The seconds that it waited for samples to be read. */
  waited: number;
  result?: { tree: Tree; trunkShare: Run['trunkShare'] };
  /** That of a transform. `passes` has their four columns, one after another. */
  transformed?: { output: Samples; passes?: Int32Array };
}

/** Why a worker left a job without a fault of its own: another stopped it, or there was no more memory. */
export type Interruption = 'stopped' | 'out of memory';

/** What is wrong with a mesh. Errors lose their fields on the way between threads. */
interface Refusal {
  refusal: { message: string; remedy?: Remedy };
}

export type Answer = Report | Interruption | Refusal;

/** Seconds, comparable between threads. */
export const clock = (): number => (performance.timeOrigin + performance.now()) / 1000;
