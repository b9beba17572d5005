// Builds a grid's tree while the rest of its file is read. Inflating a file takes one core, and would leave the others idle.
import { Arriving } from '../../engine/arrival.ts';
import type { BuildOptions, Built, Engine } from '../../engine/types.ts';
import type { Field, Grid } from '../../field/field.ts';
import { canShareMemory } from '../../field/samples.ts';
import { finiteRange, summariser } from '../../field/summary.ts';
import { areAutomatic, statedLimits } from '../../filters/levels.ts';
import type { OnArrival } from '../../io/read.ts';
import type { Settings } from '../settings.ts';

/** A smaller field is read in one go. */
const LEAST_BYTES = 2 ** 22;

export interface HeadStart {
  /** For the reader. Unset if the settings need every sample before the build. */
  onArrival?: OnArrival;
  /** Call it with the prepared field. Gives its tree if that has been begun, as often as it is called. */
  finish(field: Field): Promise<Built> | undefined;
  /** Stops a build that will not be finished. */
  cancel(): void;
}

export function headStart(settings: Settings, engine: Engine, optionsFor: (field: Field) => BuildOptions): HeadStart {
  const { smooth, distance, memory, periodic } = settings;
  const cancelling = new AbortController();
  let begun: ReturnType<typeof begin> | undefined;

  const cancel = (): void => begun && cancelling.abort();

  function begin(read: Grid) {
    const field = { ...read, ...statedLimits(settings), periodic: periodic ?? read.periodic };
    const [arriving, options] = [new Arriving(field.values.length), optionsFor(field)];
    const signal = options.signal ? AbortSignal.any([options.signal, cancelling.signal]) : cancelling.signal;
    const built = engine.build(field, { ...options, arriving, signal });
    // What is wrong with the file is said first.
    built.catch(() => {});
    return { field, arriving, built, summary: summariser(field) };
  }

  const onArrival: OnArrival = (grid, count) => {
    if (grid.values.byteLength <= LEAST_BYTES) return;
    begun ??= begin(grid);
    begun.arriving.reach(count);
    begun.summary.reach(count);
  };
  const isPossible = canShareMemory && !smooth && !distance && !areAutomatic(settings) && memory === undefined;
  return {
    onArrival: isPossible ? onArrival : undefined,
    finish(field) {
      if (begun?.field.values !== field.values) return void cancel();
      begun.summary.finish(field);
      begun.arriving.finish(finiteRange(field));
      return begun.built;
    },
    cancel,
  };
}
