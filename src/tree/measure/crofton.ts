// Crofton's formula: a surface is proportional to how often lines leave it, averaged over their directions.
import { type GridDescription, gridIndex, position, type Vec3 } from '../../field/field.ts';
import { cross, determinant, dot, length, minus, normalise, plus, times } from '../../field/vectors.ts';
import { span } from './volumes.ts';

const across = (y: number, z: number): Vec3[] => [-1, 0, 1].map((x) => [x, y, z]);

/** To a sample's neighbours, one of each opposite two. In the order of assembly/tree/borders.ts. */
export const DIRECTIONS: Vec3[] = [[1, 0, 0], ...across(1, 0), ...across(-1, 1), ...across(0, 1), ...across(1, 1)];

/** The step along each axis that has more than one sample. */
export type Steps = (Vec3 | undefined)[];

/** The mean ones. */
export const stepsOf = ({ dims, direction, spacing }: GridDescription): Steps =>
  dims.map((size, axis) => (size > 1 ? times(direction[axis], spacing[axis]) : undefined));

/** On a grid that is not evenly spaced: the edges of a sample's own cell. */
export function stepsAt(grid: GridDescription, vertex: number): Steps {
  const { dims } = grid;
  const index = gridIndex(dims, vertex);
  return [1, dims[0], dims[0] * dims[1]].map((stride, axis) => {
    if (dims[axis] === 1) return undefined;
    const [back, ahead] = [Number(index[axis] > 0), Number(index[axis] < dims[axis] - 1)];
    const both = minus(position(grid, vertex + ahead * stride), position(grid, vertex - back * stride));
    return times(both, 1 / (back + ahead));
  });
}

/** The length, area or volume of a cell with these steps; 1 if there are none. */
export const spanOf = (steps: Steps): number => span(steps.filter((step) => step !== undefined));

/** Each direction in world space, where the grid has it. */
const linesOf = (steps: Steps): (Vec3 | undefined)[] =>
  DIRECTIONS.map((direction) => {
    if (direction.some((count, axis) => count !== 0 && !steps[axis])) return undefined;
    return steps.reduce<Vec3>((sum, step, axis) => (step ? plus(sum, times(step, direction[axis])) : sum), [0, 0, 0]);
  });

/** The part of a convex polygon on the side of a plane through the origin that its normal points to. */
function clip(corners: Vec3[], normal: Vec3): Vec3[] {
  return corners.flatMap((from, i) => {
    const to = corners[(i + 1) % corners.length];
    const [a, b] = [dot(from, normal), dot(to, normal)];
    return [...(a >= 0 ? [from] : []), ...(a * b < 0 ? [plus(from, times(minus(to, from), a / (a - b)))] : [])];
  });
}

/** Of all directions in space, the share that is nearer this unit vector's line than any other's. */
function shareOfSphere(own: Vec3, others: Vec3[]): number {
  const u = normalise(cross(own, Math.abs(own[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(own, u);
  let corners = [u, v, times(u, -1), times(v, -1)].map((side) => plus(own, times(side, 1e4)));
  for (const other of others) corners = clip(clip(corners, minus(own, other)), plus(own, other)).map(normalise);
  const solidAngles = corners.map((a, i) => {
    const b = corners[(i + 1) % corners.length];
    return 2 * Math.atan2(determinant(own, a, b), 1 + dot(own, a) + dot(own, b) + dot(a, b));
  });
  return solidAngles.reduce((sum, angle) => sum + angle, 0) / (2 * Math.PI);
}

/** The same of the directions in a plane. */
function shareOfCircle(own: Vec3, others: Vec3[]): number {
  const normal = normalise(cross(own, others[0]));
  const angles = others.map(
    (other) => (Math.atan2(determinant(own, other, normal), dot(own, other)) + Math.PI) % Math.PI,
  );
  return (Math.min(...angles) + Math.PI - Math.max(...angles)) / (2 * Math.PI);
}

/** For a grid of two or three dimensions: from the steps at a sample to the surface that leaving it along each direction stands for. */
export function exitWeigher(grid: GridDescription): (steps: Steps) => number[] {
  const units = linesOf(stepsOf(grid)).map((line) => line && normalise(line));
  const [share, factor] = grid.dims.includes(1) ? [shareOfCircle, Math.PI] : [shareOfSphere, 4];
  const all = units.filter((unit) => unit !== undefined);
  const othersThan = (own: Vec3): Vec3[] => all.filter((unit) => unit !== own);
  const shares = units.map((own) => (own ? share(own, othersThan(own)) : 0));
  return (steps) => {
    const cell = spanOf(steps);
    return linesOf(steps).map((line, i) => (line && cell ? (factor * shares[i] * cell) / length(line) : 0));
  };
}
