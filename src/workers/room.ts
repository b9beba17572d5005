import { allocateBuffer, bytesOf, isShared, type Samples, sampleType, viewSamples } from '../field/samples.ts';
import { nextTurn } from './queue.ts';

/** The same plain data, with each array that is not in shared memory replaced. */
function mapArrays(data: unknown, replace: (array: Samples) => unknown): unknown {
  if (ArrayBuffer.isView(data)) return isShared(data) ? data : replace(data as Samples);
  if (typeof data !== 'object' || !data) return data;
  return Object.fromEntries(Object.entries(data).map(([name, part]) => [name, mapArrays(part, replace)]));
}

const padded = ({ byteLength }: Samples): number => 8 * Math.ceil(byteLength / 8);

/** The page gets a turn after so many bytes. A tree of millions of arcs has hundreds of megabytes. */
const BYTES_AT_ONCE = 2 ** 23;

/** Memory that a worker can read and that is used again. To copy arrays there is far cheaper than to post them. */
export class SharedRoom {
  private buffer = allocateBuffer(0);
  /** The arrays that lie in it, by their offsets. */
  private held = new Map<number, Samples>();

  /** `data` are nested objects of arrays that never change. The copy lasts until the next call, which must wait for it. */
  async share<Data extends object>(data: Data): Promise<Data> {
    let needed = 0;
    mapArrays(data, (array) => (needed += padded(array)));
    const before = needed > this.buffer.byteLength ? undefined : this.held;
    if (!before) this.buffer = allocateBuffer(2 * needed);
    this.held = new Map();
    let offset = 0;
    const changed: [Samples, Samples][] = [];
    const shared = mapArrays(data, (array) => {
      const copy = viewSamples(sampleType(array), this.buffer, offset, array.length);
      if (before?.get(offset) !== array) changed.push([copy, array]);
      this.held.set(offset, array);
      offset += padded(array);
      return copy;
    });
    let copied = 0;
    for (const [copy, array] of changed) {
      if (copied >= BYTES_AT_ONCE) {
        await nextTurn();
        copied = 0;
      }
      bytesOf(copy).set(bytesOf(array));
      copied += array.byteLength;
    }
    return shared as Data;
  }
}
