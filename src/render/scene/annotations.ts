/** What is written over the 3D picture: axes, a patient's sides, the box's lengths, and rings around selected specks. */

import { vec3 } from 'gl-matrix';
import { nearestVertex } from '../../field/copy.ts';
import { position, type Vec3, valueAt } from '../../field/field.ts';
import { dot, length, normalise, plus, times, triple } from '../../field/vectors.ts';
import { rises } from '../../tree/branches.ts';
import { isAnatomical, sideName } from '../anatomy.ts';
import type { Appearance } from '../appearance.ts';
import { drawDot, freshPen, type Pen, writeSides } from '../canvas.ts';
import { drawPaths } from '../paths.ts';
import { pointIn, toScene } from '../prepare/placement.ts';
import { intensityOf, probeVertices } from '../prepare/value-scale.ts';
import { objectAt } from '../regions.ts';
import type { PictureSize, Subject } from './painter.ts';

interface Framed extends Subject {
  appearance: Appearance;
  size: PictureSize;
}

/** Gives a point of the scene in CSS pixels, and its depth from -1 to 1. */
type Projection = (point: Vec3) => Vec3;

/** Room that is written on: its middle, and half its width and height. */
type Spot = readonly [number, number, number, number];

const TRIAD = { inset: 50, arm: 24 };
/** A selected region with less of the field than this gets a ring, unless there would be too many. */
const SPECK_SHARE = 3e-4;
const MOST_RINGS = 24;

export function annotate(canvas: HTMLCanvasElement, subject: Framed): void {
  const { field, camera, appearance, size } = subject;
  const pen = freshPen(canvas, size.width, size.height);
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  pen.fillStyle = pen.strokeStyle = appearance.theme.ink;
  const project = projectionOf(subject);
  drawTriad(pen, subject);
  const taken: Spot[] = [[TRIAD.inset, size.height - TRIAD.inset, TRIAD.inset, TRIAD.inset]];
  if (isAnatomical(field)) {
    const [right, up] = camera.axes;
    const sides = [times(right, -1), up, right, times(up, -1)].map((direction) => sideName(field, direction));
    for (const [x, y] of writeSides(pen, sides, size.width, size.height, appearance.theme)) taken.push([x, y, 12, 8]);
  } else if (field.kind === 'grid' && !field.space && !field.dims.includes(1)) {
    // A scan may then be seen from behind, or mirrored.
    pen.save();
    Object.assign(pen, { textAlign: 'right', globalAlpha: 0.6 }).fillText(
      'no orientation in the file',
      size.width - 8,
      size.height - 10,
    );
    pen.restore();
  }
  drawLengths(pen, subject, project, taken);
  drawPaths(pen, appearance.paths, (vertex) => {
    const pixel = project(placeOf(subject, vertex));
    return Math.abs(pixel[2]) <= 1 ? pixel : undefined;
  });
  drawRings(pen, subject, project);
  for (const [x, y] of appearance.points.map((vertex) => project(placeOf(subject, vertex)))) drawDot(pen, x, y);
}

function projectionOf({ camera, size }: Framed): Projection {
  const sceneToClip = camera.sceneToClip(size.width / size.height);
  return (point) => {
    const [x, y, depth] = vec3.transformMat4(vec3.create(), point, sceneToClip);
    return [((1 + x) * size.width) / 2, ((1 - y) * size.height) / 2, depth];
  };
}

/** In pixels: how far a click may be from the nearest vertex, and how much further from others that count too. */
const CLICK = { reach: 30, slack: 2 };

/** Of the vertices that a point of the view is over, the one at their middle depth: inside an object, not on its skin. */
export function vertexUnder(framed: Framed, [x, y]: [number, number], among: readonly number[]): number | undefined {
  const project = projectionOf(framed);
  const { plane } = framed.appearance;
  const near = among.flatMap((vertex) => {
    const place = placeOf(framed, vertex);
    const [left, top, depth] = project(place);
    const miss = Math.hypot(left - x, top - y);
    return miss < CLICK.reach && !(plane && dot(plane.normal, place) > plane.offset) ? { vertex, miss, depth } : [];
  });
  const least = near.reduce((lowest, { miss }) => Math.min(lowest, miss), Infinity);
  const under = near.filter(({ miss }) => miss <= least + CLICK.slack).sort((a, b) => a.depth - b.depth);
  return under[under.length >> 1]?.vertex;
}

