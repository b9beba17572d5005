import vtkCamera from '@kitware/vtk.js/Rendering/Core/Camera';
import { mat4 } from 'gl-matrix';
import type { Field, Vec3 } from '../../field/field.ts';
import { cross, dot, length, minus, normalise, times, triple } from '../../field/vectors.ts';
import { fromPatient, isAnatomical } from '../anatomy.ts';
import { cornersOf, pointIn, type WorldBox } from '../prepare/placement.ts';
import type { Pose } from './pose.ts';

/** Where the lights are, to the camera's right, above it and behind it. */
export const LIGHTS = { key: normalise([-0.45, 0.6, 0.66]), fill: normalise([0.8, -0.25, 0.45]) };

const VIEW_ANGLE = 24;
const SLOPE = Math.tan((VIEW_ANGLE * Math.PI) / 360);
/** The share of the view that the field fills at first, and the share of its box that is in view even if empty. */
const FILL = 0.9;
const LEAST_BOX_SHOWN = 0.8;
/** Everything in the scene lies within this distance of its centre. */
const REACH = 1.6;
const THIN_SLAB = 0.12;
const DISTANCES = { least: 0.02, most: 40 };

/** A way of looking at the field: the direction from it to the eye, and what is up. */
export interface Bearing {
  toEye: Vec3;
  up: Vec3;
}

/** A patient is seen from the front, unless only a thin slab was scanned. Others are seen askew, to show depth. */
export function homeBearing(field: Field, box: WorldBox): Bearing {
  const extents = triple((c) => box.edges.reduce((sum, edge) => sum + Math.abs(edge[c]), 0));
  const thinnest = extents.indexOf(Math.min(...extents));
  const [least, middle] = extents.toSorted((a, b) => a - b);
  const up: Vec3 = [0, 0, 1];
  if (isAnatomical(field)) return facing(field, least > THIN_SLAB * middle ? 1 : thinnest);
  if (field.kind === 'grid') {
    const spanned = field.dims.filter((size) => size > 1).length;
    if (spanned <= 1 && !field.points) return facing(field, thinnest);
    if (spanned === 2 && thinnest === 2 && least > 0 && !field.points) return { toEye: [0.3, -1, 0.85], up };
  }
  if (least <= 1e-6 * middle) return facing(field, thinnest);
  const toEye = triple((c) => [0.55, -1, 0.55][c] * (c === thinnest ? 1 + 3.4 * (1 - least / middle) : 1));
  return { toEye, up };
}

/** Straight along a world axis. A patient is seen as in the slices: from the left, the front or the feet. */
export function facing(field: Field, axis: number): Bearing {
  const toEye = triple((c) => (c !== axis ? 0 : axis === 1 ? -1 : 1));
  if (!isAnatomical(field)) return { toEye, up: axis === 2 ? [0, 1, 0] : [0, 0, 1] };
  return axis === 2
    ? { toEye: [0, 0, -1], up: fromPatient(field, [0, -1, 0]) }
    : { toEye: fromPatient(field, toEye), up: [0, 0, 1] };
}

/** The camera, and the moves that a person makes with it. */
export class Camera {
  readonly vtk = vtkCamera.newInstance({ viewAngle: VIEW_ANGLE });

  get pose(): Pose {
    return { position: this.vtk.getPosition(), focalPoint: this.vtk.getFocalPoint(), viewUp: this.vtk.getViewUp() };
  }

  /** A pose that looks nowhere, or straight up, is ignored. */
  set pose({ position, focalPoint, viewUp }: Pose) {
    if (!(length(cross(minus(position, focalPoint), viewUp)) > 0)) return;
    this.vtk.setPosition(...position);
    this.vtk.setFocalPoint(...focalPoint);
    this.vtk.setViewUp(...viewUp);
  }

  /** The directions to the right, up and out of the screen. */
  get axes(): [Vec3, Vec3, Vec3] {
    const { position, focalPoint, viewUp } = this.pose;
    const back = normalise(minus(position, focalPoint));
    const right = normalise(cross(viewUp, back));
    return [right, cross(back, right), back];
  }

  /** A direction that moves with the camera, in the scene. */
  inScene(direction: Vec3): Vec3 {
    return pointIn({ corner: [0, 0, 0], edges: this.axes }, direction);
  }

  /** Shows the whole box, or comes somewhat nearer where its `contents` leave it partly empty. */
  frame(box: WorldBox, contents: readonly Vec3[], { toEye, up }: Bearing, aspect: number): void {
    this.pose = { position: toEye, focalPoint: [0, 0, 0], viewUp: up };
    const { axes } = this;
    const corners = cornersOf(box);
    const shown = contents.length ? [...contents, ...corners.map((corner) => times(corner, LEAST_BOX_SHOWN))] : corners;
    const seen = shown.map((point) => triple((c) => dot(point, axes[c])));
    // Each side of the view's pyramid is brought in until it touches a point.
    const [[x, xBack], [y, yBack]] = [aspect * FILL * SLOPE, FILL * SLOPE].map((slope, c) => {
      const [low, high] = [-1, 1].map((sign) => Math.max(...seen.map((point) => sign * point[c] + slope * point[2])));
      return [(high - low) / 2, (high + low) / (2 * slope)];
    });
    const position = this.inScene([x, y, Math.max(1, xBack, yBack)]);
    this.pose = { position, focalPoint: this.inScene([x, y, 0]), viewUp: axes[1] };
  }

  /** Turns the field right and down by these angles, in degrees. */
  turn(right: number, down: number): void {
    this.vtk.azimuth(-right);
    // Tilting by less than a right angle at a time keeps "up" off the line of sight.
    this.vtk.elevation(Math.min(80, Math.max(-80, down)));
    this.vtk.orthogonalizeViewUp();
  }

  /** Moves the field right and down by these shares of the view's height. */
  slide(right: number, down: number): void {
    const height = 2 * this.vtk.getDistance() * SLOPE;
    this.vtk.translate(...this.inScene([-right * height, down * height, 0]));
  }

  zoom(factor: number): void {
    const distance = this.vtk.getDistance();
    this.vtk.dolly(distance / Math.min(DISTANCES.most, Math.max(DISTANCES.least, distance / factor)));
  }

  sceneToClip(aspect: number): mat4 {
    const depth = dot(this.pose.position, this.axes[2]);
    const far = Math.max(depth + REACH, length(this.pose.position), 0.1);
    this.vtk.setClippingRange(Math.max(depth - REACH, far / 500), far);
    return mat4.transpose(mat4.create(), this.vtk.getCompositeProjectionMatrix(aspect, -1, 1));
  }
}
