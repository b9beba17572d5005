// From a tile's own labels to atoms of the small tree, a chunk at a time. src/pipeline/tiles/atoms.ts fills and reads the arrays.
import { Bytes, Ints, none, Vector } from '../runtime/vector';
import { array } from '../tree/memory';
import { widen } from '../tree/widen';
import { descend, endKey, followMarks, placeArc, placeId, placeValue, smallArcs } from './descent';
import { idOf, nx } from './ids';
import { isAbove, isMissing, NONE, sign } from './order';

/** For each of the tile's own arcs: at first the vertex where it hangs, and then the atom to try for its samples. */
export let likelyAtom = none<Ints>();
export let chunkLabels = none<Ints>();
export let chunkValues = none<Vector<f64>>();
export let chunkSamples = none<Bytes>();

/** Call after `reserveDescent`, with a place for each of the tile's own arcs. */
export function reserveAtoms(arcs: i32, chunk: i32): void {
  likelyAtom = array<i32>(arcs);
  chunkLabels = array<i32>(chunk);
  chunkValues = array<f64>(chunk + 4);
  chunkSamples = array<u8>(4 * (chunk + 4));
}

export function placeArcs(from: i32, to: i32): void {
  for (let arc = from; arc < to; arc++) placeId[arc] = inline.always(idOf(likelyAtom[arc]));
  followMarks(from, to);
  for (let arc = from; arc < to; arc++) likelyAtom[arc] = isMissing(placeValue[arc]) ? smallArcs : placeArc[arc];
}

export function widenChunk(type: i32, count: i32): void {
  widen(type, chunkSamples.address(0), chunkValues, count);
}

/** The last atom has the islands that were pruned. */
function atomOf(own: i32, key: f64, id: f64): i32 {
  if (isMissing(key)) return NONE;
  if (isMissing(placeValue[own]) && isAbove(key, id, -Infinity, placeId[own])) return smallArcs;
  return inline.always(descend(placeArc[own], key, id));
}

/** Along a row the ids rise with the indices, from `shift` more than those. */
function findInRow(start: i32, end: i32, shift: f64): void {
  const labels = chunkLabels;
  const values = chunkValues;
  const likely = likelyAtom;
  const ends = endKey;
  const factor = sign;
  for (let i = start; i < end; i++) {
    const key = factor * values[i];
    const atom = likely[labels[i]];
    labels[i] = key > ends[atom] ? atom : inline.always(atomOf(labels[i], key, shift + i));
  }
}

/** Replaces the labels of `count` vertices from `first` on by their atoms. */
export function findAtoms(first: i32, count: i32): void {
  for (let start = 0; start < count; ) {
    const end = min(count, start + nx - ((first + start) % nx));
    findInRow(start, end, idOf(first + start) - start);
    start = end;
  }
}
