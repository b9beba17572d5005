// The outputs of a job, with its volumes made from the tiles' layers as they are written.
import { checkOutput } from '../../export/outputs.ts';
import { regionTypes } from '../../export/ttk.ts';
import { checkVolume, VOLUME_FORMATS } from '../../export/volume-formats.ts';
import { type EncodedVolume, encodeVolume } from '../../export/volumes.ts';
import { InputError } from '../../field/errors.ts';
import { type GridDescription, valueAt } from '../../field/field.ts';
import { allocateSamples, type Samples, type SampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';
import { PACKED_AT_ONCE } from '../../io/writers/gzip.ts';
import { type FolderFile, type Parts, several } from '../../io/writers/parts.ts';
import type { SampleRuns } from '../../io/writers/runs.ts';
import { encodeZarrChunk, type VolumeKind, zarrChunkDims, zarrMetadata } from '../../io/writers/zarr.ts';
import { hangingSaddles } from '../../tree/simplify/flatten.ts';
import { Buffers } from './buffers.ts';
import { type Job, type TileRange, tilesIn } from './job.ts';
import { type LayerName, layerOf, type Output } from './records.ts';
import { type Tallied, type TiledResult, tableOf } from './results.ts';
import { NONE } from './rooted.ts';
import { preparedType, RUN } from './samples.ts';
import { backgroundOf } from './small-tree.ts';
import { readBox } from './store.ts';
import { type Box, boxesOf, overlap, runSides } from './tiling.ts';

export interface Finished {
  job: Job;
  tallied: Tallied;
  result: TiledResult;
}

export const isVolume = (output: Output): output is Output & { output: VolumeKind } =>
  ['labels', 'mask', 'simplified'].includes(output.output);

export const isZarr = (output: Output): boolean => isVolume(output) && checkVolume(output.name) === '.zarr';

export const typeOf = (job: Job, kind: VolumeKind): SampleType => (kind === 'simplified' ? preparedType(job) : 'int32');

/** Refuses a format that cannot hold the field, or cannot be written in parts. */
export function checkTiledOutput(grid: GridDescription, output: Output): void {
  checkOutput(output.output, output.name);
  if (!isVolume(output) || checkVolume(output.name, grid) !== '.vtu') return;
  const others = VOLUME_FORMATS.filter((format) => format !== '.vtu').join(', ');
  throw new InputError(output.name, '.vtu cannot be written block by block', `End the name in ${others}`);
}

/** Gives any box of a volume, in an array that the next call writes over. */
function boxReader({ job, tallied, result }: Finished, kind: VolumeKind | 'values'): (box: Box) => Promise<Samples> {
  const buffers = new Buffers();
  async function read(name: LayerName, box: Box): Promise<Samples> {
    job.signal?.throwIfAborted();
    const layer = layerOf(job, tallied, name);
    const samples = buffers.take(name, layer.type, countOf(box.dims));
    await readBox(job.store, layer, box, samples, buffers);
    return samples;
  }
  if (kind === 'values') return (box) => read('values', box);
  if (kind === 'simplified') {
    const { isPruned, levels } = prunedLevels(job, tallied, result);
    return async (box) => {
      const [flat, classes] = [await read('flat', box), (await read('classes', box)) as Int32Array];
      for (let i = 0; i < flat.length; i++) if (isPruned[classes[i]]) flat[i] = levels[classes[i]];
      return flat;
    };
  }
  const byRegion = kind === 'labels' ? result.arcs() : result.numbers();
  const table = new Int32Array(byRegion.length + 1).fill(kind === 'labels' ? NONE : 0);
  table.set(byRegion, 1);
  return async (box) => {
    const regions = (await read(kind === 'mask' && tallied.forest ? 'basins' : 'classes', box)) as Int32Array;
    const numbers = buffers.take('numbers', 'int32', regions.length);
    for (let i = 0; i < regions.length; i++) numbers[i] = table[regions[i]];
    return numbers;
  };
}

/** By the numbers of the layer of classes: whether the simplification prunes each, and to what value. */
function prunedLevels(job: Job, tallied: Tallied, { simplified }: TiledResult) {
  const { nodes, tree } = tallied;
  const saddles = hangingSaddles(tree, simplified);
  const [isPruned, levels] = [
    new Uint8Array(saddles.length + 2),
    allocateSamples(preparedType(job), saddles.length + 2),
  ];
  const background = backgroundOf(job, tallied);
  for (const [arc, saddle] of saddles.entries()) {
    if (saddle === NONE) continue;
    isPruned[arc + 1] = 1;
    levels[arc + 1] = Number.isNaN(valueAt(nodes, saddle)) ? background : nodes.values[saddle];
  }
  return { isPruned, levels };
}

function runsOf(finished: Finished, kind: VolumeKind | 'values'): SampleRuns {
  const { job } = finished;
  const { dims } = job.plan.grid;
  return {
    type: kind === 'values' ? preparedType(job) : typeOf(job, kind),
    length: countOf(dims),
    async *runs() {
      const read = boxReader(finished, kind);
      for (const box of boxesOf(dims, runSides(dims, RUN))) {
        yield read(box);
        job.meter.advance('writing', countOf(box.dims));
      }
    },
  };
}

/** The chunks of a Zarr volume that begin in a range of tiles. */
export function zarrChunks(finished: Finished, kind: VolumeKind, range?: TileRange): AsyncIterable<FolderFile> {
  const { job, tallied } = finished;
  const { dims } = tallied.grid;
  const chunk = zarrChunkDims(dims);
  const read = boxReader(finished, kind);
  const row = perAxis((axis) => chunk[axis] * (axis === 0 ? Math.max(1, (4 * RUN) / countOf(chunk)) : 1));
  async function* chunks(): AsyncGenerator<[Box, Box, Samples]> {
    for (const { owned } of tilesIn(job, range)) {
      const roundUp = (index: number, axis: number): number => Math.ceil(index / chunk[axis]) * chunk[axis];
      const start = perAxis((axis) => roundUp(owned.start[axis], axis));
      const end = perAxis((axis) => Math.min(dims[axis], roundUp(owned.start[axis] + owned.dims[axis], axis)));
      const own = { start, dims: perAxis((axis) => end[axis] - start[axis]) };
      for (const near of Math.min(...own.dims) > 0 ? boxesOf(dims, row, own) : []) {
        const box = overlap(near, own);
        const samples = await read(box);
        for (const part of boxesOf(dims, chunk, box)) yield [part, box, samples];
      }
      job.meter.advance('writing', countOf(owned.dims));
    }
  }
  return several(PACKED_AT_ONCE, chunks(), ([{ start }, box, samples]) => {
    const index = perAxis((axis) => start[axis] / chunk[axis]);
    return encodeZarrChunk(tallied.grid, index, samples.subarray(start[0] - box.start[0]), box.dims);
  });
}

/** A file or a folder, made as it is taken. A part is valid until the next is asked for. */
export function encodeOutput(finished: Finished, { output, name }: Output): EncodedVolume | { parts: Parts } {
  const { job, tallied, result } = finished;
  if (output !== 'labels' && output !== 'mask' && output !== 'simplified')
    return { parts: tableOf(tallied, result, output, name) };
  const kind = output;
  async function* files(): AsyncGenerator<FolderFile> {
    yield* zarrMetadata(tallied.grid, typeOf(job, kind), kind);
    yield* zarrChunks(finished, kind);
  }
  if (isZarr({ output, name })) return { files: files() };
  return encodeVolume(name, {
    kind,
    field: tallied.grid,
    samples: runsOf(finished, kind),
    values: runsOf(finished, 'values'),
    regionTypes: kind === 'labels' && /\.vti$/i.test(name) ? regionTypes(result.simplified) : undefined,
  });
}
