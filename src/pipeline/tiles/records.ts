// What is kept of each labelled tile, from which the outputs are made.
import type { OutputKind } from '../../export/outputs.ts';
import { bytesOf, type Samples, type SampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { Job } from './job.ts';
import type { Consumer, LabelledTile } from './label.ts';
import { NONE } from './rooted.ts';
import { preparedType } from './samples.ts';
import type { SmallTree } from './small-tree.ts';
import { chunkName, copyOverlap, has, type Layer, save } from './store.ts';
import { countRegions, sumCounted } from './tallies.ts';
import { forEachRow, type Group } from './tiling.ts';

/**
 * A number for each sample: 1 more than its class, or than its basin; its value with all that hangs on the small tree
 * made flat; its value.
 */
export type LayerName = 'classes' | 'basins' | 'flat' | 'values';
/** By class: the counts, and the sums of the prepared samples. By class or basin: the sums of the samples as read. */
export type TallyName = 'sizes' | 'arc-sums' | 'feature-sums';
export type RecordName = LayerName | TallyName;

export interface Output {
  output: OutputKind;
  /** Its extension chooses the format. */
  name: string;
}

const LAYERS: LayerName[] = ['flat', 'values', 'classes', 'basins'];

export function recordsFor(outputs: Output[], regions = 'cores'): RecordName[] {
  const needs: Record<OutputKind, RecordName[]> = {
    labels: ['classes'],
    mask: [regions === 'basins' ? 'basins' : 'classes'],
    simplified: ['flat', 'classes'],
    features: ['feature-sums'],
    arcs: ['arc-sums'],
    nodes: [],
    branches: [],
  };
  const withValues = outputs.some(({ output, name }) => ['labels', 'mask'].includes(output) && /\.vti$/i.test(name));
  const all = outputs.flatMap(({ output }) => needs[output]);
  return [...new Set<RecordName>([...all, ...(withValues ? ['values' as const] : []), 'sizes'])];
}

export function layerOf(job: Job, { rooted }: SmallTree, name: LayerName): Layer {
  const most = rooted.top.length;
  const numbers: SampleType = most < 2 ** 8 ? 'uint8' : most < 2 ** 16 ? 'uint16' : 'int32';
  const type = name === 'flat' || name === 'values' ? preparedType(job) : numbers;
  return { name, type, dims: job.plan.grid.dims, sides: job.plan.sides };
}

export const recordFile = (name: RecordName, { owned }: Group): string => chunkName({ name }, owned);

/** The vertex id about which each class's or basin's moments are taken. */
export const anchorsOf = ({ ids, rooted, forest }: SmallTree): Float64Array =>
  forest?.ids ?? Float64Array.from(rooted.top, (node) => ids[node]);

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
export function recorder(job: Job, small: SmallTree, wanted: RecordName[]): Consumer {
  const { store, buffers, plan } = job;
  const anchors = anchorsOf(small);
  const isWanted = async (name: RecordName, tile: Group): Promise<boolean> =>
    wanted.includes(name) && !(await has(store, recordFile(name, tile)));

  async function writeLayer(name: LayerName, labelled: LabelledTile): Promise<void> {
    const { tile, field } = labelled;
    const { owned, closed } = tile;
    const layer = buffers.take('layer', layerOf(job, small, name).type, countOf(owned.dims));
    if (name === 'flat' || name === 'values')
      copyOverlap(name === 'flat' ? (labelled.flat as Samples) : field.values, closed, layer, owned);
    else {
      const numbers = labelled[name] as Int32Array;
      forEachRow(owned, closed, owned, (from, to, length) => {
        for (let i = 0; i < length; i++) layer[to + i] = numbers[from + i] + 1;
      });
    }
    await store.write(recordFile(name, tile), [bytesOf(layer)]);
  }

  async function take(labelled: LabelledTile): Promise<void> {
    const { tile, source, field, basins } = labelled;
    for (const name of LAYERS) if (await isWanted(name, tile)) await writeLayer(name, labelled);
    const [box, classes] = [tile.closed, disown(tile, labelled.classes)];
    const sizes = countRegions(classes, small.rooted.top.length, buffers);
    if (await isWanted('arc-sums', tile)) {
      const samples = { values: field.values, labels: classes, box };
      await save(store, recordFile('arc-sums', tile), sumCounted(plan.grid, samples, sizes, buffers));
    }
    if (await isWanted('feature-sums', tile)) {
      const samples = { values: source.values, labels: basins ? disown(tile, basins) : classes, box };
      const counts = basins ? countRegions(basins, anchors.length, buffers) : sizes;
      await save(store, recordFile('feature-sums', tile), sumCounted(plan.grid, samples, counts, buffers, anchors));
    }
    if (await isWanted('sizes', tile)) await save(store, recordFile('sizes', tile), sizes);
  }

  const isDone = async (tile: Group): Promise<boolean> =>
    !(await Promise.all(wanted.map((name) => isWanted(name, tile)))).includes(true);
  return { needsFlat: wanted.includes('flat'), isDone, take };
}
