// The small tree with the tallies of all tiles, and what follows from them at any simplification. Plain data in.

import { type OutputKind, tableContent, treeContent } from '../../export/outputs.ts';
import { featureTable } from '../../export/tables.ts';
import type { Parts } from '../../io/writers/parts.ts';
import type { Table } from '../../io/writers/table.ts';
import type { VolumeKind } from '../../io/writers/zarr.ts';
import { finishFeatures } from '../../tree/measure/features.ts';
import { addSums, emptySums, finishSums, type Measures } from '../../tree/measure/sums.ts';
import { countBelow } from '../../tree/nodes.ts';
import { joinBasins } from '../../tree/segment/basins.ts';
import { coreExtrema, featurePeaks } from '../../tree/segment/features.ts';
import { leafMask, simplifiedLabels } from '../../tree/segment/labels.ts';
import { type Ranking, rankBranches } from '../../tree/simplify/ranking.ts';
import { simplify } from '../../tree/simplify/simplify.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Simplification } from '../steps/simplify.ts';
import { once } from '../steps/step.ts';
import { type Job, needed, tilesIn } from './job.ts';
import { anchorsOf, type RecordName, recordFile, type TallyName } from './records.ts';
import { type SmallTree, verticesOfSmall } from './small-tree.ts';
import { addTallies, sumByFeature, type Tally } from './tallies.ts';
import type { Forest } from './watershed.ts';

export interface Tallied extends SmallTree {
  ranking: Ranking;
  /** The samples on each of the tree's arcs. */
  sizes: Float64Array;
  tallies: Partial<Record<TallyName, Tally>> & { sizes: Tally };
}

export async function gather(job: Job, small: SmallTree, records: RecordName[]): Promise<Tallied> {
  const { nodes, tree, rooted } = small;
  async function* each(name: TallyName): AsyncGenerator<Tally> {
    for (const tile of tilesIn(job)) yield needed<Tally>(job, recordFile(name, tile), 'part 0');
  }
  const total = async (name: TallyName, count: number): Promise<Tally | undefined> =>
    records.includes(name) ? addTallies(each(name), count) : undefined;
  const classes = rooted.top.length;
  const tallies = {
    sizes: await addTallies(each('sizes'), classes),
    'arc-sums': await total('arc-sums', classes),
    'feature-sums': await total('feature-sums', anchorsOf(small).length),
  };
  const sizes = tallies.sizes.size.slice(0, -1);
  sizes[tree.labels[rooted.top[classes - 1]]] += tallies.sizes.size[classes - 1];
  return { ...small, ranking: rankBranches(nodes, tree), sizes, tallies };
}

/** The forest's edges, as `joinBasins` takes them. */
export const passesOf = ({ ends }: Forest): { from: Int32Array; to: Int32Array } => ({
  from: ends.filter((_, i) => i % 2 === 0),
  to: ends.filter((_, i) => i % 2 === 1),
});

/** One tree at one simplification. */
export interface TiledResult {
  simplified: Simplified;
  /** Each class's arc. */
  arcs(): Int32Array;
  /** Each class's number in the mask, or with basins each basin's. */
  numbers(): Int32Array;
  measureArcs(): Measures;
  features(): Table;
}

export function resultAt(tallied: Tallied, { threshold, minSize }: Simplification): TiledResult {
  const { grid, ids, tree, rooted, forest, ranking, tallies } = tallied;
  const simplified = simplify(ranking, threshold, minSize > 0 ? { samples: minSize, sizes: tallied.sizes } : undefined);
  // A class goes wherever the node at its top goes.
  const byClass = (byNode: Int32Array): Int32Array => rooted.top.map((node) => byNode[node]);
  const arcs = once(() => byClass(simplifiedLabels(tree, simplified)));
  const peaks = once(() => Float64Array.from(featurePeaks(simplified), (node) => ids[node]));
  const numbers = once(() => {
    if (!forest) return byClass(leafMask(tree, simplified));
    const owners = new Int32Array(forest.ids.length).fill(-1);
    for (const [row, peak] of peaks().entries()) {
      const seed = countBelow(forest.ids, peak);
      if (forest.ids[seed] === peak) owners[seed] = row;
    }
    return joinBasins(passesOf(forest), owners).map((row) => row + 1);
  });
  return {
    simplified,
    arcs,
    numbers,
    measureArcs() {
      const sums = emptySums(simplified.arcDown.length);
      addSums(sums, (tallies['arc-sums'] as Required<Tally>).sums, arcs());
      return finishSums(sums);
    },
    features() {
      const tally = tallies['feature-sums'] as Required<Tally>;
      const sums = sumByFeature(grid, tally, anchorsOf(tallied), numbers(), peaks());
      const extrema = forest ? undefined : coreExtrema(ranking, simplified);
      return featureTable(verticesOfSmall(tallied), simplified, finishFeatures(grid, peaks(), sums), extrema);
    },
  };
}

/** A table's bytes, in the format of its name's extension. */
export function tableOf(
  tallied: Tallied,
  result: TiledResult,
  output: Exclude<OutputKind, VolumeKind>,
  name: string,
): Parts {
  if (output === 'features') return tableContent(name, result.features());
  return treeContent(output, name, verticesOfSmall(tallied), result.simplified, result.measureArcs);
}

/** The same tree with the grid's own ids for its vertices, which must fit in 32 bits. */
export function withIds<Own extends Pick<Simplified, 'nodeVertex' | 'branches'>>(tree: Own, ids: Float64Array): Own {
  const idsOf = (nodes: Int32Array): Int32Array => nodes.map((node) => ids[node]);
  const { nodeVertex, branches } = tree;
  return {
    ...tree,
    nodeVertex: idsOf(nodeVertex),
    branches: { ...branches, leaf: idsOf(branches.leaf), saddle: idsOf(branches.saddle) },
  };
}
