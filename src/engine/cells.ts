// A mesh as the kernels take it.
import type { Mesh } from '../field/field.ts';
import { allocateSamples, shareSamples } from '../field/samples.ts';

export interface KernelCells extends Pick<Mesh, 'name' | 'tetrahedra' | 'triangles' | 'lines'> {
  /** An order of the vertices in which the mesh grows as a front, where their ids are none. */
  layers?: Int32Array;
}

const PROBES = 256;
const STEPS = 1024;

/** Whether most cells have ids from all over the mesh. */
function isScattered({ tetrahedra, triangles, values }: Mesh): boolean {
  const [ids, size] = tetrahedra.length ? [tetrahedra, 4] : [triangles, 3];
  let far = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const at = size * Math.floor((probe * ids.length) / size / PROBES);
    if (Math.abs(ids[at] - ids[at + 1]) > values.length / 8) far++;
  }
  return far > PROBES / 2;
}

/** By z, then y, then x, each in so many steps. */
function layersByPosition({ points, values }: Mesh): Int32Array {
  const layers = allocateSamples('int32', values.length) as Int32Array;
  for (let axis = 2; axis >= 0; axis--) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += 3) {
      if (points[at] < low) low = points[at];
      if (points[at] > high) high = points[at];
    }
    const scale = (STEPS - 1) / (high - low);
    for (let v = 0; v < layers.length; v++)
      layers[v] = layers[v] * STEPS + (((points[3 * v + axis] - low) * scale) | 0);
  }
  return layers;
}

/** The order of the vertices changes no result. A good one suits the cache, and can spare the long search for loops. */
export function cellsOf(mesh: Mesh): KernelCells {
  const [tetrahedra, triangles, lines] = [mesh.tetrahedra, mesh.triangles, mesh.lines].map(shareSamples);
  const layers = isScattered(mesh) ? layersByPosition(mesh) : undefined;
  return { name: mesh.name, tetrahedra, triangles, lines, layers };
}
