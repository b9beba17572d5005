// Which samples lie on a field's edge.
import { type Geometry, type GridDescription, gridIndex, isPeriodic, type Mesh } from '../../field/field.ts';

const OUT_OF_REACH = -(2 ** 31);

/** For each axis, the indices of its two edges. One that wraps around, or has one sample, has none. */
export const edgeIndices = (grid: GridDescription): number[] =>
  grid.dims.flatMap((size, axis) =>
    size > 1 && !isPeriodic(grid, axis) ? [0, size - 1] : [OUT_OF_REACH, OUT_OF_REACH],
  );

export function edgeTest(geometry: Geometry): (vertex: number) => boolean {
  if (geometry.kind === 'mesh') {
    const unpaired = unpairedFacets(geometry);
    return (vertex) => unpaired[vertex] !== 0;
  }
  const edges = edgeIndices(geometry);
  return (vertex) => gridIndex(geometry.dims, vertex).some((at, c) => at === edges[2 * c] || at === edges[2 * c + 1]);
}

/** One to one, and 0 only for 0. */
function scramble(number: number): number {
  const once = Math.imul(number ^ (number >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/**
 * For each vertex, the exclusive or of a hash of each cell's facets that hold it. A facet between two cells cancels, so
 * only the boundary is left, with no table of facets.
 */
function unpairedFacets({ tetrahedra, triangles, lines, values }: Mesh): Int32Array {
  const [cells, corners] = tetrahedra.length ? [tetrahedra, 4] : triangles.length ? [triangles, 3] : [lines, 2];
  const unpaired = new Int32Array(values.length);
  for (let cell = 0; cell < cells.length; cell += corners) {
    let all = 0;
    for (let i = 0; i < corners; i++) all = (all + scramble(cells[cell + i] + 1)) | 0;
    for (let opposite = 0; opposite < corners; opposite++) {
      const facet = scramble(all - scramble(cells[cell + opposite] + 1));
      for (let i = 0; i < corners; i++) if (i !== opposite) unpaired[cells[cell + i]] ^= facet;
    }
  }
  return unpaired;
}
