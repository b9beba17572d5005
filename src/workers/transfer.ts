/** Ways to pass plain data between threads without copying its typed arrays. */
import { type Samples, shareSamples } from '../field/samples.ts';

const isRecord = (value: unknown): value is object => value?.constructor === Object;

/** The buffers to transfer with data that the sender is done with. */
export function buffersIn(data: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(data)) return [data.buffer as ArrayBuffer];
  return isRecord(data) ? [...new Set(Object.values(data).flatMap(buffersIn))] : [];
}

/** The same data in shared memory, where there is any. */
export function shared<Data>(data: Data): Data {
  if (ArrayBuffer.isView(data)) return shareSamples(data as unknown as Samples) as Data;
  if (!isRecord(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, shared(value)])) as Data;
}
