import { type Field, position, type Vec3 } from '../../field/field.ts';
import { shareSamples } from '../../field/samples.ts';
import { summarise } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import { type Placement, place, toScene } from './placement.ts';
import { type Simplices, simplicesOf } from './surface.ts';
import { type Resampled, voxelise } from './tetrahedra.ts';
import { intensityOf, probeVertices, type ValueScale, valueReader, valueScale } from './value-scale.ts';

/** A field and its labels, made ready to draw at any threshold. Plain data, so a worker can prepare it. */
export interface Display {
  placement: Placement;
  scale: ValueScale;
  /** Each vertex's unsimplified arc. */
  labels: Int32Array;
  /** The unsimplified arcs and values of evenly spread vertices, from which regions' sizes are estimated. */
  probes: { labels: Int32Array; values: Float64Array };
  /** Some points of what there is to see, for the camera to take in; none where that fills the box. */
  contents: Vec3[];
  /** 1 where it is the peaks that matter most, and -1 where it is the pits. */
  side: 1 | -1;
  /** The intensity at which basins meet the background. Unset if there is none, so that they fill the box. */
  basinEdge?: number;
  /** Whether the domain has an inside, to cast rays through. */
  isSolid: boolean;
  /** For every domain but a box of samples. */
  simplices?: Simplices;
  /** For a domain of tetrahedra. */
  resampled?: Resampled;
}

const CONTENT_POINTS = 4096;
/** Missing samples are a background if they are more than this share of the field. */
const BACKGROUND_SHARE = 0.2;

export function prepareDisplay(field: Field, { labels, kind }: Tree): Display {
  const placement = place(field);
  const scale = valueScale(field);
  const read = valueReader(field);
  const intensityAt = (vertex: number): number => intensityOf(scale, read(vertex));
  const probed = probeVertices(labels.length);
  const probes = {
    labels: shareSamples(probed.map((vertex) => labels[vertex])),
    values: shareSamples(Float64Array.from(probed, read)),
  };

  const isBox = field.kind === 'grid' && !field.points && !field.dims.includes(1);
  const simplices = isBox ? undefined : simplicesOf(field, placement, intensityAt);
  const resampled = simplices?.tetrahedra.length ? voxelise(simplices, placement.box) : undefined;
  const isSeen = (vertex: number): boolean =>
    field.points ? intensityAt(vertex) > -3 : intensityAt(vertex) > scale.partings[0];
  const hasRoom = field.points || (isBox && !scale.standsOut[0]);
  const seen = hasRoom ? [...probeVertices(labels.length, CONTENT_POINTS)].filter(isSeen) : [];
  const contents = seen
    .map((vertex) => toScene(placement, position(field, vertex)))
    .filter((at) => at.every(Number.isFinite));
  const side = kind === 'join' || (kind === 'contour' && scale.standsOut[0] && !scale.standsOut[1]) ? -1 : 1;
  const basinEdge = basinEdgeOf(field, scale, side);
  const isSolid = isBox || Boolean(resampled);
  return { placement, scale, labels, probes, contents, side, basinEdge, isSolid, simplices, resampled };
}

function basinEdgeOf(field: Field, scale: ValueScale, side: number): number | undefined {
  const { lowest, highest, missing } = summarise(field);
  const [cutOff, last] = side > 0 ? [field.floor, lowest] : [field.ceiling, highest];
  // Halfway to the nearest value that is left, so that a surface passes between samples and not through them.
  if (cutOff !== undefined) return intensityOf(scale, cutOff / 2 + last / 2);
  return missing > BACKGROUND_SHARE * field.values.length ? intensityOf(scale, last) - side * 1e-3 : undefined;
}
