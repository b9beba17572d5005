/** The inside of a tetrahedral domain: as voxels, to cast rays through, and exactly, where a plane cuts it. */
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../field/field.ts';
import { length, triple } from '../../field/vectors.ts';
import type { WorldBox } from './placement.ts';
import { countOf } from './resample.ts';
import { fitDims, type Simplices, type Surface, sharedFloats, sharedIntegers } from './surface.ts';
import { NO_INTENSITY } from './value-scale.ts';

/** What is kept is where `dot(normal, point) <= offset`. */
export interface Plane {
  normal: Vec3;
  offset: number;
}

/** Evenly spaced samples of a domain, in its box. */
export interface Resampled {
  dims: Vec3;
  intensities: Float32Array;
  /** The highest and the lowest vertex of the tetrahedron that each lies in; -1 outside the domain. */
  highVertices: Int32Array;
  lowVertices: Int32Array;
}

const RESAMPLED_VOXELS = 2 ** 21;

/** Divides a box into cubes. */
function emptyVoxels({ edges }: WorldBox): Resampled {
  const longest = Math.max(...edges.map(length));
  const fine = triple((axis) => Math.max(2, Math.round((512 * length(edges[axis])) / longest) || 2));
  const dims = fitDims(fine, RESAMPLED_VOXELS);
  const [highVertices, lowVertices] = [0, 1].map(() => sharedIntegers(countOf(dims)).fill(-1));
  return { dims, intensities: sharedFloats(countOf(dims)).fill(NO_INTENSITY), highVertices, lowVertices };
}

/** Keeps a voxel on a face from falling between two tetrahedra. */
const SLACK = 1e-3;

/** Resamples the tetrahedra within their axis-aligned box. */
export function voxelise({ vertices, sources, tetrahedra }: Simplices, box: WorldBox): Resampled {
  const voxels = emptyVoxels(box);
  const [nx, ny] = voxels.dims;
  const [xs, ys, zs] = triple((axis) => {
    const scale = (voxels.dims[axis] - 1) / box.edges[axis][axis];
    return new Float32Array(sources.length).map(
      (_, vertex) => (vertices[4 * vertex + axis] - box.corner[axis]) * scale,
    );
  });
  const intensity = (vertex: number): number => vertices[4 * vertex + 3];
  const higher = (a: number, b: number): number => (intensity(a) > intensity(b) ? a : b);
  const lower = (a: number, b: number): number => (intensity(a) < intensity(b) ? a : b);
  const [ab, ac, ad, forB, forC, forD, offset] = Array.from({ length: 7 }, vec3.create);
  const edge = (out: vec3, from: number, to: number): vec3 =>
    vec3.set(out, xs[to] - xs[from], ys[to] - ys[from], zs[to] - zs[from]);

  for (let at = 0; at < tetrahedra.length; at += 4) {
    const a = tetrahedra[at];
    const b = tetrahedra[at + 1];
    const c = tetrahedra[at + 2];
    const d = tetrahedra[at + 3];
    const x0 = Math.ceil(Math.min(xs[a], xs[b], xs[c], xs[d]) - SLACK);
    const y0 = Math.ceil(Math.min(ys[a], ys[b], ys[c], ys[d]) - SLACK);
    const z0 = Math.ceil(Math.min(zs[a], zs[b], zs[c], zs[d]) - SLACK);
    const x1 = Math.max(xs[a], xs[b], xs[c], xs[d]) + SLACK;
    const y1 = Math.max(ys[a], ys[b], ys[c], ys[d]) + SLACK;
    const z1 = Math.max(zs[a], zs[b], zs[c], zs[d]) + SLACK;
    if (!(x0 <= x1 && y0 <= y1 && z0 <= z1 && x1 + y1 + z1 - x0 - y0 - z0 < Infinity)) continue;
    const top = higher(higher(a, b), higher(c, d));
    const bottom = lower(lower(a, b), lower(c, d));
    if (intensity(bottom) === NO_INTENSITY) continue;

    // Cramer's rule gives the weights of b, c and d at a point, from these edges and their cross products.
    edge(ab, a, b);
    edge(ac, a, c);
    edge(ad, a, d);
    vec3.cross(forB, ac, ad);
    vec3.cross(forC, ad, ab);
    vec3.cross(forD, ab, ac);
    const scale = 1 / vec3.dot(ab, forB);
    for (let z = z0; z <= z1; z++)
      for (let y = y0; y <= y1; y++)
        for (let x = x0; x <= x1; x++) {
          vec3.set(offset, x - xs[a], y - ys[a], z - zs[a]);
          const u = scale * vec3.dot(offset, forB);
          const v = scale * vec3.dot(offset, forC);
          const w = scale * vec3.dot(offset, forD);
          if (!(u >= -SLACK && v >= -SLACK && w >= -SLACK && u + v + w <= 1 + SLACK)) continue;
          const voxel = x + nx * (y + ny * z);
          voxels.intensities[voxel] =
            (1 - u - v - w) * intensity(a) + u * intensity(b) + v * intensity(c) + w * intensity(d);
          voxels.highVertices[voxel] = sources[top];
          voxels.lowVertices[voxel] = sources[bottom];
        }
  }
  return voxels;
}

/** The face that a plane lays bare. Each of its vertices has the label of the nearer end of the edge that it is on. */
export function sectionThrough({ vertices, sources, tetrahedra }: Simplices, { normal, offset }: Plane): Surface {
  const heights = new Float32Array(sources.length);
  const isGone = new Uint8Array(sources.length);
  for (let vertex = 0, at = 0; vertex < sources.length; vertex++, at += 4) {
    heights[vertex] = normal[0] * vertices[at] + normal[1] * vertices[at + 1] + normal[2] * vertices[at + 2] - offset;
    isGone[vertex] = heights[vertex] > 0 ? 1 : 0;
  }
  const section = { vertices: [] as number[], sources: [] as number[], triangles: [] as number[] };
  for (let at = 0; at < tetrahedra.length; at += 4) {
    const gone =
      isGone[tetrahedra[at]] + isGone[tetrahedra[at + 1]] + isGone[tetrahedra[at + 2]] + isGone[tetrahedra[at + 3]];
    if (gone === 0 || gone === 4) continue;
    const first = section.sources.length;
    for (let i = at; i < at + 4; i++)
      for (let j = at; j < at + 4; j++) {
        const from = tetrahedra[i];
        const to = tetrahedra[j];
        if (isGone[from] || !isGone[to]) continue;
        const share = heights[from] / (heights[from] - heights[to]);
        for (let c = 0; c < 4; c++)
          section.vertices.push((1 - share) * vertices[4 * from + c] + share * vertices[4 * to + c]);
        section.sources.push(sources[share < 0.5 ? from : to]);
      }
    section.triangles.push(first, first + 1, first + 2);
    if (gone === 2) section.triangles.push(first + 1, first + 2, first + 3);
  }
  return {
    vertices: new Float32Array(section.vertices),
    sources: new Int32Array(section.sources),
    triangles: new Uint32Array(section.triangles),
    lines: new Uint32Array(),
  };
}
