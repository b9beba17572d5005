import { type Geometry, type GridDescription, gridIndex, type Mesh, position, type Vec3 } from '../../field/field.ts';
import { cross, dot, length, minus } from '../../field/vectors.ts';

/** The length, area or volume of the box with these edges. */
export function span(edges: readonly Vec3[]): number {
  const [a, b, c] = edges;
  if (!b) return a ? length(a) : 1;
  return c ? Math.abs(dot(cross(a, b), c)) : length(cross(a, b));
}

/** The volume that each sample of an evenly spaced grid stands for. */
export function voxelVolume({ spacing, direction }: GridDescription): number {
  // Rounding in a rotation's matrix must not show in the volumes; a sheared stack of slices must.
  const shear = span(direction);
  return spacing[0] * spacing[1] * spacing[2] * (Math.abs(shear - 1) < 1e-6 ? 1 : shear);
}

/** The volume that a sample stands for, on a mesh or on a grid that is not evenly spaced. */
export function sampleVolumes(field: Geometry): (vertex: number) => number {
  if (field.kind === 'grid') return (vertex) => localVoxel(field, vertex);
  const shares = shareCells(field);
  return (vertex) => shares[vertex];
}

/** As on an even grid, a sample's voxel reaches halfway to its neighbours, and as far again beyond the boundary. */
function localVoxel(grid: GridDescription, vertex: number): number {
  const index = gridIndex(grid.dims, vertex);
  const edges: Vec3[] = [];
  let scale = 1;
  for (let axis = 0, stride = 1; axis < 3; stride *= grid.dims[axis++]) {
    const back = index[axis] > 0 ? 1 : 0;
    const ahead = index[axis] < grid.dims[axis] - 1 ? 1 : 0;
    if (back + ahead === 0) continue;
    edges.push(minus(position(grid, vertex + ahead * stride), position(grid, vertex - back * stride)));
    scale /= back + ahead;
  }
  return span(edges) * scale;
}

/** Shares each cell of the mesh's highest dimension equally among its corners. */
function shareCells(mesh: Mesh): Float64Array {
  const [cells, corners, perBox] = mesh.tetrahedra.length
    ? [mesh.tetrahedra, 4, 6]
    : mesh.triangles.length
      ? [mesh.triangles, 3, 2]
      : [mesh.lines, 2, 1];
  const shares = new Float64Array(mesh.values.length);
  const edges: Vec3[] = [];
  for (let cell = 0; cell < cells.length; cell += corners) {
    const origin = position(mesh, cells[cell]);
    for (let i = 1; i < corners; i++) edges[i - 1] = minus(position(mesh, cells[cell + i]), origin);
    const share = span(edges) / perBox / corners;
    for (let i = 0; i < corners; i++) shares[cells[cell + i]] += share;
  }
  return shares;
}
