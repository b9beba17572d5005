import { type Field, position, type Vec3 } from '../../field/field.ts';
import { shareSamples } from '../../field/samples.ts';
import type { Tree } from '../../field/tree.ts';
import { type Bricks, bricksOf } from './bricks.ts';
import { type Placement, place, toScene } from './placement.ts';
import { type Simplices, simplicesOf } from './surface.ts';
import { voxelise } from './tetrahedra.ts';
import { intensityOf, probeVertices, type ValueScale, valueReader, valueScale } from './value-scale.ts';
import { gridVoxels, rectilinearVoxels, type Voxels } from './voxels.ts';

/** A field and its labels, made ready to draw at any threshold. Plain data, so a worker can prepare it. */
export interface Display {
  placement: Placement;
  scale: ValueScale;
  /** The unsimplified arcs and values of evenly spread vertices, from which regions' sizes are estimated. */
  probes: { labels: Int32Array; values: Float64Array };
  /** Some points of what there is to see, for the camera to take in; none where that fills the box. */
  contents: Vec3[];
  /** For a domain that has an inside. */
  volume?: { voxels: Voxels; bricks: Bricks };
  /** For every domain but a box of samples. */
  simplices?: Simplices;
}

const CONTENT_POINTS = 4096;

export function prepareDisplay(field: Field, { labels }: Tree): Display {
  const placement = place(field);
  const scale = valueScale(field);
  const read = valueReader(field);
  const intensityAt = (vertex: number): number => intensityOf(scale, read(vertex));
  const probed = probeVertices(labels.length);
  const probes = {
    labels: shareSamples(probed.map((vertex) => labels[vertex])),
    values: shareSamples(Float64Array.from(probed, read)),
  };

  let simplices: Simplices | undefined;
  let voxels: Voxels | undefined;
  if (field.kind === 'mesh' || field.points || field.dims.includes(1)) {
    simplices = simplicesOf(field, placement, intensityAt, labels);
    if (simplices.tetrahedra.length) voxels = voxelise(simplices, placement.box);
  } else if (field.axes) voxels = rectilinearVoxels(field, placement.box, intensityAt, labels);
  else voxels = gridVoxels(field, scale, labels);
  const isSeen = (vertex: number): boolean =>
    field.points ? labels[vertex] >= 0 : intensityAt(vertex) > scale.partings[0];
  const hasRoom = field.points || (voxels && !scale.standsOut[0]);
  const seen = hasRoom ? [...probeVertices(labels.length, CONTENT_POINTS)].filter(isSeen) : [];
  const contents = seen
    .map((vertex) => toScene(placement, position(field, vertex)))
    .filter((at) => at.every(Number.isFinite));
  return { placement, scale, probes, contents, simplices, volume: voxels && { voxels, bricks: bricksOf(voxels) } };
}
