// A field with nothing above its floor. Its tree has no arc, and its outputs follow from that as any other's do.

import type { Run } from '../../engine/types.ts';
import type { Field } from '../../field/field.ts';
import { allocateSamples } from '../../field/samples.ts';
import { finiteRange } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import type { Limits } from '../../filters/cut-off.ts';
import { smooth } from '../../filters/smooth.ts';
import type { Reading } from '../../io/types.ts';
import type { Settings } from '../settings.ts';
import type { Context } from '../steps/step.ts';
import type { Products } from '../whole/build.ts';

const NO_RUN: Run = {
  ...{ method: 'reduced', threads: 0, seconds: 0, phases: {}, memoryBytes: 0 },
  ...{ longestTask: 0, timeline: [], arcTasks: [], remaining: [], trunkShare: {} },
};

/** `limits` are those that left nothing. There are none where a constant field gave none to work out. */
export async function emptyProducts(
  reading: Reading,
  settings: Settings,
  limits: Limits,
  { engine, signal }: Context,
): Promise<Products> {
  const { kind = 'contour', connectivity, periodic } = settings;
  const read = periodic && reading.field.kind === 'grid' ? { ...reading.field, periodic } : reading.field;
  const { length } = read.values;
  const smoothed = settings.smooth ? await smooth(engine, read, settings.smooth, { signal }) : read;
  const hasLimits = limits.floor !== undefined || limits.ceiling !== undefined;
  const field: Field = settings.distance
    ? { ...read, values: allocateSamples('float32', length), missingValues: undefined, floor: 0 }
    : { ...smoothed, ...(hasLimits ? limits : { floor: finiteRange(smoothed)[1] }) };
  const none = new Int32Array();
  const labels = new Int32Array(length).fill(-1);
  const tree: Tree = { kind, connectivity, nodeVertex: none, arcDown: none, arcUp: none, labels };
  return { settings, reading, prepared: { field, smoothed, limits }, tree, run: NO_RUN };
}
