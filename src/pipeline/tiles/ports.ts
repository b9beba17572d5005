// A port is a vertex of a shared face that has no higher neighbour in that face. From any other vertex of the face a
// path climbs to a port, in both tiles, so the ports alone carry every connection between the two.
import { laterSteps } from '../../engine/neighbours.ts';
import type { Grid } from '../../field/field.ts';
import { fillValuesAt } from '../../field/values.ts';
import type { TileJob } from './job.ts';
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

/** The ports of a tile whose closed box is `grid`, in the job's arena. One on an edge may be listed twice. */
export function findPorts({ kernel: memory, arena, sign, settings }: TileJob, tile: Group, grid: Grid): Int32Array {
  const ports = arena.take('int32', sharedArea(tile));
  let count = 0;
  for (const { axis, first, sizes, strides } of facesOf(tile)) {
    const kernel = memory.start((run) => run.reserveFace(sign, first, sizes[0], sizes[1], strides[0], strides[1]));
    const vertices = kernel.ints('faceVertices', sizes[0] * sizes[1]);
    fillValuesAt(grid, vertices, kernel.floats('faceKeys', vertices.length));
    kernel.run.keyFace();
    for (const step of laterSteps(settings.connectivity ?? 'triangulation')) {
      const [di, dj] = step.toSpliced(axis, 1);
      if (step[axis] === 0) kernel.run.compareAlong(di, dj);
    }
    const found = vertices.subarray(0, kernel.run.listPorts());
    ports.set(found, count);
    count += found.length;
  }
  return ports.subarray(0, count);
}
