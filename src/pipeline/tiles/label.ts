// The way down: each summary's vertices are placed by its parent's, and at last each tile's samples.
import { type Grid, valueAt } from '../../field/field.ts';
import { bytesOf, type Samples, sampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { fillCutOff } from '../../tree/simplify/flatten.ts';
import { placeSamples } from './atoms.ts';
import { buildTile } from './build-tiles.ts';
import { type Descent, descentOf, followMarks, type Places } from './descent.ts';
import { type Link, labelsFile, linkFile, type TileLabels } from './groups.ts';
import { needed, type TileJob, type TileRange } from './job.ts';
import { NONE } from './rooted.ts';
import { readTile } from './samples.ts';
import { backgroundOf, type SmallTree } from './small-tree.ts';
import { type Group, isTile } from './tiling.ts';

/** A tile's closed box, until the next tile is labelled. */
export interface LabelledTile {
  tile: Group;
  source: Grid;
  field: Grid;
  /** Each sample's atom among the arcs, and the seed of the small tree's forest that it drains to. NONE if it has none. */
  arcs: Int32Array;
  basins?: Int32Array;
  /** The samples, with all that hangs on the small tree at the value of the vertex where it does. */
  flat?: Samples;
}

/** What is done with the labels. */
export interface Consumer {
  needsFlat: boolean;
  isDone(tile: Group): Promise<boolean>;
  take(labelled: LabelledTile): Promise<void>;
  /** Shown each tile before it is taken. */
  onTile?(labelled: LabelledTile): void;
}

interface Placed extends Places {
  /** For each seed of the summary's forest. */
  basin?: Int32Array;
}

type Sample = number | bigint;

export async function label(job: TileJob, small: SmallTree, consumer: Consumer, range?: TileRange): Promise<void> {
  const { arena, meter, top } = job;
  const [first, end] = range ?? [0, top.count];
  const { nodes, ids, rooted, forest } = small;
  const descent = descentOf(rooted, ids);
  const background = consumer.needsFlat ? backgroundOf(job, small) : undefined;

  async function place(group: Group, parent: Placed): Promise<Placed> {
    const { mark, value, id, owner } = await needed<Link>(job, linkFile(group));
    const placed = { arc: mark, value, id };
    followMarks(job.kernel, descent, parent, placed);
    return { ...placed, basin: owner && lookUp(owner, parent.basin as Int32Array) };
  }

  async function visit(group: Group, placed: Placed): Promise<void> {
    if (isTile(group)) {
      const isDone = await consumer.isDone(group);
      if (!isDone) {
        const labelled = await labelTile(job, group, placed, descent, background);
        consumer.onTile?.(labelled);
        await consumer.take(labelled);
      }
      meter[isDone ? 'skip' : 'advance']('labelling', countOf(group.owned.dims));
    }
    for (const child of group.children)
      if (child.first < end && child.first + child.count > first)
        await arena.scope(async () => visit(child, await place(child, placed)));
  }

  const value = Float64Array.from(ids, (_, node) => valueAt(nodes, node));
  const basin = forest && Int32Array.from(forest.ids.keys());
  await arena.scope(() => visit(top, { arc: rooted.labels, value, id: ids, basin }));
}

/** Replaces each number by its entry in a table; NONE stays. */
function lookUp(numbers: Int32Array, table: Int32Array): Int32Array {
  for (let i = 0; i < numbers.length; i++) if (numbers[i] !== NONE) numbers[i] = table[numbers[i]];
  return numbers;
}

/** Flattens too if it is given the `background`, which a missing saddle counts as. */
async function labelTile(
  job: TileJob,
  tile: Group,
  marks: Placed,
  descent: Descent,
  background?: Sample,
): Promise<LabelledTile> {
  const [stored, { source, field }] = await Promise.all([
    job.sparesStore ? undefined : needed<TileLabels>(job, labelsFile(tile)),
    readTile(job, tile),
  ]);
  const own: TileLabels = stored ?? (await buildTile(job, tile, field));
  const [{ labels, owner }, { values }] = [own, field];
  const flattening =
    background === undefined ? undefined : { flat: job.arena.take(sampleType(values), labels.length), background };
  if (flattening) bytesOf(flattening.flat).set(bytesOf(values));
  placeSamples(job, own, { tile, field, descent, marks, flattening });
  if (flattening) fillCutOff(field, flattening.flat);
  const basins = owner && lookUp(owner, marks.basin as Int32Array);
  return { tile, source, field, arcs: labels, basins, flat: flattening?.flat };
}
