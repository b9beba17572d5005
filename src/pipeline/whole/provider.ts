// The provider for a field that is held whole: its atoms are arrays of labels, and a tally is a pass over them.

import type { Basins, Engine } from '../../engine/types.ts';
import { checkChannel, noSuchChannel, prefixOf } from '../../features/channels.ts';
import type { Field, Grid } from '../../field/field.ts';
import { isShared } from '../../field/samples.ts';
import { summarise } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import { verticesOf } from '../../field/vertices.ts';
import { inOneRun } from '../../io/writers/runs.ts';
import { countLabels } from '../../tree/measure/sizes.ts';
import { findBasins } from '../../tree/segment/basins.ts';
import { paint } from '../../tree/segment/labels.ts';
import { flatten } from '../../tree/simplify/flatten.ts';
import { lowerByLabel, rankFromLowest } from '../../tree/simplify/islands.ts';
import { type Ranking, rankBranches } from '../../tree/simplify/ranking.ts';
import type { Atoms, Provider } from '../provider.ts';
import { type Context, once } from '../steps/step.ts';
import { type Products, rebuiltWhole } from './build.ts';
import type { PASSES } from './passes.ts';

/** Lends an engine for as long as `use` runs. */
export type EngineLender = <T>(use: (context: Context) => Promise<T>) => Promise<T>;

/** Where they have been found already: the tree's ranking and sizes, and the basins of all its leaves. */
interface Known {
  ranking?: Ranking;
  sizes?: Float64Array;
  basins?: Basins;
  /** The field that `--measure` means by a name. It is asked for each table. */
  channel?(name: string): Field | undefined | Promise<Field | undefined>;
  /** An engine that stays open for as long as the provider is used. Its workers then measure, side by side. */
  pool?: Engine;
}

const RUN = 2 ** 16;
/** A pass is worth a worker from so many samples on, unless its regions are so many that posting their sums takes as long. */
const [LEAST_SAMPLES, LEAST_FOR_REGION] = [2 ** 21, 64];

const isWorthWorker = (labels: Int32Array, regions: number): boolean =>
  isShared(labels) && labels.length >= Math.max(LEAST_SAMPLES, LEAST_FOR_REGION * regions);

/** The samples on each arc, if workers are worth it. Counts do not round, so each can take a part. */
export function countOnPool(
  { labels, arcDown: { length: count } }: Tree,
  pool: Engine,
): Promise<Float64Array> | undefined {
  if (!isWorthWorker(labels, count)) return undefined;
  const length = Math.ceil(labels.length / pool.threads);
  const parts = Array.from({ length: pool.threads }, (_, i) => labels.subarray(i * length, (i + 1) * length));
  const counted = parts.map((part) => pool.chore('sizes', { labels: part, count }) as Promise<Float64Array>);
  return Promise.all(counted).then((all) => all.reduce((sum, part) => sum.map((size, arc) => size + part[arc])));
}

type Passes = typeof PASSES;

async function pass<Name extends Exclude<keyof Passes, 'sizes'>>(
  name: Name,
  asked: Parameters<Passes[Name]>[0],
  pool?: Engine,
): Promise<ReturnType<Passes[Name]>> {
  const { values, labels, count } = asked;
  const isWorth = isShared(values) && isWorthWorker(labels, count);
  const made = pool && isWorth ? pool.chore(name, asked) : (await import('./passes.ts')).PASSES[name](asked as never);
  return made as ReturnType<Passes[Name]>;
}

function atomsOf(products: Products, labels: Int32Array, known: Known): Atoms {
  const { reading, prepared, tree } = products;
  // The places of a mesh's vertices would have to be copied to the worker.
  const pool = prepared.field.points ? undefined : known.pool;
  return {
    labels,
    // Painted as they are written: to fill new memory with all of them would take longer than the painting.
    runs: (table) => ({
      type: 'int32',
      length: labels.length,
      whole: () => paint(table, labels),
      *runs() {
        const room = new Int32Array(Math.min(RUN, labels.length));
        for (let first = 0; first < labels.length; first += RUN) {
          const part = labels.subarray(first, first + RUN);
          yield paint(table, part, first, room.subarray(0, part.length));
        }
      },
    }),
    async tally(array, table, count, anchors, withShape) {
      const { values } = (array === 'source' ? reading : prepared).field;
      return pass('tally', { geometry: prepared.field, values, labels, table, count, anchors, withShape }, pool);
    },
    async channel(name, table, count) {
      const field = await known.channel?.(name);
      if (!field) throw noSuchChannel(reading.field, name);
      checkChannel(name, field, reading.field);
      const { values, missingValues } = field;
      const statistics = await pass('statistics', { values, missingValues, labels, table, count }, pool);
      return { prefix: prefixOf(name, field), statistics };
    },
    async borders(wanted, table, count) {
      const { passSign } = await import('../../tree/measure/borders.ts');
      const request = wanted === 'surfaces' ? { surfaces: true } : { contacts: passSign(tree.kind) };
      const grid = prepared.field as Grid;
      return pass('borders', { grid, values: grid.values, labels, table, count, request }, pool);
    },
  };
}

function rank({ settings, prepared: { field }, tree }: Products): Ranking {
  const ranking = rankBranches(field, tree);
  if (settings.islandsFrom !== 'lowest') return ranking;
  const least = new Float64Array(tree.arcDown.length).fill(Infinity);
  return rankFromLowest(ranking, lowerByLabel(least, tree.labels, field.values, tree.kind === 'join' ? -1 : 1));
}

export function wholeProvider(products: Products, withEngine: EngineLender, known: Known = {}): Provider {
  const { reading, prepared, tree } = products;
  const { field } = prepared;
  return {
    vertices: verticesOf(field),
    sourceHeader: reading.field.kind === 'grid' ? reading.field.header : undefined,
    tree,
    ranking: once(() => known.ranking ?? rank(products)),
    sizes: once(() => known.sizes ?? countLabels(tree)),
    missing: () => summarise(field).missing,
    arcs: atomsOf(products, tree.labels, known),
    labels: inOneRun(tree.labels),
    async basins(leaves) {
      const { labels, ...watershed } =
        known.basins ??
        (await withEngine(({ engine, ...watch }) =>
          findBasins(engine, field, tree, leaves, { ...watch, inPlace: true }),
        ));
      return { ...watershed, ...atomsOf(products, labels, known) };
    },
    values: inOneRun(field.values),
    async flatten(simplified) {
      // Flattening needs each pruned arc, and the engine may have left some out.
      const whole = tree.presimplified?.below
        ? await withEngine((context) => rebuiltWhole(products, context))
        : products;
      return inOneRun(flatten(field, whole.tree, simplified));
    },
    checkVolume() {},
  };
}
