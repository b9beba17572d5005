// The engine's jobs: each checks what it is given, and then waits for its turn with the coordinator.
import type { Field, Grid, Vec3 } from '../field/field.ts';
import { allocateSamples, canShareMemory, type Samples, shareSamples } from '../field/samples.ts';
import { finiteRange } from '../field/summary.ts';
import type { Tree } from '../field/tree.ts';
import { coreCount } from '../workers/platform.ts';
import { blocksAlong } from './blocks.ts';
import { Coordinator } from './coordinator.ts';
import { clock, type Report } from './job.ts';
import type { join } from './joining.ts';
import { jobFor, limitOf, type Order } from './orders.ts';
import { checkArcsFit, checkBuild, checkConnectivity, checkField, checkMarkers, checkPeriodic } from './refusals.ts';
import { rehearsal } from './rehearsal.ts';
import { describeRun } from './run.ts';
import { simplifyingFor } from './simplifying.ts';
import { passesIn, roomFor, standUpright, type Transform, WIDEST_SIGMA } from './transforms.ts';
import type { BasinOptions, Basins, BuildOptions, Built, DepthOptions, Engine, TransformOptions } from './types.ts';

/** Beyond this, more threads mostly wait for memory. More can be asked for. */
const MOST_THREADS_UNASKED = 16;
const MOST_THREADS = 256;

type Transformed = NonNullable<Report['transformed']>;

class PooledEngine implements Engine {
  constructor(private readonly coordinator: Coordinator) {}

  get threads(): number {
    return this.coordinator.threads;
  }

  start(recycle?: boolean): Promise<void> {
    return this.coordinator.start(recycle);
  }

  close(): void {
    this.coordinator.close();
  }

  chore(name: string, input: unknown): Promise<unknown> {
    return this.coordinator.chore(name, input);
  }

  async warmUp(): Promise<void> {
    if (this.coordinator.workers === 0) return;
    await this.build(rehearsal(), { from: { keep: 1 }, borrowLabels: true }, true);
  }

  async build(field: Field, options: BuildOptions = {}, isRehearsal = false): Promise<Built> {
    const {
      kind = 'contour',
      method = 'reduced',
      connectivity,
      labelMissing,
      recycle,
      tuning,
      from,
      arriving,
    } = options;
    checkBuild(kind, method);
    checkField(field);
    checkConnectivity(field, kind, connectivity);
    checkPeriodic(field, kind);
    const { length } = field.values;
    return this.coordinator.enqueue(field, { method, recycle, isRehearsal }, options, async (run, threads) => {
      const began = clock();
      const checkRoom = (): void => {
        if (field.kind === 'grid') checkArcsFit(field, kind, connectivity ?? 'triangulation', limitOf(options));
      };
      if (!arriving) checkRoom();
      const borrows = Boolean(options.borrowLabels || options.inPlace || recycle);
      const { memories } = this.coordinator;
      const job = jobFor(field, {
        ...{ kind, connectivity, labelMissing, recycle, tuning, threads, began },
        // A lone vertex has no edge to make a block of.
        method: length === 1 ? 'direct' : method,
        blocks:
          field.kind === 'grid' && method === 'reduced' && length > 1
            ? blocksAlong(field.dims, threads, tuning?.block)
            : undefined,
        simplify: from && simplifyingFor(arriving ? [0, 1] : finiteRange(field), from),
        ...(arriving && { arrival: arriving.shared, from }),
        output: canShareMemory && !borrows ? allocateSamples('int32', length) : undefined,
        memory: memories.forBuild(length, borrows, recycle),
      });
      const reports = await run(job, arriving?.finished.then(checkRoom));
      if (options.inPlace) memories.giveUpCurrent();
      return {
        tree: reports[0].result?.tree as Tree,
        run: describeRun({ ...job, method, threads: this.threads }, reports),
      };
    });
  }

  async smooth(grid: Grid, sigmas: Vec3, options: TransformOptions = {}): Promise<Samples> {
    if (!sigmas.every((sigma) => sigma >= 0 && sigma <= WIDEST_SIGMA))
      throw new RangeError(`A sigma must be from 0 to ${WIDEST_SIGMA}.`);
    return (await this.transform(grid, { name: 'smoothing', sigmas }, options)).output;
  }

  async distance(grid: Grid, options: TransformOptions<Float32Array> = {}): Promise<Float32Array> {
    checkField(grid);
    const upright = standUpright(grid);
    return (await this.transform(upright, { name: 'distance', spacing: upright.spacing }, options))
      .output as Float32Array;
  }

  async plateauDepths(field: Field, options: DepthOptions): Promise<Uint8Array> {
    const { kind, connectivity } = options;
    checkConnectivity(field, kind, connectivity);
    return (await this.transform(field, { name: 'plateaus' }, options, { kind, connectivity })).output as Uint8Array;
  }

  async basins(field: Field, options: BasinOptions): Promise<Basins> {
    const { kind, connectivity, markers } = options;
    checkConnectivity(field, kind, connectivity);
    checkMarkers(field, options);
    const depths = options.depths && shareSamples(options.depths);
    const { output, passes } = await this.transform(field, { name: 'basins', markers, depths }, options, {
      kind,
      connectivity,
    });
    return { markers, labels: output as Int32Array, passes: passesIn(passes as Int32Array) };
  }

  private transform(
    field: Field,
    transform: Transform,
    options: TransformOptions & Pick<BasinOptions, 'inPlace'>,
    order?: Partial<Order>,
  ): Promise<Transformed> {
    checkField(field);
    return this.coordinator.enqueue(field, { transform }, options, async (run, threads) => {
      const { into, inPlace, tuning } = options;
      const { memories } = this.coordinator;
      const output = canShareMemory && !inPlace ? roomFor(transform, field.values, into) : undefined;
      const job = jobFor(field, {
        ...{ kind: 'split', method: 'reduced', ...order, transform, tuning, output, threads },
        began: clock(),
        memory: memories.forTransform(field.values.length),
      });
      const [{ transformed }] = await run(job);
      if (inPlace) memories.giveUpCurrent();
      return transformed as Transformed;
    });
  }
}

interface EngineOptions {
  /** By default there is one for each core. */
  threads?: number;
  mostThreads?: number;
  /** From a caller whose thread may block. It is then one of the threads, and the only one for a small grid. */
  joining?: typeof join;
}

/** The workers start with the first build, or with `start`. */
export function createEngine({ threads, mostThreads = MOST_THREADS, joining }: EngineOptions = {}): Engine {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new RangeError(`The number of threads must be a whole number from 1 to ${MOST_THREADS}.`);
  }
  const size = canShareMemory ? (threads ?? Math.min(coreCount(), MOST_THREADS_UNASKED)) : 1;
  return new PooledEngine(new Coordinator(Math.min(size, mostThreads), joining));
}
