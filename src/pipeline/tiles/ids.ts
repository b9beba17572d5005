// A tile's vertices as ids of the whole grid, by the kernel.
import type { TileJob } from './job.ts';
import type { TileKernel } from './kernel.ts';
import { type Group, idInBox } from './tiling.ts';

export function setTile({ run }: TileKernel, { plan }: TileJob, { closed }: Group): void {
  const whole = plan.grid.dims;
  run.setTile(closed.dims[0], closed.dims[1], idInBox(closed, whole, 0), whole[0], whole[1]);
}

/** In the job's arena. */
export function idsInTile(job: TileJob, tile: Group, vertices: Int32Array): Float64Array {
  const { length } = vertices;
  const kernel = job.kernel.start((run) => run.reserveIds(length));
  setTile(kernel, job, tile);
  kernel.ints('idVertices', length).set(vertices);
  kernel.run.findIds(length);
  const ids = job.arena.take('float64', length);
  ids.set(kernel.floats('ids', length));
  return ids;
}
