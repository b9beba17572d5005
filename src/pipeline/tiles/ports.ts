// A port is a vertex of a shared face that has no higher neighbour in that face. From any other vertex of the face a
// path climbs to a port, in both tiles, so the ports alone carry every connection between the two.
import { laterSteps } from '../../engine/neighbours.ts';
import type { Grid } from '../../field/field.ts';
import type { Connectivity } from '../../field/tree.ts';
import type { Arena } from './arena.ts';
import { fillKeys } from './rooted.ts';
import { type Group, sharedArea, sharedFaces } from './tiling.ts';

/** A face of a tile: its vertices are `first + i * strides[0] + j * strides[1]`. */
export interface Face {
  axis: number;
  first: number;
  sizes: number[];
  strides: number[];
}

export function facesOf(tile: Group): Face[] {
  const { start, dims } = tile.closed;
  const strides = [1, dims[0], dims[0] * dims[1]];
  return sharedFaces(tile).map(({ axis, at }) => ({
    axis,
    first: (at - start[axis]) * strides[axis],
    sizes: dims.filter((_, other) => other !== axis),
    strides: strides.filter((_, other) => other !== axis),
  }));
}

/** The ports of a tile whose closed box is `grid`. One on an edge may be listed twice. */
export function findPorts(grid: Grid, tile: Group, sign: number, by: Connectivity, arena: Arena): Int32Array {
  const ports = arena.take('int32', sharedArea(tile));
  let count = 0;
  for (const { axis, first, sizes, strides } of facesOf(tile))
    arena.scope(() => {
      const [width, height] = sizes;
      const keys = arena.take('float64', width * height);
      const vertices = arena.take('int32', keys.length);
      for (let j = 0; j < height; j++)
        for (let i = 0; i < width; i++) vertices[i + width * j] = first + i * strides[0] + j * strides[1];
      fillKeys(grid, sign, vertices, keys);
      const isBeaten = arena.take('uint8', keys.length).fill(0);
      for (const step of laterSteps(by))
        if (step[axis] === 0) compare(keys, width, sign, step.toSpliced(axis, 1), isBeaten);
      for (let at = isBeaten.indexOf(0); at >= 0; at = isBeaten.indexOf(0, at + 1)) ports[count++] = vertices[at];
    });
  return ports.subarray(0, count);
}

/** Marks the lower end of each edge that goes this way. */
function compare(keys: Float64Array, width: number, sign: number, [di, dj]: number[], isBeaten: Uint8Array): void {
  const ahead = di + width * dj;
  for (let row = 0; row + width * dj < keys.length; row += width)
    for (let at = row + Math.max(0, -di); at < row + width - Math.max(0, di); at++) {
      const isAhead = sign > 0 ? keys[at + ahead] >= keys[at] : keys[at + ahead] > keys[at];
      isBeaten[isAhead ? at : at + ahead] = 1;
    }
}
