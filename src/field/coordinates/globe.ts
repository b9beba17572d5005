// Grids whose x is longitude and whose y is latitude, on a sphere.
import { type Geometry, type GridDescription, gridIndex, position, type Vec3 } from '../field.ts';
import { isUnprojected } from './geo-keys.ts';

export const EARTH_RADIUS_KM = 6371;
const RADIANS = Math.PI / 180;

/** Whether a position's x is its longitude and its y its latitude, in degrees. */
export function isGeographic(geometry: Geometry): boolean {
  if (geometry.kind === 'mesh') return false;
  const { header, unit } = geometry;
  if (header?.format === 'geotiff') return unit === 'deg' && isUnprojected(header);
  return header?.format === 'cf' && header.isGeographic;
}

/** Whether one more step along x leads from the last column back to the first. */
export function spansGlobe(grid: Geometry): boolean {
  if (grid.kind === 'mesh' || !isGeographic(grid) || grid.dims[0] < 2 || grid.direction[0][1] !== 0) return false;
  const [step] = grid.spacing;
  return Math.abs(grid.dims[0] * step - 360) < step / 4;
}

/** The distance between two positions, each a longitude and a latitude. */
export function greatCircleKm(a: readonly number[], b: readonly number[]): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const sum = haversine(b[1] - a[1]) + Math.cos(a[1] * RADIANS) * Math.cos(b[1] * RADIANS) * haversine(b[0] - a[0]);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, Math.max(0, sum))));
}

/** How far a cell reaches before and after its sample: halfway to each neighbour, and as far again at an end. */
function reachOf({ axes, spacing, direction, dims }: GridDescription, axis: number, index: number): [number, number] {
  if (!axes || dims[axis] < 2) {
    const half = (spacing[axis] * Math.sign(direction[axis][axis])) / 2;
    return [half, half];
  }
  const half = (from: number): number => (axes[axis][from + 1] - axes[axis][from]) / 2;
  return [half(Math.max(0, index - 1)), half(Math.min(dims[axis] - 2, index))];
}

/** The true area of a sample's cell, which ends at a pole. */
export function cellAreaKm2(grid: GridDescription, vertex: number): number {
  const { direction, spacing } = grid;
  const [x, y]: Vec3 = gridIndex(grid.dims, vertex);
  const latitude = position(grid, vertex)[1];
  const sine = (degrees: number): number => Math.sin(Math.max(-90, Math.min(90, degrees)) * RADIANS);
  if (direction[0][1] !== 0 || direction[1][0] !== 0) {
    // A turned raster's cells are parallelograms.
    const turn = Math.abs(direction[0][0] * direction[1][1] - direction[0][1] * direction[1][0]);
    return spacing[0] * spacing[1] * turn * Math.abs(Math.cos(latitude * RADIANS)) * (RADIANS * EARTH_RADIUS_KM) ** 2;
  }
  const [[west, east], [before, after]] = [reachOf(grid, 0, x), reachOf(grid, 1, y)];
  return Math.abs((west + east) * RADIANS * (sine(latitude + after) - sine(latitude - before))) * EARTH_RADIUS_KM ** 2;
}
