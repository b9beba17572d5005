// A field's values in bulk, as `valueAt` gives them one by one.
import { type FieldValues, limitAmong, valueAt } from './field.ts';
import type { Samples } from './samples.ts';

const CHUNK = 2 ** 14;

/** Writes `valueAt` of the vertices from `first` on. */
export function fillValues(field: FieldValues, first: number, into: Float64Array): void {
  const { values } = field;
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    for (let i = 0; i < into.length; i++) into[i] = valueAt(field, first + i);
    return;
  }
  into.set(values.subarray(first, first + into.length));
  blankMissing(field, into);
}

/** It takes arrays alone: fields come in many shapes, and V8 would compile the loop again for each. */
export function gather(from: Samples, indices: Int32Array, into: Samples): void {
  for (let i = 0; i < into.length; i++) into[i] = from[indices[i]];
}

/** The same into a new array. */
export function gathered(from: Int32Array, indices: Int32Array): Int32Array {
  const into = new Int32Array(indices.length);
  gather(from, indices, into);
  return into;
}

/** Writes `valueAt` of these vertices. */
export function fillValuesAt(field: FieldValues, vertices: Int32Array, into: Float64Array): void {
  const { values } = field;
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    for (let i = 0; i < into.length; i++) into[i] = valueAt(field, vertices[i]);
    return;
  }
  gather(values, vertices, into);
  blankMissing(field, into);
}

function blankMissing(field: FieldValues, into: Float64Array): void {
  const { values, missingValues = [] } = field;
  const [floor, ceiling] = [limitAmong(values, field.floor), limitAmong(values, field.ceiling)];
  if (field.floor !== undefined || field.ceiling !== undefined)
    for (let i = 0; i < into.length; i++) if (into[i] <= floor || into[i] >= ceiling) into[i] = Number.NaN;
  for (const missing of missingValues.map(Number))
    for (let i = 0; i < into.length; i++) if (into[i] === missing) into[i] = Number.NaN;
}

/** Visits the values, in an array that is used again. */
export function forEachChunk(field: FieldValues, visit: (values: Float64Array, first: number) => void): void {
  const { length } = field.values;
  const room = new Float64Array(Math.min(CHUNK, length));
  for (let first = 0; first < length; first += CHUNK) {
    const values = room.subarray(0, length - first);
    fillValues(field, first, values);
    visit(values, first);
  }
}
