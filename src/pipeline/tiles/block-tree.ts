// The library's view of a field that is taken tile by tile.
import { createEngine } from '../../engine/engine.ts';
import type { Watch } from '../../engine/types.ts';
import { encodeContent, isVolume, isZarr, OUTPUT_FORMATS, type Output, type OutputKind } from '../../export/outputs.ts';
import { InputError } from '../../field/errors.ts';
import type { TreeKind } from '../../field/tree.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { openAny, openGrid } from '../../io/read.ts';
import type { Source } from '../../io/types.ts';
import type { PartStream } from '../../io/writers/parts.ts';
import { node } from '../../workers/platform.ts';
import { createQueue } from '../../workers/queue.ts';
import type { ChannelOpener } from '../provider.ts';
import { segmentationOf } from '../segmentation.ts';
import { type Settings, settingsFor } from '../settings.ts';
import { simplificationOf } from '../steps/simplify.ts';
import { folderStore } from './folder.ts';
import { checkTiledOutput } from './provider.ts';
import { labelFor, runStages } from './stages.ts';
import { blobStore } from './store.ts';
import { checkTablesFit } from './tables.ts';
import { checkVolumesFit } from './volumes.ts';

/** The simplified tree of a grid that need not fit in memory. Its vertex ids can pass 2³¹. */
export interface BlockTree {
  readonly kind: TreeKind;
  /** The vertex ids of each arc's lower and upper end, sorted by lower and then upper end. */
  readonly arcs: { readonly down: Float64Array; readonly up: Float64Array };
  /** The branches, from the last to be pruned to the first. */
  readonly branches: { readonly leaf: Float64Array; readonly saddle: Float64Array; readonly persistence: Float64Array };
  /** What the user should know of what has been read, such as that chunks were absent. */
  readonly notes: readonly string[];
  /** A file's bytes as they are made, in the format of its name's extension. Zarr comes as a zip. */
  write(output: OutputKind, fileName: string): AsyncIterable<Uint8Array<ArrayBuffer>>;
  /** Ends the workers, and removes the scratch files unless they are in a folder that was named. */
  close(): void;
}

export interface BlockOptions extends Settings, Watch {
  /** In Node: the folder for scratch files, from which a stopped job goes on. */
  work?: string;
}

const HASHED_AT_ONCE = 2 ** 22;

/** A Blob tells nothing of its file, so all of it is read. */
async function fingerprintOf(sources: Source[], signal?: AbortSignal): Promise<string> {
  const hash = node?.('node:crypto').createHash('sha256');
  for (const { name, size, read } of sources) {
    hash?.update(`${name} ${size}\n`);
    for (let at = 0; at < size; at += HASHED_AT_ONCE) {
      signal?.throwIfAborted();
      hash?.update(await read(at, at + HASHED_AT_ONCE));
    }
  }
  return hash?.digest('hex') ?? '';
}

function checkArguments({ work, signal, onProgress }: BlockOptions): void {
  if (work !== undefined && (typeof work !== 'string' || work === ''))
    throw new TypeError("work must be a folder's path.");
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function')
    throw new TypeError('signal must be an AbortSignal.');
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw new TypeError('onProgress must be a function.');
}

function checkWrite(output: OutputKind, fileName: string): void {
  if (!Object.hasOwn(OUTPUT_FORMATS, output))
    throw new RangeError(`output must be one of ${Object.keys(OUTPUT_FORMATS).join(', ')}, not ${String(output)}.`);
  if (typeof fileName !== 'string') throw new TypeError('fileName must be a name whose extension chooses the format.');
}

export async function blockTree(sources: Source[], options: BlockOptions) {
  checkArguments(options);
  const { work, signal, onProgress, ...settings } = options;
  const reader = await openGrid(sources, { ...settingsFor(settings, 'read'), signal });
  if (!reader) throw new InputError(sources[0].name, 'only a grid can be taken block by block', 'Use buildTree');
  const folder = node || work !== undefined ? folderStore(work) : undefined;
  const engine = createEngine({ threads: settings.threads });
  let isClosed = false;
  const close = (): void => {
    isClosed = true;
    engine.close();
    folder?.close();
  };
  try {
    const fingerprint = work === undefined ? '' : await fingerprintOf(sources, signal);
    // A value that stands for no sample in one array is a true one in another.
    const openChannel: ChannelOpener = (array) =>
      openAny(sources, { ...settingsFor(settings, 'read'), missing: undefined, array, signal });
    const request = { reader, settings, openChannel, fingerprint, store: folder ?? blobStore(), sparesStore: !folder };
    const usual: Output[] = [
      { output: 'mask', name: 'mask.raw' },
      { output: 'features', name: 'features.csv' },
    ];
    const { job, gathered, provider } = await runStages({ ...request, outputs: usual }, { engine, signal, onProgress });
    const simplification = simplificationOf(settings);
    const simplified = segmentationOf(provider).at(simplification).simplified();
    const inTurn = createQueue();
    const idsOf = (nodes: Int32Array): Float64Array => Float64Array.from(nodes, (own) => gathered.ids[own]);
    const endsOf = (ends: Int32Array): Float64Array => idsOf(ends.map((end) => simplified.nodeVertex[end]));
    const { leaf, saddle, persistence } = simplified.branches;
    return {
      kind: simplified.kind,
      arcs: { down: endsOf(simplified.arcDown), up: endsOf(simplified.arcUp) },
      branches: { leaf: idsOf(leaf), saddle: idsOf(saddle), persistence },
      get notes() {
        return [...reader.notes, ...reader.notesOnSamples()];
      },
      async *write(output, name) {
        checkWrite(output, name);
        if (isClosed) throw new TypeError('The tree is closed. Write its outputs before close().');
        checkTiledOutput(reader.grid, { output, name });
        const file = { output, name: isZarr({ output, name }) ? name.replace(/\/*$/, '.zip') : name };
        checkVolumesFit(reader.grid, [file], settings);
        job.meter.expect('labelling', countOf(reader.grid.dims));
        if (isVolume(file)) job.meter.expect('writing', countOf(reader.grid.dims));
        // The tiles are labelled again for an output that needs more of them than was kept.
        const segmentation = segmentationOf((await inTurn(() => labelFor(job, [file], request))).provider);
        checkTablesFit(segmentation, [file], settings, engine.threads);
        const result = segmentation.at(simplification);
        const { parts } = encodeContent(file.name, await result.content(output, file.name)) as { parts: PartStream };
        for await (const part of parts) yield new Uint8Array(part);
      },
      close,
    } satisfies BlockTree;
  } catch (error) {
    close();
    throw error;
  }
}
