// The provider for a field that is taken tile by tile: its atoms are layers in the store, and a tally is a fold of
// those that the tiles have left.

import { checkOutput, isVolume, type Output } from '../../export/outputs.ts';
import { checkVolume, VOLUME_FORMATS } from '../../export/volume-formats.ts';
import { emptyTally, foldTally, type Tally } from '../../features/tally.ts';
import { InputError } from '../../field/errors.ts';
import { type Box, type GridDescription, valueAt } from '../../field/field.ts';
import { allocateSamples, type Samples, type SampleType } from '../../field/samples.ts';
import type { Skeleton } from '../../field/tree.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { SampleRuns } from '../../io/writers/runs.ts';
import { borderFolder } from '../../tree/measure/borders.ts';
import { foldStatistics, STATISTICS } from '../../tree/measure/statistics.ts';
import { countBelow } from '../../tree/nodes.ts';
import type { Watershed } from '../../tree/segment/basins.ts';
import { type AtomTable, labelsTable, paint } from '../../tree/segment/labels.ts';
import { translate } from '../../tree/segment/translate.ts';
import { hangingSaddles } from '../../tree/simplify/flatten.ts';
import type { Atoms, Provider } from '../provider.ts';
import { Arena } from './arena.ts';
import { zarrChunks } from './chunks.ts';
import type { Gathered } from './gather.ts';
import type { TileJob } from './job.ts';
import { type LayerName, layerOf } from './records.ts';
import { NONE } from './rooted.ts';
import { preparedType, RUN } from './samples.ts';
import { atomCount, backgroundOf, type SmallTree, verticesOfSmall } from './small-tree.ts';
import { readBox } from './store.ts';
import { boxesOf, runSides } from './tiling.ts';
import type { Forest } from './watershed.ts';

/** Refuses a format that cannot hold the field, or cannot be written in parts. */
export function checkTiledOutput(grid: GridDescription, output: Output): void {
  checkOutput(output.output, output.name);
  if (!isVolume(output) || checkVolume(output.name, grid) !== '.vtu') return;
  const others = VOLUME_FORMATS.filter((format) => format !== '.vtu').join(', ');
  throw new InputError(output.name, '.vtu cannot be written block by block', `End the name in ${others}`);
}

/** The forest's seeds as vertices of the small tree, and its edges. */
export function watershedOf({ ids }: SmallTree, forest: Forest): Watershed {
  const [from, to] = [0, 1].map((end) => forest.ends.filter((_, i) => i % 2 === end));
  return { markers: Int32Array.from(forest.ids, (id) => countBelow(ids, id)), passes: { from, to } };
}

/** Makes the samples of a box from those of some layers. */
type Mix = (read: (name: LayerName) => Promise<Samples>, arena: Arena) => Promise<Samples>;

function layerRuns(job: TileJob, small: SmallTree, type: SampleType, mix: Mix): SampleRuns {
  const { dims } = small.grid;
  /** Gives any box, in an array that the next call writes over. */
  function boxReader(): (box: Box) => Promise<Samples> {
    const arena = new Arena(16 * RUN);
    return (box) =>
      mix(async (name) => {
        job.signal?.throwIfAborted();
        const layer = layerOf(job, small, name);
        const samples = arena.take(layer.type, countOf(box.dims));
        await readBox(job.store, layer, box, samples, arena);
        return samples;
      }, arena.reset());
  }
  return {
    type,
    length: countOf(dims),
    async *runs() {
      const read = boxReader();
      for (const box of boxesOf(dims, runSides(dims, RUN))) {
        yield read(box);
        job.meter.advance('writing', countOf(box.dims));
      }
    },
    zarrChunks: (range, layout) => zarrChunks(job, boxReader(), range, layout),
  };
}

function flatRuns(job: TileJob, small: SmallTree, simplified: Skeleton): SampleRuns {
  const { nodes, tree } = small;
  // By the numbers in the layer of arcs, which are 1 more than the atoms.
  const isPruned = new Uint8Array(atomCount(small) + 1);
  const levels = allocateSamples(preparedType(job), isPruned.length);
  const background = backgroundOf(job, small);
  for (const [arc, saddle] of hangingSaddles(tree, simplified).entries()) {
    if (saddle === NONE) continue;
    isPruned[arc + 1] = 1;
    levels[arc + 1] = Number.isNaN(valueAt(nodes, saddle)) ? background : nodes.values[saddle];
  }
  return layerRuns(job, small, preparedType(job), async (read) => {
    const [flat, arcs] = [await read('flat'), (await read('arcs')) as Int32Array];
    for (let i = 0; i < flat.length; i++) if (isPruned[arcs[i]]) flat[i] = levels[arcs[i]];
    return flat;
  });
}

/** Without the job, whose store has the layers, it gives tables and no volumes. */
export function tiledProvider(gathered: Gathered, stored?: TileJob): Provider {
  const { grid, tree, rooted, forest, ranking, sizes, missing, tallies, channels, borders } = gathered;
  const notKept = (what: string): InputError =>
    new InputError(grid.name, `it was taken block by block without ${what}`, 'Ask for that from the start');
  function job(): TileJob {
    if (stored) return stored;
    const cause = 'it is too large for its volumes to be held here';
    throw new InputError(grid.name, cause, 'Run the command that the Export menu shows');
  }

  function atomsOf(layer: LayerName, byAtom: (table: AtomTable) => Int32Array): Atoms {
    return {
      runs(table) {
        const numbers = byAtom(table);
        const shifted = new Int32Array(numbers.length + 1).fill(table.unlabelled);
        shifted.set(numbers, 1);
        const byNumber = labelsTable(shifted);
        return layerRuns(job(), gathered, 'int32', async (read, arena) => {
          const atoms = (await read(layer)) as Int32Array;
          return translate(atoms, byNumber, arena.take('int32', atoms.length));
        });
      },
      async tally(array, table, count, anchors, withShape) {
        const tally = tallies[array] as Tally;
        if (withShape && !tally.plainMoments) throw notKept('--shape');
        return foldTally(grid, tally, byAtom(table), emptyTally(count, anchors));
      },
      async channel(name, table, count) {
        const channel = channels.find((each) => each.name === name);
        if (!channel) throw notKept(`--measure ${name}`);
        const statistics = foldStatistics(channel.statistics, byAtom(table), new Float64Array(STATISTICS * count));
        return { prefix: channel.prefix, statistics };
      },
      async borders(wanted, table, count) {
        if (!borders) throw notKept(wanted === 'surfaces' ? '--shape' : '--contacts');
        const folder = borderFolder(count);
        folder.add(borders, byAtom(table));
        return folder.borders();
      },
    };
  }

  return {
    vertices: verticesOfSmall(gathered),
    tree,
    ranking: () => ranking,
    sizes: () => sizes,
    missing: () => missing,
    // An atom goes wherever the node at its top goes. The last has no node, and is background.
    arcs: atomsOf('arcs', (table) => {
      const byNode = paint(table, tree.labels);
      return new Int32Array(atomCount(gathered)).map((_, atom) => byNode[rooted.top[atom]] ?? table.unlabelled);
    }),
    basins: async () => ({
      ...watershedOf(gathered, forest as Forest),
      ...atomsOf('basins', ({ byLabel }) => byLabel),
    }),
    values: stored ? layerRuns(stored, gathered, preparedType(stored), (read) => read('values')) : undefined,
    flatten: async (simplified) => flatRuns(job(), gathered, simplified),
    checkVolume: (name) => checkTiledOutput(job().plan.grid, { output: 'mask', name }),
  };
}
