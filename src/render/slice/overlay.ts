/** What is drawn over a slice: single contours, the crosshair, directions and a scale bar. */
import { type Grid, gridIndex, position, type Vec3 } from '../../field/field.ts';
import { cross, dot, times, triple } from '../../field/vectors.ts';
import type { ShownContour, Theme } from '../appearance.ts';
import { drawDot, type Pen, writeLabel, writeSides } from '../canvas.ts';
import { directionOf, distancesAlong, indexAtDistance } from '../prepare/placement.ts';
import type { Ruler, SlicePlane } from './plane.ts';

interface FramedSlice {
  field: Grid;
  plane: SlicePlane;
  rulers: [Ruler, Ruler];
  /** The sample at which the slices meet. */
  cursor: Vec3;
}

/** Draws where each contour meets the slice. A curvilinear grid is sliced by index, where contours have no place. */
export function drawContours(pen: Pen, slice: FramedSlice, contours: readonly ShownContour[]): void {
  const { field, plane, rulers, cursor } = slice;
  if (field.points) return;
  const [depthOf, xOf, yOf] = [plane.axis, plane.across.axis, plane.down.axis].map((axis) => indexer(field, axis));
  for (const { contour, colour } of contours) {
    const { points, triangles, lines } = contour;
    const path = new Path2D();
    const trace = (step: 'moveTo' | 'lineTo', a: number, b = a, share = 0): void => {
      const between = (indexOf: typeof xOf): number => (1 - share) * indexOf(points, a) + share * indexOf(points, b);
      path[step](rulers[0].pixelOf(between(xOf)), rulers[1].pixelOf(between(yOf)));
    };
    for (let at = 0; at < lines.length; at++) trace(at % 2 ? 'lineTo' : 'moveTo', lines[at]);

    // Just off the slice, so that no vertex lies in it.
    const level = cursor[plane.axis] + (cursor[plane.axis] ? -1e-3 : 1e-3);
    const heights = new Float32Array(triangles.length ? points.length / 3 : 0);
    for (let point = 0; point < heights.length; point++) heights[point] = depthOf(points, point) - level;
    for (let at = 0; at < triangles.length; at += 3)
      for (let edge = 0, found = 0; edge < 3; edge++) {
        const a = triangles[at + edge];
        const b = triangles[at + ((edge + 1) % 3)];
        if (heights[a] > 0 !== heights[b] > 0)
          trace(found++ ? 'lineTo' : 'moveTo', a, b, heights[a] / (heights[a] - heights[b]));
      }
    pen.lineCap = 'round';
    Object.assign(pen, { strokeStyle: '#000', lineWidth: 4 }).stroke(path);
    Object.assign(pen, { strokeStyle: colour, lineWidth: 2 }).stroke(path);
  }
}

/** Gives a world point's fractional index along one of a grid's axes. */
function indexer(grid: Grid, axis: number): (points: Float32Array, point: number) => number {
  const distances = distancesAlong(grid, axis);
  const directions = triple((a) => directionOf(grid, a));
  const normal = cross(directions[(axis + 1) % 3], directions[(axis + 2) % 3]);
  const [x, y, z] = times(normal, 1 / dot(normal, directions[axis]));
  const offset = dot([x, y, z], position(grid, 0));
  return (points, point) =>
    indexAtDistance(distances, x * points[3 * point] + y * points[3 * point + 1] + z * points[3 * point + 2] - offset);
}

/** The crosshair leaves this many pixels free around its sample. */
const CROSSHAIR_GAP = 9;

export function drawGuides(pen: Pen, { field, plane, rulers, cursor }: FramedSlice, theme: Theme): void {
  const [across, down] = rulers;
  const [x, y] = rulers.map((ruler) => Math.floor(ruler.pixelOf(cursor[ruler.line.axis])) + 0.5);
  const reach = field.dims.includes(1) ? 2.2 * CROSSHAIR_GAP : across.pixels + down.pixels;
  pen.beginPath();
  for (const [dx, dy] of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    pen.moveTo(x + dx * CROSSHAIR_GAP, y + dy * CROSSHAIR_GAP);
    pen.lineTo(x + dx * reach, y + dy * reach);
  }
  Object.assign(pen, { strokeStyle: '#3fc5b799', lineWidth: 1 }).stroke();

  if (plane.anatomy) writeSides(pen, plane.anatomy.sides, across.pixels, down.pixels, theme);
  if (field.points || across.line.places.length < 2) return;
  const most = across.pixels / 5 / across.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const bar = Number((power * ([5, 2].find((multiple) => multiple * power <= most) ?? 1)).toPrecision(1));
  writeLabel(pen, `${bar} ${field.unit ?? ''}`, 10, down.pixels - 19, 'left', theme);
  Object.assign(pen, { strokeStyle: theme.paper, fillStyle: theme.ink, lineWidth: 3 });
  pen.strokeRect(10, down.pixels - 10, bar * across.scale, 2);
  pen.fillRect(10, down.pixels - 10, bar * across.scale, 2);
}

/** The points that lie in the slice. */
export function drawPoints(pen: Pen, { field, plane, rulers, cursor }: FramedSlice, points: readonly number[]): void {
  for (const sample of points.map((vertex) => gridIndex(field.dims, vertex))) {
    const [x, y] = rulers.map((ruler) => ruler.pixelOf(sample[ruler.line.axis]));
    if (sample[plane.axis] === cursor[plane.axis]) drawDot(pen, x, y);
  }
}
