// The way down: each summary's vertices are placed by its parent's, and at last each tile's samples.
import { type Grid, valueAt } from '../../field/field.ts';
import { bytesOf, type Samples, sampleType } from '../../field/samples.ts';
import { fillValues, fillValuesAt } from '../../field/values.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { fillCutOff } from '../../tree/simplify/flatten.ts';
import { buildTile, type Link, labelsFile, linkFile, type TileLabels } from './build.ts';
import { Descent, type Places, roomForPlaces } from './descent.ts';
import { needed, type TileJob, type TileRange } from './job.ts';
import { isAbove, keyOf, NONE } from './rooted.ts';
import { readTile } from './samples.ts';
import { backgroundOf, type SmallTree } from './small-tree.ts';
import type { Hanging } from './summary.ts';
import { type Group, isTile, numberBox } from './tiling.ts';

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

const CHUNK = 2 ** 14;

export async function label(job: TileJob, small: SmallTree, consumer: Consumer, range?: TileRange): Promise<void> {
  const { arena, meter, top } = job;
  const [first, end] = range ?? [0, top.count];
  const { nodes, ids, rooted, forest } = small;
  const descent = new Descent(rooted, ids);
  const background = consumer.needsFlat ? backgroundOf(job, small) : undefined;

  async function place(group: Group, parent: Placed): Promise<Placed> {
    const { mark, value, id, owner } = await needed<Link>(job, linkFile(group));
    const placed = { arc: mark, value, id };
    for (let i = 0; i < mark.length; i++) descent.follow(parent, mark[i], value[i], id[i], placed, i);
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
  const { plan, arena } = job;
  const { source, field } = await readTile(job, tile);
  const { labels, mark, vertex, owner }: TileLabels = job.sparesStore
    ? await buildTile(job, tile, field)
    : await needed(job, labelsFile(tile));
  const idOf = numberBox(tile.closed, plan.grid.dims);
  const arcs = roomForPlaces(mark.length, arena);
  placeArcs(field, { mark, vertex }, marks, descent, idOf, arcs);
  const sureKeys = arena.take('float64', mark.length);
  fillSureKeys(arcs, descent, sureKeys);

  const flat = background === undefined ? undefined : arena.take(sampleType(field.values), labels.length);
  if (flat) bytesOf(flat).set(bytesOf(field.values));
  const asSample = typeof background === 'bigint' ? BigInt : Number;
  const { sign } = descent;
  const room = arena.take('float64', CHUNK);
  for (let first = 0; first < labels.length; first += CHUNK) {
    const values = room.subarray(0, labels.length - first);
    fillValues(field, first, values);
    for (let i = 0, v = first; flat && i < values.length; i++, v++) {
      const level = arcs.value[labels[v]];
      const [key, own] = [keyOf(sign, level), sign * values[i]];
      if (own > key || (own === key && sign * (idOf(v) - arcs.id[labels[v]]) > 0))
        flat[v] = Number.isNaN(level) ? (background as Sample) : asSample(level);
    }
    findAtoms(labels, first, values, arcs, sureKeys, descent, idOf);
  }
  if (flat) fillCutOff(field, flat);
  const basins = owner && lookUp(owner, marks.basin as Int32Array);
  return { tile, source, field, arcs: labels, basins, flat };
}

function placeArcs(
  field: Grid,
  { mark, vertex }: Hanging,
  marks: Places,
  descent: Descent,
  idOf: (vertex: number) => number,
  into: Places,
): void {
  fillValuesAt(field, vertex, into.value);
  for (let arc = 0; arc < mark.length; arc++)
    descent.follow(marks, mark[arc], into.value[arc], idOf(vertex[arc]), into, arc);
}

/** For each place, the key above which all that hangs there is on its arc. Nothing is, where that vertex is missing. */
function fillSureKeys({ arc, value }: Places, { endKey }: Descent, keys: Float64Array): void {
  for (let i = 0; i < keys.length; i++) keys[i] = Number.isNaN(value[i]) ? Infinity : endKey[arc[i]];
}

/** Gives the samples from `from` on their atoms, up to the first that needs a search, whose index it returns. */
function takeSure(
  labels: Int32Array,
  values: Float64Array,
  from: number,
  sign: number,
  sureKeys: Float64Array,
  arcs: Int32Array,
): number {
  for (let i = from; i < values.length; i++) {
    const key = sign * values[i];
    if (key > sureKeys[labels[i]]) labels[i] = arcs[labels[i]];
    else if (Number.isNaN(key)) labels[i] = NONE;
    else return i;
  }
  return values.length;
}

/** Replaces a tile's own labels, from vertex `first` on, by atoms. Nearly all samples lie within the first arc that is tried. */
function findAtoms(
  labels: Int32Array,
  first: number,
  values: Float64Array,
  { arc, value: levels, id: levelIds }: Places,
  sureKeys: Float64Array,
  descent: Descent,
  idOf: (vertex: number) => number,
): void {
  const { sign } = descent;
  const prunedIslands = descent.endKey.length;
  const part = labels.subarray(first);
  for (let i = 0; ; i++) {
    i = takeSure(part, values, i, sign, sureKeys, arc);
    if (i === values.length) return;
    const key = sign * values[i];
    const own = part[i];
    const id = idOf(first + i);
    const isOnPruned = Number.isNaN(levels[own]) && isAbove(sign, key, id, -Infinity, levelIds[own]);
    part[i] = isOnPruned ? prunedIslands : descent.from(arc[own], key, id);
  }
}
