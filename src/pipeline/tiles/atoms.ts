// From a tile's own labels to atoms of the small tree. Each pass takes plain data and a range of its items, so
// workers can share it out.
import { type Box, type FieldValues, namesMissing, type Vec3 } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { inShortRuns } from '../../field/short-runs.ts';
import { fillValuesAt, forEachChunk } from '../../field/values.ts';
import { type Descent, descend, followMarks, type Places } from './descent.ts';
import { isAbove, keyOf, NONE } from './rooted.ts';
import { idInBox } from './tiling.ts';

export interface TileArcs {
  field: FieldValues;
  /** Where the tile lies in the whole grid. */
  closed: Box;
  whole: Vec3;
  descent: Descent;
  /** For each of the tile's own arcs. Until they are placed, `arc` holds their marks. */
  arcs: Places;
  /** For each, the key above which all that hangs there is on its arc. Nothing is, where that vertex is missing. */
  sureKeys: Float64Array;
}

/** The samples, which get the value of the vertex where they hang on the small tree, or `background` if it is missing. */
export interface Flattening {
  flat: Samples;
  background: number | bigint;
}

function placeArcs(asked: TileArcs & { marks: Places; vertex: Int32Array }, start: number, end: number): void {
  const { field, closed, whole, descent, arcs, sureKeys, marks, vertex } = asked;
  fillValuesAt(field, vertex.subarray(start, end), arcs.value.subarray(start, end));
  inShortRuns(start, end, (from, to) => {
    for (let arc = from; arc < to; arc++) arcs.id[arc] = idInBox(closed, whole, vertex[arc]);
    followMarks(descent, marks, arcs, from, to);
    for (let arc = from; arc < to; arc++)
      sureKeys[arc] = Number.isNaN(arcs.value[arc]) ? Infinity : descent.endKey[arcs.arc[arc]];
  });
}

/** Replaces the labels by atoms. */
function placeSamples(
  asked: TileArcs & { labels: Int32Array; flattening?: Flattening },
  start: number,
  end: number,
): void {
  const { field, labels, flattening } = asked;
  const visit = (values: ArrayLike<number>, first: number): void => {
    const own = labels.subarray(first, first + values.length);
    if (flattening) flatten(asked, own, values, first, flattening);
    findAtoms(asked, own, values, first);
  };
  const { values } = field;
  if (namesMissing(field) || values instanceof BigInt64Array || values instanceof BigUint64Array)
    forEachChunk(field, visit, start, end);
  else inShortRuns(start, end, (from, to) => visit(values.subarray(from, to), from));
}

function flatten(
  tile: TileArcs,
  labels: Int32Array,
  values: ArrayLike<number>,
  first: number,
  flattening: Flattening,
): void {
  const { closed, whole, arcs } = tile;
  const { sign } = tile.descent;
  const { flat, background } = flattening;
  const asSample = typeof background === 'bigint' ? BigInt : Number;
  for (let i = 0; i < values.length; i++) {
    const level = arcs.value[labels[i]];
    const [key, own] = [keyOf(sign, level), sign * values[i]];
    if (own > key || (own === key && sign * (idInBox(closed, whole, first + i) - arcs.id[labels[i]]) > 0))
      flat[first + i] = Number.isNaN(level) ? background : asSample(level);
  }
}

/** Most samples lie within the first arc that is tried. */
function findAtoms(tile: TileArcs, labels: Int32Array, values: ArrayLike<number>, first: number): void {
  const { closed, whole, descent, sureKeys } = tile;
  const { arc, value: levels, id: levelIds } = tile.arcs;
  const { sign } = descent;
  const prunedIslands = descent.endKey.length;
  const [length] = closed.dims;
  for (let i = 0; i < values.length; ) {
    // Along a row the ids rise with the indices.
    const shift = idInBox(closed, whole, first + i) - i;
    for (const rowEnd = Math.min(values.length, i + length - ((first + i) % length)); i < rowEnd; i++) {
      const key = sign * values[i];
      const own = labels[i];
      if (key > sureKeys[own]) labels[i] = arc[own];
      else if (Number.isNaN(key)) labels[i] = NONE;
      else if (Number.isNaN(levels[own]) && isAbove(sign, key, i + shift, -Infinity, levelIds[own]))
        labels[i] = prunedIslands;
      else labels[i] = descend(descent, arc[own], key, i + shift);
    }
  }
}

function addOne(numbers: Int32Array, from: number, layer: Samples, to: number, length: number): void {
  for (let i = 0; i < length; i++) layer[to + i] = numbers[from + i] + 1;
}

/** Copies rows of the box that a tile owns to a layer, which has 1 more than each number. */
function fillLayer(
  asked: { numbers: Int32Array; layer: Samples; owned: Box; closed: Box },
  start: number,
  end: number,
): void {
  const { numbers, layer } = asked;
  const [[length, rows], [nx, ny]] = [asked.owned.dims, asked.closed.dims];
  for (let row = start; row < end; row++)
    addOne(numbers, nx * ((row % rows) + ny * Math.floor(row / rows)), layer, length * row, length);
}

const ATOM_PASSES = { placeArcs, placeSamples, fillLayer };

export type AtomPasses = typeof ATOM_PASSES;

export interface AtomChore<Name extends keyof AtomPasses = keyof AtomPasses> {
  name: Name;
  asked: Parameters<AtomPasses[Name]>[0];
}

/** What a worker is asked. */
export const atoms = ({ name, asked, start, end }: AtomChore & { start: number; end: number }): void =>
  ATOM_PASSES[name](asked as never, start, end);
