// The small tree with the counts and tallies of all tiles.
import { emptyTally, foldTally, type Tally } from '../../features/tally.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { rankFromLowest } from '../../tree/simplify/islands.ts';
import { type Ranking, rankBranches } from '../../tree/simplify/ranking.ts';
import type { Tallied } from '../provider.ts';
import { needed, type TileJob, tilesIn } from './job.ts';
import { anchorsOf, type RecordName, recordFile, TALLY_RECORDS } from './records.ts';
import { atomCount, type SmallTree } from './small-tree.ts';
import type { Counts, TileTally } from './tallies.ts';

/** Plain data. */
export interface Gathered extends SmallTree {
  ranking: Ranking;
  /** The samples on each of the tree's arcs. */
  sizes: Float64Array;
  missing: number;
  /** The prepared samples by arc atom; those as read by the atoms of the features' regions. */
  tallies: Partial<Record<Tallied, Tally>>;
}

export async function gather(job: TileJob, small: SmallTree, records: RecordName[]): Promise<Gathered> {
  const { grid, nodes, tree, rooted } = small;
  async function forEach<Data>(name: RecordName, add: (data: Data) => unknown): Promise<void> {
    for (const tile of tilesIn(job)) await job.arena.scope(async () => add(await needed(job, recordFile(name, tile))));
  }
  const tallies: Gathered['tallies'] = {};
  for (const array of ['prepared', 'source'] as const) {
    if (!records.includes(TALLY_RECORDS[array])) continue;
    const anchors = array === 'source' ? anchorsOf(small) : undefined;
    const total = emptyTally(anchors?.length ?? atomCount(small), anchors);
    await forEach<TileTally>(TALLY_RECORDS[array], ({ atoms, tally }) => foldTally(grid, tally, atoms, total));
    tallies[array] = total;
  }

  const [sizes, least] = [0, Infinity].map((start) => new Float64Array(tree.arcDown.length).fill(start));
  let missing = countOf(grid.dims);
  await forEach<Counts>('sizes', (counts) => {
    for (const [row, atom] of counts.atoms.entries()) {
      missing -= counts.size[row];
      if (atom === rooted.top.length) continue;
      const arc = atom < sizes.length ? atom : tree.labels[rooted.top[atom]];
      sizes[arc] += counts.size[row];
      if (counts.least) least[arc] = Math.min(least[arc], counts.least[row]);
    }
  });
  const plain = rankBranches(nodes, tree);
  const ranking = job.settings.islandsFrom === 'lowest' ? rankFromLowest(plain, least) : plain;
  return { ...small, ranking, sizes, missing, tallies };
}
