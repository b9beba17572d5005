// Where the stages leave their results for one another.
import type { Box, Vec3 } from '../../field/field.ts';
import { copyRows } from '../../field/rows.ts';
import { bytesOf, type Samples, type SampleType, sampleBytes, sampleType, viewSamples } from '../../field/samples.ts';
import type { Arena } from './arena.ts';
import { boxesOf, indexIn, overlap } from './tiling.ts';

/** Named files. One is there whole or not at all, and to write it again changes nothing. */
export interface WorkStore {
  /** For messages. */
  name: string;
  /** Undefined if there is no such file. */
  size(name: string): Promise<number | undefined>;
  /** Fills `into` with the bytes from `start` on. */
  read(name: string, start: number, into: Uint8Array): Promise<void>;
  write(name: string, parts: Uint8Array[]): Promise<void>;
  /** Turns to the files of one job. No other job sees them, or removes them while this store is open. */
  enter(identity: string): Promise<void>;
  /** Removes the files of the jobs that nothing holds. Tells whether there were any. */
  dropOthers(): Promise<boolean>;
}

export const has = async (store: WorkStore, name: string): Promise<boolean> => (await store.size(name)) !== undefined;

/** Keeps the files as Blobs, which a browser moves to its disk when they are large. */
export function blobStore(): WorkStore {
  const files = new Map<string, Blob>();
  let job: string | undefined;
  return {
    name: "the browser's storage",
    size: async (name) => files.get(name)?.size,
    async read(name, start, into) {
      into.set(new Uint8Array(await (files.get(name) as Blob).slice(start, start + into.length).arrayBuffer()));
    },
    write: async (name, parts) => void files.set(name, new Blob(parts.map((part) => new Uint8Array(part)))),
    async enter(identity) {
      if (identity !== job) files.clear();
      job = identity;
    },
    dropOthers: async () => false,
  };
}

const padding = (bytes: number): number => -bytes & 7;

/** Plain data with typed arrays, bigints and infinities: the length of a JSON text, the text, and then the arrays. */
export function save(store: WorkStore, name: string, data: object): Promise<void> {
  const arrays: Uint8Array[] = [];
  let at = 0;
  const json = JSON.stringify(data, (_, value) => {
    if (typeof value === 'bigint') return { $bigint: String(value) };
    if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0)))
      return { $number: value === 0 ? '-0' : String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const array = { $array: sampleType(value as Samples), at, length: (value as Samples).length };
    arrays.push(bytesOf(value), new Uint8Array(padding(value.byteLength)));
    at += value.byteLength + padding(value.byteLength);
    return array;
  });
  const text = new TextEncoder().encode(json);
  return store.write(name, [
    bytesOf(Float64Array.of(text.length)),
    text,
    new Uint8Array(padding(text.length)),
    ...arrays,
  ]);
}

/** `room` gives the memory that the arrays will lie in, aligned to 8 bytes. */
export async function load<Data>(
  store: WorkStore,
  name: string,
  room = (bytes: number): Uint8Array => new Uint8Array(bytes),
): Promise<Data | undefined> {
  const size = await store.size(name);
  if (size === undefined) return undefined;
  const bytes = room(size);
  await store.read(name, 0, bytes);
  const [length] = new Float64Array(bytes.buffer, bytes.byteOffset, 1);
  return JSON.parse(new TextDecoder().decode(bytes.slice(8, 8 + length)), (_, value) => {
    if (value?.$bigint) return BigInt(value.$bigint);
    if (value?.$number) return Number(value.$number);
    if (!value?.$array) return value;
    return viewSamples(
      value.$array,
      bytes.buffer,
      bytes.byteOffset + 8 + length + padding(length) + value.at,
      value.length,
    );
  });
}

/** A number for each sample of a grid, kept as a file for each box of `sides`. */
export interface Layer {
  name: string;
  type: SampleType;
  dims: Vec3;
  sides: Vec3;
}

export const chunkName = ({ name }: Pick<Layer, 'name'>, { start }: Box): string => `${name}-${start.join('.')}`;

/** Copies the samples that two boxes have in common. Both arrays are of one type. */
export function copyOverlap(source: Samples, from: Box, target: Samples, to: Box, part = overlap(from, to)): void {
  const [read, written] = [source, target].map(
    ({ buffer, byteOffset, byteLength }) => new DataView(buffer, byteOffset, byteLength),
  );
  const width = source.BYTES_PER_ELEMENT;
  const [[, y, front], [length, rows, depth]] = [part.start, part.dims];
  const byteIn = (box: Box, z: number): number => width * indexIn(box, part.start[0], y, z);
  for (let z = front; z < front + depth; z++)
    copyRows(
      read,
      byteIn(from, z),
      width * from.dims[0],
      written,
      byteIn(to, z),
      width * to.dims[0],
      rows,
      width * length,
    );
}

/** Reads a box of a layer, a slice of each chunk at a time. */
export async function readBox(store: WorkStore, layer: Layer, box: Box, into: Samples, arena: Arena): Promise<void> {
  for (const chunk of boxesOf(layer.dims, layer.sides, box)) {
    const { start, dims } = overlap(chunk, box);
    const isWhole = dims[1] === chunk.dims[1];
    const depth = isWhole ? Math.max(1, Math.floor(2 ** 19 / (chunk.dims[0] * dims[1]))) : 1;
    for (let z = start[2]; z < start[2] + dims[2]; z += depth) {
      const slices = Math.min(depth, start[2] + dims[2] - z);
      const rows: Box = { start: [chunk.start[0], start[1], z], dims: [chunk.dims[0], dims[1], slices] };
      const first = chunk.dims[0] * (start[1] - chunk.start[1] + chunk.dims[1] * (z - chunk.start[2]));
      await arena.scope(async () => {
        const samples = arena.take(layer.type, chunk.dims[0] * dims[1] * slices);
        await store.read(chunkName(layer, chunk), first * sampleBytes(layer.type), bytesOf(samples));
        copyOverlap(samples, rows, into, box);
      });
    }
  }
}
