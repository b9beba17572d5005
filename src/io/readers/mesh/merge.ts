import type { Coordinates } from '../../../field/field.ts';
import type { Cells } from '../../../field/mesh/cells.ts';
import { allocateSamples, type Samples, sampleType } from '../../../field/samples.ts';
import { weld } from './weld.ts';

/** A mesh with one vertex for each position. */
export interface Merged {
  points: Coordinates;
  blocks: Cells[];
  /** The vertex that each of the file's points became. */
  vertexOf: Uint32Array;
}

/** Vertices keep the order in which their positions first appear. */
export function mergePoints(all: Coordinates, blocks: Cells[]): Merged {
  const { ids: vertexOf, distinct } = weld(all);
  const points = all.slice(0, 3 * distinct);
  for (let point = 0; point < vertexOf.length; point++)
    for (let c = 0; c < 3; c++) points[3 * vertexOf[point] + c] = all[3 * point + c];
  const renumbered = ({ faces, ...cells }: Cells): Cells => ({
    ...cells,
    ids: cells.ids.map((id) => vertexOf[id]),
    faces: faces && ((cell) => faces(cell).map((face) => face.map((id) => vertexOf[id]))),
  });
  return { points, blocks: blocks.map(renumbered), vertexOf };
}

/** Each vertex takes the value of the first of its points that has one. `conflicts` counts those that had another. */
export function mergeValues(
  all: Samples,
  { points, vertexOf }: Merged,
  missingValues: readonly (number | bigint)[] = [],
): { values: Samples; conflicts: number } {
  const values = allocateSamples(sampleType(all), points.length / 3);
  const isSet = new Uint8Array(values.length);
  let conflicts = 0;
  for (let point = 0; point < vertexOf.length; point++) {
    const [vertex, value] = [vertexOf[point], all[point]];
    const isPresent = !Number.isNaN(value) && !missingValues.includes(value);
    if (!isSet[vertex]) values[vertex] = value;
    else if (isPresent && values[vertex] !== value) conflicts++;
    if (isPresent) isSet[vertex] = 1;
  }
  return { values, conflicts };
}
