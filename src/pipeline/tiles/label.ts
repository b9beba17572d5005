// The way down: each summary's vertices are placed by its parent's, and at last each tile's samples.
import { type Grid, valueAt } from '../../field/field.ts';
import { bytesOf, type Samples, sampleType } from '../../field/samples.ts';
import { fillValues } from '../../field/values.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { fillCutOff } from '../../tree/simplify/flatten.ts';
import { buildTile, type Link, labelsFile, linkFile, type TileLabels } from './build.ts';
import { Descent, keyOf, type Places, roomForPlaces } from './descent.ts';
import { needed, type TileJob, type TileRange } from './job.ts';
import { isAbove, NONE } from './rooted.ts';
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
    findAtoms(labels, first, values, arcs, descent, idOf);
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
  for (let arc = 0; arc < mark.length; arc++) {
    const own = vertex[arc];
    descent.follow(marks, mark[arc], valueAt(field, own), idOf(own), into, arc);
  }
}

/** Replaces a tile's own labels by atoms. Most samples lie well within the first arc that they are tried on. */
function findAtoms(
  labels: Int32Array,
  first: number,
  values: Float64Array,
  places: Places,
  descent: Descent,
  idOf: (vertex: number) => number,
): void {
  const { sign, endKey } = descent;
  const { arc: starts, value: levels, id: levelIds } = places;
  const prunedIslands = endKey.length;
  for (let i = 0, vertex = first; i < values.length; i++, vertex++) {
    const key = sign * values[i];
    const own = labels[vertex];
    const start = starts[own];
    if (Number.isNaN(key)) labels[vertex] = NONE;
    else if (Number.isNaN(levels[own]) && isAbove(sign, key, idOf(vertex), -Infinity, levelIds[own]))
      labels[vertex] = prunedIslands;
    else labels[vertex] = key > endKey[start] ? start : descent.from(start, key, idOf(vertex));
  }
}