function drawTriad(pen: Pen, { field, camera, size }: Framed): void {
  const [right, up, back] = camera.axes;
  const [x, y] = [TRIAD.inset, size.height - TRIAD.inset];
  const space = field.kind === 'grid' && isAnatomical(field) ? field.space : undefined;
  pen.lineWidth = 1.5;
  pen.lineCap = 'round';
  for (const [axis, name] of ['x', 'y', 'z'].entries()) {
    if (Math.abs(back[axis]) > 0.98) continue;
    pen.globalAlpha = 0.7 + 0.3 * back[axis];
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x + TRIAD.arm * right[axis], y - TRIAD.arm * up[axis]);
    pen.stroke();
    const reach = TRIAD.arm + (space ? 13 : 8) / Math.hypot(right[axis], up[axis]);
    pen.fillText(space ? `${name} ${space[axis]}` : name, x + reach * right[axis], y - reach * up[axis]);
  }
}

/** Writes each side's length beside the lowest or leftmost of its four edges, clear of what is `taken`. */
function drawLengths(
  pen: Pen,
  { field, display, camera, appearance, size }: Framed,
  project: Projection,
  taken: Spot[],
): void {
  const { box, radius } = display.placement;
  const unit = field.kind === 'grid' && field.unit ? ` ${field.unit}` : '';
  const [centreX, centreY] = project(pointIn(appearance.box, [0.5, 0.5, 0.5]));
  pen.globalAlpha = 0.65;
  for (const [axis, edge] of box.edges.entries()) {
    const along = (share: number, i: number): Vec3 =>
      project(
        pointIn(
          appearance.box,
          triple((c) => [share, i & 1, i >> 1][(c - axis + 3) % 3]),
        ),
      );
    const [from, to] = [along(0, 0), along(1, 0)];
    const span = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (!length(edge) || span < 40 || Math.abs(dot(normalise(edge), camera.axes[2])) > 0.98) continue;
    const sign = Math.sign(to[0] - from[0] + 0.2 * (to[1] - from[1])) / span;
    const [outX, outY] = [sign * (from[1] - to[1]), sign * (to[0] - from[0])];
    const outwardness = ([x, y]: Vec3): number => (x - centreX) * outX + (y - centreY) * outY;
    const [[x, y, depth]] = [0, 1, 2, 3].map((i) => along(0.5, i)).sort((a, b) => outwardness(b) - outwardness(a));
    const text = `${Number((length(edge) * radius).toPrecision(4))}${unit}`;
    if (Math.abs(depth) > 1 || x < 0 || x > size.width || y > size.height) continue;
    const reach = 8 + pen.measureText(text).width / 2;
    const middle = Math.min(Math.max(x + outX * reach, reach), size.width - reach);
    const top = Math.min(y + outY * 12, size.height - 8);
    const isFree = (left: number): boolean =>
      taken.every(
        ([atX, atY, wide, high]) => Math.abs(left - atX) > wide + reach - 6 || Math.abs(top - atY) > high + 6,
      );
    const left = [0, 1, -1, 2].map((shift) => middle + shift * (reach + 24)).find(isFree);
    if (left === undefined) continue;
    pen.fillText(text, left, top);
    taken.push([left, top, reach - 6, 6]);
  }
}

/** Where a vertex is drawn in the scene. */
function placeOf({ field, display, appearance }: Framed, vertex: number): Vec3 {
  const raised = times(appearance.lift, Math.max(0, intensityOf(display.scale, valueAt(field, vertex))) || 0);
  return plus(toScene(display.placement, position(field, vertex)), raised);
}

function drawRings(pen: Pen, framed: Framed, project: Projection): void {
  const { field, display, appearance } = framed;
  const { simplified, selected, hidden, objects } = appearance.regions;
  if (!selected.size || selected.size > MOST_RINGS) return;
  const hits = new Map<number, number>();
  for (const vertex of probeVertices(display.labels.length)) {
    const label = display.labels[vertex];
    const region = objects ? objectAt(objects, vertex) : label < 0 ? -1 : simplified.arcMap[label];
    if (selected.flags[region]) hits.set(region, (hits.get(region) ?? 0) + 1);
  }
  pen.globalAlpha = 0.9;
  const tipOf = (arc: number): number =>
    simplified.nodeVertex[(rises(simplified, simplified.arcBranch[arc]) ? simplified.arcUp : simplified.arcDown)[arc]];
  for (let region = selected.flags.indexOf(1); region >= 0; region = selected.flags.indexOf(1, region + 1)) {
    const isSpeck = (hits.get(region) ?? 0) <= SPECK_SHARE * display.probes.labels.length;
    // Among the samples alone, nothing else shows what is selected.
    if (appearance.show !== 'volume' && (!isSpeck || hidden.flags[region])) continue;
    const [x, y, depth] = project(placeOf(framed, nearestVertex(field, objects?.extremum[region] ?? tipOf(region))));
    if (Math.abs(depth) > 1) continue;
    pen.beginPath();
    pen.arc(x, y, 18, 0, 2 * Math.PI);
    pen.stroke();
  }
}
