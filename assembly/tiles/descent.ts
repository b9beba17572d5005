// Finds where a vertex lies in the small tree of the whole field, from where a mark lies that it is connected to.
// src/pipeline/tiles/descent.ts describes the arrays, and fills them.
import { Ints, none, Vector } from '../runtime/vector';
import { array, forgetAll } from '../tree/memory';
import { isAbove, keyOf, setSign } from './order';

export let endKey = none<Vector<f64>>();
export let endId = none<Vector<f64>>();
export let descentParent = none<Ints>();
export let descentJump = none<Ints>();
export let smallArcs = 0;

export let markArc = none<Ints>();
export let markValue = none<Vector<f64>>();
export let markId = none<Vector<f64>>();

export let placeArc = none<Ints>();
export let placeValue = none<Vector<f64>>();
export let placeId = none<Vector<f64>>();

export function reserveDescent(sign: f64, arcs: i32, marks: i32, places: i32): void {
  forgetAll();
  setSign(sign);
  smallArcs = arcs;
  // Nothing is above the end of one more arc, which stands for a place that is not sure.
  endKey = array<f64>(arcs + 1);
  endKey[arcs] = Infinity;
  endId = array<f64>(arcs);
  descentParent = array<i32>(arcs);
  descentJump = array<i32>(arcs);
  markArc = array<i32>(marks);
  markValue = array<f64>(marks);
  markId = array<f64>(marks);
  placeArc = array<i32>(places);
  placeValue = array<f64>(places);
  placeId = array<f64>(places);
}

/** The first arc from this one down whose lower end is below a vertex. */
export function descend(arc: i32, key: f64, id: f64): i32 {
  while (!inline.always(isAbove(key, id, endKey[arc], endId[arc]))) {
    const far = descentJump[arc];
    arc = inline.always(isAbove(key, id, endKey[far], endId[far])) ? descentParent[arc] : far;
  }
  return arc;
}

/** Each place comes with a mark for its arc, and with the vertex at whose level it is connected to that mark. */
export function followMarks(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const mark = placeArc[i];
    const key = inline.always(keyOf(placeValue[i]));
    if (inline.always(isAbove(inline.always(keyOf(markValue[mark])), markId[mark], key, placeId[i]))) {
      placeArc[i] = inline.always(descend(markArc[mark], key, placeId[i]));
    } else {
      placeArc[i] = markArc[mark];
      placeValue[i] = markValue[mark];
      placeId[i] = markId[mark];
    }
  }
}
