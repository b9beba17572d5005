// How far apart two places in a field are, and which of many lie near each other.
import { EARTH_RADIUS_KM, greatCircleKm, isGeographic } from '../field/coordinates/globe.ts';
import { type Geometry, isPeriodic, position, type Vec3 } from '../field/field.ts';
import { triple } from '../field/vectors.ts';

export interface Metric {
  distance(one: Vec3, other: Vec3): number;
  /** A place as points of a flat space. The nearest of them to another place's first is no farther than `distance`. */
  images(place: Vec3): Vec3[];
}

const flatDistance = (a: Vec3, b: Vec3, shift: Vec3): number =>
  Math.sqrt((a[0] - b[0] + shift[0]) ** 2 + (a[1] - b[1] + shift[1]) ** 2 + (a[2] - b[2] + shift[2]) ** 2);

/** The ways from a place to itself and to its copies in the boxes around. */
function shiftsOf(field: Geometry): Vec3[] {
  let shifts: Vec3[] = [[0, 0, 0]];
  if (field.kind === 'mesh') return shifts;
  for (let axis = 0, stride = 1; axis < 3; stride *= field.dims[axis++]) {
    if (!isPeriodic(field, axis)) continue;
    const steps = field.dims[axis];
    const [first, last] = [position(field, 0), position(field, stride * (steps - 1))];
    const period = triple((c) => ((last[c] - first[c]) * steps) / (steps - 1));
    shifts = [0, -1, 1].flatMap((turns) => shifts.map((shift) => triple((c) => shift[c] + turns * period[c])));
  }
  return shifts;
}

/** A chord is shorter than its arc. */
function onGlobe([longitude, latitude]: Vec3): Vec3 {
  const [east, north] = [(longitude * Math.PI) / 180, (latitude * Math.PI) / 180];
  const across = EARTH_RADIUS_KM * Math.cos(north);
  return [across * Math.cos(east), across * Math.sin(east), EARTH_RADIUS_KM * Math.sin(north)];
}

/** In world units, by the shortest way on periodic axes; on longitude and latitude, in km along the great circle. */
export function metricOf(field: Geometry): Metric {
  if (isGeographic(field)) return { distance: greatCircleKm, images: (place) => [onGlobe(place)] };
  const shifts = shiftsOf(field);
  return {
    distance: (one, other) =>
      shifts.reduce((least, shift) => Math.min(least, flatDistance(one, other, shift)), Infinity),
    images: (place) => shifts.map((shift) => triple((c) => place[c] + shift[c])),
  };
}

/** Three cells' numbers then make one exact key. */
const MOST_CELLS = 2 ** 16;

/** Visits, once, each pair of indices whose places lie at most `reach` apart. */
export function forEachNear(
  metric: Metric,
  [ones, others]: readonly [readonly Vec3[], readonly Vec3[]],
  reach: number,
  visit: (one: number, other: number, distance: number) => void,
): void {
  const points = ones.map((place) => metric.images(place)[0]);
  const finite = points.filter((point) => point.every(Number.isFinite));
  const low = triple((c) => finite.reduce((least, point) => Math.min(least, point[c]), Infinity));
  const high = triple((c) => finite.reduce((most, point) => Math.max(most, point[c]), -Infinity));
  // A little wider than the reach, so that rounding puts no near pair two cells apart.
  const side = Math.max(1.001 * reach, ...triple((c) => (high[c] - low[c]) / (MOST_CELLS - 1))) || 1;
  const cellOf = (point: Vec3): Vec3 => triple((c) => Math.floor((point[c] - low[c]) / side));
  const keyOf = (x: number, y: number, z: number): number => x + MOST_CELLS * (y + MOST_CELLS * z);
  const last = cellOf(high);

  const heads = new Map<number, number>();
  const next = new Int32Array(points.length);
  for (const [one, point] of points.entries()) {
    const key = keyOf(...cellOf(point));
    next[one] = heads.get(key) ?? -1;
    heads.set(key, one);
  }
  const seenBy = new Int32Array(points.length).fill(-1);
  for (const [other, place] of others.entries())
    for (const [cx, cy, cz] of metric.images(place).map(cellOf))
      for (let z = Math.max(cz - 1, 0); z <= Math.min(cz + 1, last[2]); z++)
        for (let y = Math.max(cy - 1, 0); y <= Math.min(cy + 1, last[1]); y++)
          for (let x = Math.max(cx - 1, 0); x <= Math.min(cx + 1, last[0]); x++)
            for (let one = heads.get(keyOf(x, y, z)) ?? -1; one >= 0; one = next[one]) {
              if (seenBy[one] === other) continue;
              seenBy[one] = other;
              const distance = metric.distance(ones[one], place);
              if (distance <= reach) visit(one, other, distance);
            }
}
