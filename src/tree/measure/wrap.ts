// Places on a grid that wraps around. A curvilinear grid's points say themselves how it closes, and have no images.
import { type Geometry, gridIndex, isPeriodic, position, type Vec3 } from '../../field/field.ts';
import { dual, length, minus, plus, times, triple } from '../../field/vectors.ts';

interface Period {
  axis: number;
  samples: number;
  /** From a sample to its next image. */
  shift: Vec3;
}

function periodsOf(geometry: Geometry): Period[] {
  if (geometry.kind === 'mesh' || geometry.points) return [];
  const { dims, direction, spacing, axes } = geometry;
  return [0, 1, 2]
    .filter((axis) => isPeriodic(geometry, axis))
    .map((axis) => {
      const samples = dims[axis];
      if (!axes) return { axis, samples, shift: times(direction[axis], spacing[axis] * samples) };
      const last = position(geometry, (samples - 1) * [1, dims[0], dims[0] * dims[1]][axis]);
      return { axis, samples, shift: times(minus(last, position(geometry, 0)), samples / (samples - 1)) };
    });
}

/** The place of a vertex's image that is nearest an anchor; of two, the lower. */
export function nearestPlaces(geometry: Geometry): (vertex: number, anchor: number) => Vec3 {
  const periods = periodsOf(geometry);
  if (geometry.kind === 'mesh' || periods.length === 0) return (vertex) => position(geometry, vertex);
  return (vertex, anchor) => {
    const apart = minus(gridIndex(geometry.dims, vertex), gridIndex(geometry.dims, anchor));
    let place = position(geometry, vertex);
    for (const { axis, samples, shift } of periods)
      place = plus(place, times(shift, -Math.floor(apart[axis] / samples + 0.5)));
    return place;
  };
}

/** A place this share of a period before the first sample is at that sample, but for rounding. */
const ROUNDING = 1e-12;

/** Moves places, x, y and z each, to between the first sample and its next image. */
export function putBackInBox(geometry: Geometry, places: Float64Array): void {
  if (geometry.kind === 'mesh') return;
  for (const { axis, shift } of periodsOf(geometry)) {
    const edges = triple((each) => (each === axis ? times(shift, 1 / length(shift)) : geometry.direction[each]));
    const [first, across] = [position(geometry, 0), times(dual(edges, axis), 1 / length(shift))];
    turnBack(places, first, across, shift);
  }
}

function turnBack(places: Float64Array, first: Vec3, across: Vec3, shift: Vec3): void {
  for (let at = 0; at < places.length; at += 3) {
    let periods = 0;
    for (let c = 0; c < 3; c++) periods += (places[at + c] - first[c]) * across[c];
    const turns = Math.floor(periods + ROUNDING);
    if (turns) for (let c = 0; c < 3; c++) places[at + c] -= shift[c] * turns;
  }
}
