// The library. Whatever is exported here is promised to stay.
import { createEngine as createPool } from './engine/engine.ts';
import type { Engine as Pool, Progress } from './engine/types.ts';
import { type Field, type Grid, makeGrid, type Vec3 } from './field/field.ts';
import type { Samples } from './field/samples.ts';
import { readField as readSources } from './io/read.ts';
import { blobSource, bytesSource } from './io/sources/source.ts';
import type { Reading, Source, ReadOptions as SourceOptions } from './io/types.ts';
import { type FieldTree, fieldTree } from './pipeline/field-tree.ts';
import type { BuildSettings } from './pipeline/options/building.ts';
import type { PrepareSettings } from './pipeline/options/preparing.ts';
import type { MeasureSettings, SimplifySettings } from './pipeline/options/simplifying.ts';
import { checkedSettings } from './pipeline/recipe.ts';
import type { SeriesOptions, SeriesRow } from './pipeline/series/library.ts';
import { without } from './pipeline/settings.ts';
import type { BlockOptions, BlockTree } from './pipeline/tiles/block-tree.ts';
import { runToTree } from './pipeline/whole/build.ts';
import type { EngineLender } from './pipeline/whole/provider.ts';

export { InputError } from './field/errors.ts';
export type { Field } from './field/field.ts';
export type { FieldTree, SimplifyOptions } from './pipeline/field-tree.ts';
export type { BlockOptions, BlockTree, SeriesOptions, SeriesRow };

/** A File, or a name with the file's bytes. */
export type InputFile = File | { name: string; data: Blob | Uint8Array | ArrayBuffer };

export type ReadOptions = Omit<SourceOptions, 'findSidecar' | 'onProgress'>;

/** Workers that can serve many fields, one at a time. They keep no program from ending. */
export type Engine = Pick<Pool, 'threads' | 'close'>;

/** By default there is a thread for each core. The workers start with the first build. */
export const createEngine: (options?: { threads?: number }) => Engine = createPool;

export interface BuildOptions
  extends PrepareSettings,
    Omit<BuildSettings, 'memory'>,
    SimplifySettings,
    Omit<MeasureSettings, 'measure'> {
  /** Other fields of the same shape to measure in each region, by the names that their columns get. */
  measure?: Readonly<Record<string, Field>>;
  /** From `createEngine`. It has its own number of threads, and stays open. */
  engine?: Engine;
  /** Rejects the build with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

function sourcesOf(files: InputFile | Iterable<InputFile>): Source[] {
  const sources = (Symbol.iterator in Object(files) ? [...(files as Iterable<InputFile>)] : [files as InputFile]).map(
    (file) => {
      const data = file instanceof Blob ? file : file.data;
      if (data instanceof Blob) return blobSource(file.name, data);
      if (data instanceof ArrayBuffer) return bytesSource(file.name, new Uint8Array(data));
      if (ArrayBuffer.isView(data))
        return bytesSource(file.name, new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
      throw new TypeError('readField takes a File or { name, data }, or several of them. It opens no paths or URLs.');
    },
  );
  if (sources.length === 0) throw new TypeError('readField needs at least one file.');
  return sources;
}

/** Reads one file, a header with its data files, or a run of slices. Bad input rejects with an InputError. */
export async function readField(files: InputFile | Iterable<InputFile>, options: ReadOptions = {}): Promise<Reading> {
  // Any number may stand for a missing sample.
  checkedSettings(options && { ...options, missing: undefined }, ['signal']);
  return readSources(sourcesOf(files), options);
}

/** A field of your own samples, x varying fastest. They are not copied. */
export function gridField(
  values: Samples,
  [nx, ny = 1, nz = 1]: readonly [number, number?, number?],
  { spacing = [1, 1, 1], origin = [0, 0, 0] }: { spacing?: Vec3; origin?: Vec3 } = {},
): Grid {
  return makeGrid('grid', [nx, ny, nz], values, { spacing, origin });
}

/** Prepares a field and builds its tree, on the engine given or on workers of its own, which end with the build. */
export async function buildTree(field: Field, options: BuildOptions = {}): Promise<FieldTree> {
  if (!ArrayBuffer.isView(field?.values)) throw new TypeError('field: give one that readField or gridField has made.');
  const { signal, onProgress, kind, method, threads, engine: given, measure, ...others } = options;
  if (measure && !Object.values(measure).every((other) => ArrayBuffer.isView(other?.values)))
    throw new TypeError('measure: give fields by name, as in { actin: field }.');
  // The engine checks these three itself.
  const settings = {
    ...checkedSettings(without(others, 'read', 'series')),
    kind,
    method,
    threads,
    measure: measure && Object.keys(measure),
  };
  const withEngine: EngineLender = async (use) => {
    if (given) return use({ engine: given as Pool });
    const engine = createPool({ threads });
    return use({ engine }).finally(() => engine.close());
  };
  const read = async (): Promise<Reading> => ({ field, format: '', choices: {}, notes: [] });
  const products = await withEngine((context) => runToTree(settings, { ...context, read, signal, onProgress }));
  return fieldTree(products, withEngine, measure);
}

/**
 * The join or split tree of a grid of any size, at a `persistence` or with `keep`, within `memory` bytes. It reads the
 * files block by block. Close the result when its outputs are written.
 */
export async function buildTreeInBlocks(
  files: InputFile | Iterable<InputFile>,
  options: BlockOptions,
): Promise<BlockTree> {
  const { work, signal, onProgress, ...settings } = options;
  const { blockTree } = await import('./pipeline/tiles/block-tree.ts');
  return blockTree(sourcesOf(files), { ...checkedSettings(settings), work, signal, onProgress });
}

/** Runs one job on the `frames` of a data set, on `each` data set, or both. A field with bad input stops no other. */
export async function runSeries(files: InputFile | Iterable<InputFile>, options: SeriesOptions): Promise<SeriesRow[]> {
  const { seriesOf } = await import('./pipeline/series/library.ts');
  return seriesOf(sourcesOf(files), options);
}
