import { type Field, type Geometry, valueAt } from './field.ts';

/** What a tree's vertices stand for. The tree of a field with more than 2³¹ samples has numbers of its own for them. */
export interface Vertices {
  geometry: Geometry;
  /** Its id in the whole field. */
  id(vertex: number): number;
  /** Its sample in its own type, NaN where it is missing. */
  value(vertex: number): number | bigint;
}

export const verticesOf = (field: Field): Vertices => ({
  geometry: field,
  id: (vertex) => vertex,
  value: (vertex) => (Number.isNaN(valueAt(field, vertex)) ? Number.NaN : field.values[vertex]),
});
