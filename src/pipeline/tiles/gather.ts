// The small tree with the counts and tallies of all tiles.
import type { MeasuredChannel } from '../../features/channels.ts';
import { emptyTally, foldTally, type Tally } from '../../features/tally.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { type Borders, borderFolder } from '../../tree/measure/borders.ts';
import { foldStatistics, STATISTICS } from '../../tree/measure/statistics.ts';
import { rankFromLowest } from '../../tree/simplify/islands.ts';
import { type Ranking, rankBranches } from '../../tree/simplify/ranking.ts';
import type { Tallied } from '../provider.ts';
import { eachTile, needed, type TileJob } from './job.ts';
import { anchorsOf, type RecordName, recordFile, TALLY_RECORDS } from './records.ts';
import { atomCount, type SmallTree } from './small-tree.ts';
import type { Counts, TileBorders, TileTally } from './tallies.ts';

/** Plain data. */
export interface Gathered extends SmallTree {
  ranking: Ranking;
  /** The samples on each of the tree's arcs. */
  sizes: Float64Array;
  missing: number;
  /** The prepared samples by arc atom; those as read by the atoms of the features' regions. */
  tallies: Partial<Record<Tallied, Tally>>;
  /** By those atoms too. Each channel has the name that `--measure` gave. */
  channels: (MeasuredChannel & { name: string })[];
  borders?: Borders;
}

export async function gather(job: TileJob, small: SmallTree, records: RecordName[]): Promise<Gathered> {
  const { grid, nodes, tree, rooted } = small;
  const { measure = [] } = job.settings;
  async function forEach<Data>(name: RecordName, add: (data: Data) => unknown): Promise<void> {
    for (const tile of eachTile(job)) await job.arena.scope(async () => add(await needed(job, recordFile(name, tile))));
  }
  const tallies: Gathered['tallies'] = {};
  const channels: Gathered['channels'] = [];
  for (const array of ['prepared', 'source'] as const) {
    if (!records.includes(TALLY_RECORDS[array])) continue;
    const anchors = array === 'source' ? anchorsOf(small) : undefined;
    const count = anchors?.length ?? atomCount(small);
    const total = emptyTally(count, anchors);
    await forEach<TileTally>(TALLY_RECORDS[array], ({ atoms, tally, channels: own = [] }) => {
      foldTally(grid, tally, atoms, total);
      for (const [i, { prefix, statistics }] of own.entries()) {
        channels[i] ??= { name: measure[i], prefix, statistics: new Float64Array(STATISTICS * count) };
        foldStatistics(statistics, atoms, channels[i].statistics);
      }
    });
    tallies[array] = total;
  }
  const folder = records.includes('borders') ? borderFolder(anchorsOf(small).length) : undefined;
  if (folder) await forEach<TileBorders>('borders', ({ atoms, borders }) => folder.add(borders, atoms));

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
  return { ...small, ranking, sizes, missing, tallies, channels, borders: folder?.borders() };
}
