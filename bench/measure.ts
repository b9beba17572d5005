// One measurement, the same in Node and in the browser.
import { createEngine } from '../src/engine/engine.ts';
import type { Method, Run, Tuning } from '../src/engine/types.ts';
import type { Field } from '../src/field/field.ts';
import type { TreeKind } from '../src/field/tree.ts';

export interface Setting {
  kind: TreeKind;
  method: Method;
  threads: number;
  tuning?: Tuning;
}

export interface Measurement extends Run {
  arcs: number;
  vertices: number;
  digest: string;
}

/** Over the arcs' ends, as vertex ids, and the labels. */
export async function digestOf(ends: Int32Array, labels: Int32Array): Promise<string> {
  const both = new Int32Array(ends.length + labels.length);
  both.set(ends);
  both.set(labels, ends.length);
  return new Uint8Array(await crypto.subtle.digest('SHA-256', both)).join();
}

/** The command warms the workers up while it reads a scan, which takes at least this long. */
const READING_MILLISECONDS = 150;

/** Call it once in a process: a user gets the first computation, with its fresh memory. */
export async function measure(field: Field, { threads, ...options }: Setting): Promise<Measurement> {
  const engine = createEngine({ threads });
  await engine.warmUp();
  await new Promise((resolve) => setTimeout(resolve, READING_MILLISECONDS));
  const { tree, run } = await engine.build(field, { ...options, borrowLabels: true });
  engine.close();
  const { nodeVertex, arcDown, arcUp, labels } = tree;
  const ends = new Int32Array(2 * arcDown.length).map((_, i) => nodeVertex[(i % 2 ? arcUp : arcDown)[i >> 1]]);
  return {
    ...run,
    arcs: arcDown.length,
    vertices: labels.length,
    digest: await digestOf(ends, labels),
  };
}
