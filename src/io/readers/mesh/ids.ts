import type { Cells } from '../../../field/mesh/cells.ts';
import type { Shape } from '../../../field/mesh/shapes.ts';
import { NumberList } from '../../../field/number-list.ts';
import type { Samples } from '../../../field/samples.ts';

/** Stands for a number that cannot be an index, so that it fails every check of range. */
export const NO_ID = 2 ** 32 - 1;

const toId = (value: number): number => (value >>> 0 === value ? value : NO_ID);

export function toIds(samples: Samples): Uint32Array {
  const ids = new Uint32Array(samples.length);
  if (samples instanceof BigInt64Array || samples instanceof BigUint64Array) {
    const halves = new Uint32Array(samples.buffer, samples.byteOffset, 2 * samples.length);
    for (let i = 0; i < ids.length; i++) ids[i] = halves[2 * i + 1] === 0 ? halves[2 * i] : NO_ID;
  } else for (let i = 0; i < ids.length; i++) ids[i] = toId(samples[i]);
  return ids;
}

/** Collects cells whose sizes are not known in advance. */
export class CellList {
  private readonly ids = new NumberList(Uint32Array);
  private readonly offsets = new NumberList(Uint32Array);

  constructor() {
    this.end();
  }

  add(id: number): void {
    this.ids.push(toId(id));
  }

  /** Ends the cell that the last ids belong to. */
  end(): void {
    this.offsets.push(this.ids.length);
  }

  lists(): Pick<Cells, 'ids' | 'offsets'> {
    return { ids: this.ids.view(), offsets: this.offsets.view() };
  }

  cells(shape: Shape): Cells {
    return { ...this.lists(), shape: () => shape };
  }
}
