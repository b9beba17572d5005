/** In the session worker: a field that is too large to hold. Its tree and tables are of every sample. */

import type { Basins } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import { histogram } from '../../field/histogram.ts';
import { summarise } from '../../field/summary.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { type OpenGrid, openGrid } from '../../io/read.ts';
import { fingerprint } from '../../pipeline/fingerprint.ts';
import type { RunContext } from '../../pipeline/run.ts';
import { type Settings, settingsFor } from '../../pipeline/settings.ts';
import { layOut, mostBranches } from '../../pipeline/tiles/budget.ts';
import type { Gathered } from '../../pipeline/tiles/gather.ts';
import { SmallCopy } from '../../pipeline/tiles/picture.ts';
import { watershedOf } from '../../pipeline/tiles/provider.ts';
import type { Tiled } from '../../pipeline/tiles/stages.ts';
import { blobStore } from '../../pipeline/tiles/store.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import { shared } from '../../workers/transfer.ts';
import { branchPairs } from './features.ts';
import { sourcesOf } from './read.ts';
import { type Computed, type Dataset, type GivenFile, MOST_TILED_SAMPLES } from './types.ts';

export { tiledProvider } from '../../pipeline/tiles/provider.ts';

export interface Tiling extends Pick<RunContext, 'reader' | 'forTiles'> {
  /** What the page shows, if it came to tiles. `before` is the same input as it was read before. */
  describe(tiled: Tiled, before?: Dataset): Computed;
}

/** `settings.keep` are the most branches to keep. */
export async function tilingFor(
  settings: Settings,
  files: GivenFile[],
  threads: number,
  signal: AbortSignal,
): Promise<Tiling> {
  const { sources, findSidecar } = sourcesOf(files, signal);
  const reader = await openGrid(sources, { ...settingsFor(settings, 'read'), signal, findSidecar });
  let copy: SmallCopy;
  const forTiles: Tiling['forTiles'] = async ({ grid: { name, dims }, likelyType }) => {
    if (countOf(dims) > MOST_TILED_SAMPLES) {
      const cause = `its ${dims.join('x')} samples are more than the page can number`;
      const wayOut = 'The command "treeline tree" takes a grid of any size. Here, use --crop or --downsample';
      throw new InputError(name, cause, wayOut, { kind: 'shrink', dims, factor: 2, isBeyondBlocks: true });
    }
    const room = mostBranches(layOut(name, dims, likelyType, [0, 0, 0], settings, threads));
    return {
      ...{ fingerprint: '', store: blobStore(), sparesStore: true },
      settings: { ...settings, keep: Math.min(settings.keep ?? Infinity, Math.ceil(room / 4)) },
      outputs: (['arcs', 'features'] as const).map((output) => ({ output, name: `${output}.csv` })),
      onStart(job) {
        copy = new SmallCopy(job);
      },
      onTile: (labelled) => copy.take(labelled),
    };
  };
  return {
    reader,
    forTiles,
    describe: (tiled, before) => describe(tiled, copy, before ?? datasetOf(reader as OpenGrid, copy)),
  };
}

function describe({ gathered, run }: Tiled, copy: SmallCopy, dataset: Dataset): Computed {
  const { grid, tree, rooted, sizes } = gathered;
  const smoothed = { ...copy.source, values: copy.values, missingValues: grid.missingValues };
  const field = { ...smoothed, floor: grid.floor, ceiling: grid.ceiling };
  const [lowest, highest] = tree.presimplified.range;
  const ranking = withIds(gathered);
  // The last two atoms are no arcs: the root's own vertex, and the islands that were pruned.
  const [labels, root] = [copy.arcs, rooted.top.length - 1];
  for (let i = 0; i < labels.length; i++)
    if (labels[i] >= root) labels[i] = labels[i] > root ? -1 : tree.labels[rooted.top[root]];
  return {
    dataset,
    prepared: {
      field,
      smoothed,
      limits: { floor: grid.floor, ceiling: grid.ceiling },
      summary: { ...summarise(field), lowest, highest },
      histogram: histogram(smoothed),
    },
    analysis: {
      tree: { ...tree, nodeVertex: ranking.nodeVertex, labels },
      ...shared({ ranking, sizes, pairs: branchPairs(ranking) }),
      tiled: gathered,
    },
    basins: basinsOf(gathered, copy),
    run,
  };
}

const datasetOf = ({ format, choices, axes, notes, notesOnSamples }: OpenGrid, { source }: SmallCopy): Dataset => ({
  field: source,
  summary: summarise(source),
  fingerprint: fingerprint(source),
  ...{ format, choices, axes },
  notes: [...notes, ...notesOnSamples()],
});

/** The ranking with the grid's own ids for its vertices. */
function withIds({ ranking, ids }: Gathered): Ranking {
  const idsOf = (nodes: Int32Array): Int32Array => nodes.map((node) => ids[node]);
  const { nodeVertex, branches, islands } = ranking;
  return {
    ...ranking,
    nodeVertex: idsOf(nodeVertex),
    branches: { ...branches, leaf: idsOf(branches.leaf), saddle: idsOf(branches.saddle) },
    islands: islands && { ...islands, eldest: idsOf(islands.eldest) },
  };
}

function basinsOf(gathered: Gathered, { basins }: SmallCopy): Basins | undefined {
  const { forest } = gathered;
  if (!forest || !basins) return undefined;
  const passes = { vertex: new Int32Array(), neighbour: new Int32Array(), ...watershedOf(gathered, forest).passes };
  return { markers: Int32Array.from(forest.ids), labels: basins, passes };
}
