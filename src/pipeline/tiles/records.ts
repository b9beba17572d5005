// What is kept of each labelled tile, from which the outputs are made.

import type { Output, OutputKind } from '../../export/outputs.ts';
import { dimensionOf } from '../../features/columns/column.ts';
import { needsShape } from '../../features/columns/needs.ts';
import { bytesOf, type Samples, type SampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { findBorders, passSign } from '../../tree/measure/borders.ts';
import { lowerByLabel } from '../../tree/simplify/islands.ts';
import type { ChannelOpener } from '../provider.ts';
import type { Settings } from '../settings.ts';
import { channelMeasurer } from './channels.ts';
import type { TileJob } from './job.ts';
import type { Consumer, LabelledTile } from './label.ts';
import { countAtoms } from './layers.ts';
import { NONE } from './rooted.ts';
import { preparedType } from './samples.ts';
import { atomCount, type SmallTree } from './small-tree.ts';
import { chunkName, copyOverlap, has, type Layer, save } from './store.ts';
import { type Counts, inRows, type TileBorders, type TileTally, tallyAtoms } from './tallies.ts';
import type { Group } from './tiling.ts';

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

type Counted = { arcs?: Counts; basins?: Counts };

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
  const [[nx, ny], [length, rows, depth]] = [closed.dims, owned.dims];
  if (length < nx) for (let at = length; at < labels.length; at += nx) labels[at] = NONE;
  for (let z = 0; rows < ny && z < depth; z++) labels.fill(NONE, nx * (rows + ny * z), nx * ny * (z + 1));
  return labels.fill(NONE, nx * ny * depth);
}

/** Writes the records that the store does not have yet. */
export function recorder(job: TileJob, small: SmallTree, wanted: RecordName[], openChannel?: ChannelOpener): Consumer {
  const { store, arena, plan, settings } = job;
  const [withShape, measureChannels] = [needsShape(settings), channelMeasurer(job, openChannel)];
  const anchors = anchorsOf(small);
  const isWanted = async (name: RecordName, tile: Group): Promise<boolean> =>
    wanted.includes(name) && !(await has(store, recordFile(name, tile)));

  /** Counts the atoms of the samples that a tile owns, and puts them in a `layer`. */
  const countOwned = ({ owned, closed }: Group, atoms: Int32Array, layer?: Samples): Counts =>
    countAtoms(job.kernel, { atoms, closed: closed.dims, part: owned.dims }, atomCount(small), layer);

  /** Notes the counts of a layer of atoms at once. */
  function writeLayer(name: LayerName, labelled: LabelledTile, counted: Counted): Promise<void> {
    const { tile, field } = labelled;
    const layer = arena.take(layerOf(job, small, name).type, countOf(tile.owned.dims));
    if (name === 'arcs' || name === 'basins') counted[name] = countOwned(tile, labelled[name] as Int32Array, layer);
    else copyOverlap(name === 'flat' ? (labelled.flat as Samples) : field.values, tile.closed, layer, tile.owned);
    return store.write(recordFile(name, tile), [bytesOf(layer)]);
  }

  /** It needs the labels of the faces that belong to later tiles too. */
  async function writeBorders({ tile, field, basins, arcs }: LabelledTile): Promise<void> {
    const labels = basins ?? arcs;
    const { dims } = tile.closed;
    const { atoms } = countAtoms(job.kernel, { atoms: labels, closed: dims, part: dims }, anchors.length);
    const samples = inRows({ values: field.values, labels, box: tile.closed }, atoms, arena);
    const surfaces = withShape && dimensionOf(plan.grid) > 1;
    const request = { surfaces, contacts: passSign(settings.kind), areParts: true, owned: tile.owned.dims };
    const borders = findBorders(plan.grid, samples, atoms.length, request);
    await save(store, recordFile('borders', tile), { atoms, borders } satisfies TileBorders);
  }

  async function take(labelled: LabelledTile): Promise<void> {
    const [layers, counted]: [LayerName[], Counted] = [[], {}];
    for (const name of LAYERS) if (await isWanted(name, labelled.tile)) layers.push(name);
    const last = layers.pop();
    for (const name of layers) await arena.scope(() => writeLayer(name, labelled, counted));
    // The last one is written while this thread adds up.
    await Promise.all([last && writeLayer(last, labelled, counted), writeTallies(labelled, counted)]);
  }

  async function writeTallies(labelled: LabelledTile, counted: Counted): Promise<void> {
    const { tile, source, field, basins } = labelled;
    if (await isWanted('borders', tile)) await arena.scope(() => writeBorders(labelled));
    const [box, arcs] = [tile.closed, disown(tile, labelled.arcs)];
    const sizes = counted.arcs ?? countOwned(tile, arcs);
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
      const counts = basins ? (counted.basins ?? countOwned(tile, basins)) : sizes;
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
