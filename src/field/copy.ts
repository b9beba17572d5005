// A grid that stands in for one that is too large to hold. The vertex ids of its tree are those of the large one.
import { type Field, gridIndex } from './field.ts';

/** The field's own vertex that is nearest to one of its tree. */
export function nearestVertex(field: Field, treeVertex: number): number {
  if (field.kind === 'mesh' || !field.copyOf) return treeVertex;
  const { dims, copyOf } = field;
  const [x, y, z] = gridIndex(copyOf.dims, treeVertex).map((index, axis) =>
    Math.min(Math.round(index / copyOf.step), dims[axis] - 1),
  );
  return x + dims[0] * (y + dims[1] * z);
}
