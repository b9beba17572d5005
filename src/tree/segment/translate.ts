// Each label's entry in a table, by the kernel: the same loop in JavaScript takes several times as long.
import { type Kernel, startKernel } from '../../field/kernel.ts';

/** Its entries may not change once it has been used. */
export interface LabelTable {
  byLabel: Int32Array;
  /** What a negative label becomes. */
  unlabelled: number;
}

/** How many labels are taken at a time: few enough to stay in the cache. */
const CHUNK = 2 ** 13;

/** The table that the kernel holds, so that going through a field in parts loads it once. */
let loaded: { table: WeakRef<LabelTable>; kernel: Kernel } | undefined;

function kernelWith(table: LabelTable): Kernel {
  if (loaded?.table.deref() === table) return loaded.kernel;
  const { byLabel, unlabelled } = table;
  loaded = undefined;
  const kernel = startKernel((run) => run.reserveTranslation(byLabel.length, CHUNK), 'translation');
  const entries = kernel.ints('entries', byLabel.length + 1);
  entries[0] = unlabelled;
  entries.set(byLabel, 1);
  loaded = { table: new WeakRef(table), kernel };
  return kernel;
}

/** Without `into` the result is a new array, in which stretches of 0 are not written and so take no memory. */
export function translate(labels: Int32Array, table: LabelTable, into?: Int32Array): Int32Array {
  const kernel = kernelWith(table);
  const room = kernel.ints('translated', CHUNK);
  const result = into ?? new Int32Array(labels.length);
  for (let first = 0; first < labels.length; first += CHUNK) {
    const part = labels.subarray(first, first + CHUNK);
    room.set(part);
    if (kernel.run.translateChunk(part.length) || into) result.set(room.subarray(0, part.length), first);
  }
  return result;
}
