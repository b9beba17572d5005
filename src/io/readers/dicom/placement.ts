import { type Grid, IDENTITY, type Vec3 } from '../../../field/field.ts';
import { cross, dot, dual, length, minus, triple } from '../../../field/vectors.ts';
import { type ArrayGeometry, fromSteps, scaled, stepOr1 } from '../../arrays/geometry.ts';
import { shapeOf } from './frames.ts';
import { type Image, planeOf } from './images.ts';

/** How far, in millimetres, slices `step` apart may lie from even positions. Some scanners round those to a tenth. */
const slackFor = (step: number): number => Math.max(0.01 * step, Math.min(0.101, 0.1 * step));

const rounded = (millimetres: number): number => Number(millimetres.toPrecision(3));

/** Where a volume's slices lie. With a tilted gantry, the third axis is not square to the other two. */
export function placeVolume(images: Image[]): { geometry: ArrayGeometry; notes: string[] } {
  const [{ position, orientation, spacing: stated, file }] = images;
  const positions = images.map((image): Vec3 => image.position ?? [0, 0, 0]);
  const last = images.length - 1;
  const plane = planeOf(images[0]);
  const [along, down, across] = [...plane, cross(...plane)].map((axis, i) =>
    scaled(axis, Math.abs(stepOr1(stated[i]))),
  );
  const mean = triple((c) => minus(positions[last], positions[0])[c] / last);
  const { spacing, direction } = fromSteps([along, down, length(mean) > 0 ? mean : across]);
  const geometry: ArrayGeometry = {
    spacing,
    direction,
    origin: positions[0],
    space: position || orientation ? 'LPS' : undefined,
    unit: stated[0] ? 'mm' : undefined,
  };
  if (!(length(mean) > 0)) return { geometry, notes: [] };

  const duals = triple((axis) => dual(direction, axis));
  const [xs, ys, zs] = duals.map((vector) => positions.map((at) => dot(at, vector)));
  const notes: string[] = [];
  const drift = xs.reduce((most, x, z) => Math.max(most, Math.hypot(x - xs[0], ys[z] - ys[0])), 0);
  if (drift > Math.min(spacing[0], spacing[1]) / 2)
    notes.push(`Slices are shifted sideways by up to ${rounded(drift)} mm. They are placed in one line.`);
  if (zs.every((at, z) => Math.abs(at - zs[0] - z * spacing[2]) <= slackFor(spacing[2]))) return { geometry, notes };

  const { width, height } = shapeOf(file);
  const line = (first: number, step: number, count: number): Float64Array =>
    Float64Array.from({ length: count }, (_, i) => first + i * step);
  const axes: Grid['axes'] = [line(xs[0], spacing[0], width), line(ys[0], spacing[1], height), Float64Array.from(zs)];
  const isAligned = direction.join() === IDENTITY.join();
  const gaps = zs.slice(1).map((at, z) => at - zs[z]);
  gaps.sort((a, b) => a - b);
  notes.push(
    `The slices lie from ${rounded(gaps[0])} to ${rounded(gaps[last - 1])} mm apart, so some may be missing. ` +
      'Each keeps its true position; --spacing would place them evenly.',
  );
  return { geometry: { ...geometry, axes, ...(!isAligned && { basis: direction }) }, notes };
}
