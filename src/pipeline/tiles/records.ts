// What is kept of each labelled tile, from which the outputs are made.

import type { Output, OutputKind } from '../../export/outputs.ts';
import { dimensionOf } from '../../features/columns/column.ts';
import { needsShape } from '../../features/columns/needs.ts';
import { bytesOf, type Samples, type SampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { findBorders, passSign } from '../../tree/measure/borders.ts';
import { lowerByLabel } from '../../tree/simplify/islands.ts';
import { letMessagesIn } from '../../workers/queue.ts';
import type { ChannelOpener } from '../provider.ts';
import type { Settings } from '../settings.ts';
import { channelMeasurer } from './channels.ts';
import type { TileJob } from './job.ts';
import type { Consumer, LabelledTile } from './label.ts';
import { NONE } from './rooted.ts';
import { preparedType } from './samples.ts';
import { shareOut } from './sharing.ts';
import { atomCount, type SmallTree } from './small-tree.ts';
import { chunkName, copyOverlap, has, type Layer, save } from './store.ts';
import { countAtoms, inRows, type TileBorders, type TileTally, tallyAtoms } from './tallies.ts';
import { forEachRow, type Group } from './tiling.ts';

/**
 * A number for each sample: 1 more than its atom, among the arcs or the basins; its value with all that hangs on the small tree
 * made flat; its value.
 */
export type LayerName = 'arcs' | 'basins' | 'flat' | 'values';
/**
 * By arc: the counts, and the sums of the prepared samples. By arc or basin: the sums of the samples as read and of the
 * channels, and the borders.
 */
export type TallyName = 'sizes' | 'arc-sums' | 'feature-sums' | 'borders';
export type RecordName = LayerName | TallyName;

export const TALLY_RECORDS = { prepared: 'arc-sums', source: 'feature-sums' } as const;

const LAYERS: LayerName[] = ['flat', 'values', 'arcs', 'basins'];

export function recordsFor(outputs: Output[], settings: Settings): RecordName[] {
  const { regions, where = [] } = settings;
  const table: RecordName[] = needsShape(settings) ? ['feature-sums', 'borders'] : ['feature-sums'];
  const choice = where.length > 0 ? table : [];
  const needs: Record<OutputKind, RecordName[]> = {
    labels: ['arcs'],
    mask: [regions === 'basins' ? 'basins' : 'arcs', ...choice],
    simplified: ['flat', 'arcs'],
    features: table,
    contacts: ['borders', ...choice],
    arcs: ['arc-sums'],
    nodes: [],
    branches: [],
  };
  const withValues = outputs.some(({ output, name }) => ['labels', 'mask'].includes(output) && /\.vti$/i.test(name));
  const all = outputs.flatMap(({ output }) => needs[output]);
  return [...new Set<RecordName>([...all, ...(withValues ? ['values' as const] : []), 'sizes'])];
}

export function layerOf(job: TileJob, small: SmallTree, name: LayerName): Layer {
  const most = atomCount(small);
  const numbers: SampleType = most < 2 ** 8 ? 'uint8' : most < 2 ** 16 ? 'uint16' : 'int32';
  const type = name === 'flat' || name === 'values' ? preparedType(job) : numbers;
  return { name, type, dims: job.plan.grid.dims, sides: job.plan.sides };
}

export const recordFile = (name: RecordName, { owned }: Group): string => chunkName({ name }, owned);

/** The vertex id about which each atom's moments are taken. */
export const anchorsOf = ({ ids, rooted, forest }: SmallTree): Float64Array =>
  forest?.ids ?? Float64Array.from([...rooted.top, 0], (node) => ids[node]);

/** Gives no region to the faces that belong to later tiles. */
function disown({ owned, closed }: Group, labels: Int32Array): Int32Array {
  let end = 0;
  forEachRow(owned, closed, closed, (start, _, length) => {
    labels.fill(NONE, end, start);
    end = start + length;
  });
  return labels.fill(NONE, end);
}

/** Writes the records that the store does not have yet. */
export function recorder(job: TileJob, small: SmallTree, wanted: RecordName[], openChannel?: ChannelOpener): Consumer {
  const { store, arena, plan, settings } = job;
  const [withShape, measureChannels] = [needsShape(settings), channelMeasurer(job, openChannel)];
  const anchors = anchorsOf(small);
  const isWanted = async (name: RecordName, tile: Group): Promise<boolean> =>
    wanted.includes(name) && !(await has(store, recordFile(name, tile)));

  async function writeLayer(name: LayerName, labelled: LabelledTile): Promise<void> {
    const { tile, field } = labelled;
    const { owned, closed } = tile;
    const layer = arena.take(layerOf(job, small, name).type, countOf(owned.dims));
    if (name === 'flat' || name === 'values')
      copyOverlap(name === 'flat' ? (labelled.flat as Samples) : field.values, closed, layer, owned);
    else {
      const numbers = labelled[name] as Int32Array;
      const asked = { numbers, layer, owned, closed };
      await shareOut(job, { name: 'fillLayer', asked }, layer.length / owned.dims[0], layer.length);
    }
    await store.write(recordFile(name, tile), [bytesOf(layer)]);
  }

  /** It needs the labels of the faces that belong to later tiles too. */
  async function writeBorders({ tile, field, basins, arcs }: LabelledTile): Promise<void> {
    const labels = basins ?? arcs;
    const { atoms } = countAtoms(labels, anchors.length, arena);
    const samples = inRows({ values: field.values, labels, box: tile.closed }, atoms, arena);
    const surfaces = withShape && dimensionOf(plan.grid) > 1;
    const request = { surfaces, contacts: passSign(settings.kind), areParts: true, owned: tile.owned.dims };
    const borders = findBorders(plan.grid, samples, atoms.length, request);
    await save(store, recordFile('borders', tile), { atoms, borders } satisfies TileBorders);
  }

  async function take(labelled: LabelledTile): Promise<void> {
    const layers: LayerName[] = [];
    for (const name of LAYERS) if (await isWanted(name, labelled.tile)) layers.push(name);
    const last = layers.pop();
    for (const name of layers) await arena.scope(() => writeLayer(name, labelled));
    // The workers fill the last one, and it is written, while this thread adds up.
    await Promise.all([last && writeLayer(last, labelled), writeTallies(labelled)]);
  }

  async function writeTallies(labelled: LabelledTile): Promise<void> {
    const { tile, source, field, basins } = labelled;
    await letMessagesIn();
    if (await isWanted('borders', tile)) await arena.scope(() => writeBorders(labelled));
    const [box, arcs] = [tile.closed, disown(tile, labelled.arcs)];
    const sizes = countAtoms(arcs, atomCount(small), arena);
    if (job.settings.islandsFrom === 'lowest') {
      const least = lowerByLabel(arena.take('float64', atomCount(small)).fill(Infinity), arcs, field.values, job.sign);
      sizes.least = Float64Array.from(sizes.atoms, (atom) => least[atom]);
    }
    if (await isWanted('arc-sums', tile)) {
      const samples = { values: field.values, labels: arcs, box };
      await save(store, recordFile('arc-sums', tile), tallyAtoms(plan.grid, samples, sizes, arena));
    }
    if (await isWanted('feature-sums', tile)) {
      const samples = { values: source.values, labels: basins ? disown(tile, basins) : arcs, box };
      const counts = basins ? countAtoms(basins, anchors.length, arena) : sizes;
      const tallied = tallyAtoms(plan.grid, samples, counts, arena, anchors, withShape);
      const channels = await measureChannels(inRows(samples, counts.atoms, arena), box, counts.atoms.length);
      await save(store, recordFile('feature-sums', tile), { ...tallied, channels } satisfies TileTally);
    }
    if (await isWanted('sizes', tile)) await save(store, recordFile('sizes', tile), sizes);
  }

  const isDone = async (tile: Group): Promise<boolean> =>
    !(await Promise.all(wanted.map((name) => isWanted(name, tile)))).includes(true);
  return { needsFlat: wanted.includes('flat'), isDone, take };
}
