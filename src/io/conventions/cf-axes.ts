// What CF's coordinates say of an axis: chapters 4 and 5 of its conventions.
import { InputError } from '../../field/errors.ts';
import type { CfDimension } from '../../field/header.ts';
import { type AxisKind, kindNamed } from '../arrays/axes.ts';
import { convertLength } from '../arrays/units.ts';
import { quote } from '../reader.ts';
import { type Attributes, type Listed, textOf, type Variable } from '../readers/variables/variable.ts';

const ANGLES = [
  { units: /^degrees?_?e(ast)?$/i, name: /^(lon|long|longitude)$/i, most: 720 },
  { units: /^degrees?_?n(orth)?$/i, name: /^(lat|latitude)$/i, most: 90.001 },
];

const KINDS_BY_UNIT: [AxisKind, RegExp][] = [
  ['x', ANGLES[0].units],
  ['y', ANGLES[1].units],
  ['t', /\ssince\s/i],
  ['z', /^([hkM]?Pa|[md]?bars?|mb|(milli|deci)bars?|atm|atmospheres?|(hecto|kilo)?pascals?)$/],
];

/** From a coordinate variable's attributes. */
export function statedKind(attributes: Attributes): AxisKind | undefined {
  const standardName = textOf(attributes, 'standard_name')?.replace(/^(grid|projection)_|_coordinate$/g, '');
  return (
    kindNamed(textOf(attributes, 'axis')) ??
    KINDS_BY_UNIT.find(([, units]) => units.test(textOf(attributes, 'units') ?? ''))?.[0] ??
    kindNamed(standardName) ??
    (textOf(attributes, 'positive') ? 'z' : undefined)
  );
}

/** Whether a dimension is longitude, for axis 0, or latitude, for 1: by its units, or else by its name. */
export function isAngle({ name, coordinate }: CfDimension, axis: number): boolean {
  if (!coordinate) return false;
  const angle = ANGLES[axis];
  const [units = '', standardName] = ['units', 'standard_name'].map((key) => textOf(coordinate.attributes, key));
  if (standardName?.startsWith('grid_') || !coordinate.values.every((at) => Math.abs(at) <= angle.most)) return false;
  return angle.units.test(units) || (/^(deg(rees?)?)?$/i.test(units) && angle.name.test(standardName ?? name));
}

/** Longitudes that go on past the date line or the prime meridian, where the file starts them again. */
export function unwrapped(longitudes: readonly number[]): number[] {
  let turns = 0;
  return longitudes.map((at, i) => {
    const step = i > 0 ? at - longitudes[i - 1] : 0;
    if (Math.abs(step) > 180) turns -= Math.sign(step);
    return at + 360 * turns;
  });
}

/** Whether a dimension runs across a map: in longitude or latitude, about a rotated pole, or in a projection. */
export const isOfMap = (name = '', attributes: Attributes = {}): boolean =>
  /^(r?lon|r?lat|long|longitude|latitude|easting|northing)$/i.test(name) ||
  /^((grid_)?(longitude|latitude)|projection_[xy]_coordinate)$/.test(textOf(attributes, 'standard_name') ?? '') ||
  ANGLES.some(({ units }) => units.test(textOf(attributes, 'units') ?? ''));

const VERTICAL =
  /lev|lvl|dep|height|hgt|(?<![a-z])alt|pres|sigma|layer|isobar|hybrid|theta|vertical|ocean|^n?[zk](?![a-z]{2})|_z$/i;

/** Whether anything about a dimension that states no axis hints at height or depth. */
export const seemsVertical = (name = '', attributes: Attributes = {}): boolean =>
  'formula_terms' in attributes ||
  convertLength(1, textOf(attributes, 'units') || '1', 'm') !== undefined ||
  [name, textOf(attributes, 'standard_name'), textOf(attributes, 'long_name')].some((text) =>
    VERTICAL.test(text ?? ''),
  );

/** Only so many arrays of a dimension's size are looked at. */
const MOST_CANDIDATES = 64;

/** The dimension that counts points whose places are listed one by one, as in an unstructured grid or among stations. */
async function scatteredDimension(variable: Variable, listed: Listed[]): Promise<string | undefined> {
  for (const [axis, { name, coordinate }] of (await variable.dimensions()).entries()) {
    const [size, own] = [variable.shape[axis], coordinate?.attributes() ?? {}];
    if (!name || size < 2) continue;
    if ('compress' in own) return name;
    // Points at stated times or distances lie along a path.
    if (statedKind(own) || convertLength(1, textOf(own, 'units') || '1', 'm')) continue;
    const alike = listed
      .filter((other) => other.isNumeric && other.shape.join() === `${size}`)
      .slice(0, MOST_CANDIDATES);
    const found = new Set<number>();
    for (const other of alike) {
      const [units = '', standardName = ''] = ['units', 'standard_name'].map((key) => textOf(other.attributes(), key));
      const angle = ANGLES.findIndex((each) => each.units.test(units) || each.name.test(standardName));
      if (angle >= 0 && (await (await other.open()).dimensions())[0]?.name === name) found.add(angle);
    }
    if (found.size === 2) return name;
  }
  return undefined;
}

/** Neighbours in such an array are not neighbours in space. */
export async function refuseScattered(file: string, name: string, variable: Variable, listed: Listed[]): Promise<void> {
  const isOnMesh = textOf(variable.attributes, 'mesh') && textOf(variable.attributes, 'location');
  const dimension = isOnMesh ? undefined : await scatteredDimension(variable, listed);
  if (!isOnMesh && !dimension) return;
  const how = dimension ? `${quote(dimension)} counts scattered points` : 'it lies on a UGRID mesh';
  const letters = ['X', 'YX', 'TYX'][variable.shape.length - 1] ?? 'with a letter for each axis';
  throw new InputError(
    file,
    `${quote(name)} is not a grid: ${how}`,
    `Regrid it, as with cdo remapnn, or save its mesh as .vtu. If the points lie in order along a path, give --axes ${letters}`,
  );
}
