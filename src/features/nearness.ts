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

/** Points filed by the cubic cell that they lie in. */
class Cells {
  private readonly low = new Float64Array(3).fill(Infinity);
  private readonly high = new Float64Array(3).fill(-Infinity);
  private readonly side: number;
  /** Each cell's last point, and each point's one before it in its cell. */
  private readonly heads = new Map<number, number>();
  private readonly next: Int32Array;

  constructor(points: readonly Vec3[], reach: number) {
    const { low, high, heads } = this;
    for (let i = 0; i < points.length; i++) this.include(points[i]);
    const widest = Math.max(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    // A little wider than the reach, so that rounding puts no near pair two cells apart.
    this.side = Math.max(1.001 * reach, widest / (MOST_CELLS - 1)) || 1;
    this.next = new Int32Array(points.length);
    for (let i = 0; i < points.length; i++) {
      let key = 0;
      for (let c = 2; c >= 0; c--) key = MOST_CELLS * key + this.cellAt(points[i][c], c);
      this.next[i] = heads.get(key) ?? -1;
      heads.set(key, i);
    }
  }

  /** Adds to `found` the points in this point's cell and in those around it. */
  listAround(point: Vec3, found: Set<number>, c = 2, key = 0): void {
    if (c < 0) {
      for (let i = this.heads.get(key) ?? -1; i >= 0; i = this.next[i]) found.add(i);
      return;
    }
    const own = this.cellAt(point[c], c);
    const last = Math.min(own + 1, this.cellAt(this.high[c], c));
    for (let cell = Math.max(own - 1, 0); cell <= last; cell++)
      this.listAround(point, found, c - 1, MOST_CELLS * key + cell);
  }

  private include(point: Vec3): void {
    if (!Number.isFinite(point[0] + point[1] + point[2])) return;
    for (let c = 0; c < 3; c++) {
      this.low[c] = Math.min(this.low[c], point[c]);
      this.high[c] = Math.max(this.high[c], point[c]);
    }
  }

  private cellAt(coordinate: number, c: number): number {
    return Math.floor((coordinate - this.low[c]) / this.side);
  }
}

/** Visits, once, each pair of indices whose places lie at most `reach` apart. */
export function forEachNear(
  metric: Metric,
  [ones, others]: readonly [readonly Vec3[], readonly Vec3[]],
  reach: number,
  visit: (one: number, other: number, distance: number) => void,
): void {
  const cells = new Cells(
    ones.map((place) => metric.images(place)[0]),
    reach,
  );
  for (let other = 0; other < others.length; other++) {
    const around = new Set<number>();
    for (const image of metric.images(others[other])) cells.listAround(image, around);
    for (const one of around) {
      const distance = metric.distance(ones[one], others[other]);
      if (distance <= reach) visit(one, other, distance);
    }
  }
}
