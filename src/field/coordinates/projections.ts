// From the plane of an image to the sky, after Calabretta and Greisen, "Representations of celestial coordinates in
// FITS" (2002). All angles are in degrees. A place that is on no part of the sky gives NaN.

const DEGREE = Math.PI / 180;
/** The radius of the sphere on which a degree is 1 long. */
const R = 1 / DEGREE;

const sin = (angle: number): number => (angle % 180 === 0 ? 0 : Math.sin(angle * DEGREE));
const cos = (angle: number): number => sin(angle + 90);
const asin = (ratio: number): number => R * Math.asin(ratio);
const atan2 = (y: number, x: number): number => R * Math.atan2(y, x);

/** A longitude and a latitude. */
export type Angles = [number, number];

export interface Projection {
  /** The native latitude of the reference point. */
  reference: 0 | 90;
  /** Native angles from x and y. `parameter` gives the latitude axis's PV cards. */
  invert(x: number, y: number, parameter: (number: number) => number | undefined): Angles;
}

const zenithal = (latitude: (radius: number) => number): Projection => ({
  reference: 90,
  invert: (x, y) => [atan2(x, -y), latitude(Math.hypot(x, y))],
});

const equatorial = (invert: Projection['invert']): Projection => ({ reference: 0, invert });

/** Slanted by its two parameters, as an interferometer's is. */
const orthographic: Projection['invert'] = (xDegrees, yDegrees, parameter) => {
  const [x, y, xi, eta] = [xDegrees / R, yDegrees / R, parameter(1) ?? 0, parameter(2) ?? 0];
  // The depth 1 - sin(latitude) is the smaller root of a quadratic, taken in the form that keeps its digits.
  const [a, b, c] = [1 + xi * xi + eta * eta, 1 + x * xi + y * eta, x * x + y * y];
  const depth = c / (b + Math.sqrt(b * b - a * c));
  return [atan2(x - xi * depth, eta * depth - y), 90 - 2 * asin(Math.sqrt(depth / 2))];
};

const hammer: Projection['invert'] = (x, y) => {
  const squared = 1 - (x / (4 * R)) ** 2 - (y / (2 * R)) ** 2;
  const z = squared >= 0.5 ? Math.sqrt(squared) : Number.NaN;
  return [2 * atan2((z * x) / (2 * R), 2 * squared - 1), asin((y * z) / R)];
};

const mollweide: Projection['invert'] = (x, y) => {
  const root = Math.sqrt(2 - (y / R) ** 2);
  return [(Math.PI * x) / (2 * root), asin(asin(y / (R * Math.SQRT2)) / 90 + (y / 180) * root)];
};

export const PROJECTIONS = new Map<string, Projection>([
  ['TAN', zenithal((radius) => atan2(R, radius))],
  ['SIN', { reference: 90, invert: orthographic }],
  ['ARC', zenithal((radius) => 90 - radius)],
  ['STG', zenithal((radius) => 90 - 2 * atan2(radius, 2 * R))],
  ['ZEA', zenithal((radius) => 90 - 2 * asin(radius / (2 * R)))],
  ['CAR', equatorial((x, y) => [x, y])],
  ['MER', equatorial((x, y) => [x, 2 * atan2(Math.exp(y / R), 1) - 90])],
  ['CEA', equatorial((x, y, parameter) => [x, asin(((parameter(1) ?? 1) * y) / R)])],
  ['SFL', equatorial((x, y) => [x / cos(y), y])],
  ['AIT', equatorial(hammer)],
  ['MOL', equatorial(mollweide)],
]);

/** Where the native pole lies on the sky, if the point on the native equator at longitude 0 lies at `centre`. */
function poleFromEquator([longitude, latitude]: Angles, lonPole: number, latPole: number): Angles {
  const middle = atan2(0, cos(lonPole));
  const ratio = sin(latitude) / Math.abs(cos(lonPole));
  const spread = R * Math.acos(Math.abs(ratio) < 1 + 1e-10 ? Math.max(-1, Math.min(1, ratio)) : ratio);
  const [nearest = Number.NaN] =
    cos(lonPole) === 0 && latitude === 0
      ? [latPole]
      : [middle - spread, middle + spread]
          .map((angle) => angle - 360 * Math.round(angle / 360))
          .filter((angle) => Math.abs(angle) < 90 + 1e-10)
          .sort((a, b) => Math.abs(a - latPole) - Math.abs(b - latPole));
  if (Math.abs(latitude) === 90) return [longitude, nearest];
  if (Math.abs(nearest) > 90 - 1e-10) return nearest > 0 ? [longitude + lonPole - 180, 90] : [longitude - lonPole, -90];
  return [longitude - atan2(sin(lonPole) * cos(nearest), -sin(nearest) * sin(latitude)), nearest];
}

/** Turns native angles into the sky's, with the longitude from 0 to 360. The reference point goes to `centre`. */
export function rotationTo(
  centre: Angles,
  { reference }: Projection,
  lonPole = centre[1] >= reference ? 0 : 180,
  latPole = 90,
): (native: Angles) => Angles {
  const [poleLongitude, poleLatitude] = reference === 90 ? centre : poleFromEquator(centre, lonPole, latPole);
  return ([phi, theta]) => {
    if (!(Math.abs(phi) <= 180 + 1e-9 && Math.abs(theta) <= 90 + 1e-9)) return [Number.NaN, Number.NaN];
    const x = sin(theta) * cos(poleLatitude) - cos(theta) * sin(poleLatitude) * cos(phi - lonPole);
    const y = -cos(theta) * sin(phi - lonPole);
    const z = sin(theta) * sin(poleLatitude) + cos(theta) * cos(poleLatitude) * cos(phi - lonPole);
    const longitude = poleLongitude + atan2(y, x);
    return [longitude - 360 * Math.floor(longitude / 360), atan2(z, Math.hypot(x, y))];
  };
}
