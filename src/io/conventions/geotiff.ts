import { centreOffset, geoKey } from '../../field/coordinates/geo-keys.ts';
import type { Vec3 } from '../../field/field.ts';
import type { GeoTiffHeader } from '../../field/header.ts';
import { type ArrayGeometry, fromSteps, perAxis, toVector } from '../arrays/geometry.ts';
import type { Scale } from '../arrays/rescale.ts';
import type { Directory } from '../readers/tiff/directory.ts';
import { parseNumber } from '../text.ts';
import { flatTags } from '../xml-tags.ts';

const [PROJECTED, GEOGRAPHIC] = [1, 2];
const [METRE, FOOT, US_FOOT, DEGREE] = [9001, 9002, 9003, 9102];

/** By EPSG code. */
const UNITS: Record<number, string> = {
  [METRE]: 'm',
  [FOOT]: 'ft',
  [US_FOOT]: 'US survey ft',
  9036: 'km',
  9101: 'rad',
  [DEGREE]: 'deg',
  9122: 'deg',
};

/** Ranges of the EPSG codes of common systems in metres: UTM on several datums, and some of nations and of the world. */
const IN_METRES = [
  ...[2056, 2154, 2193, 3031, 3035, 3067, 3395, 3413, 3577, 3857, 5070, 6933, 27700, 28992].map((code) => [code, code]),
  [25828, 25837],
  [26901, 26923],
  [28348, 28358],
  [31965, 31985],
  [32601, 32661],
  [32701, 32761],
];

/** GeoTIFF 1.1 leaves the unit to the system's EPSG code. The names of most systems in feet say so. */
function impliedUnit(header: GeoTiffHeader): number | undefined {
  const code = Number(geoKey(header, 'projectedSystem'));
  if (!code || IN_METRES.some(([first, last]) => code >= first && code <= last)) return METRE;
  // After a plus comes the system of heights.
  const [name] = `${geoKey(header, 'projectedCitation') ?? geoKey(header, 'citation')}`.split(' + ');
  return name.includes('(ftUS)') ? US_FOOT : name.includes('(ft)') ? FOOT : undefined;
}

/** The map's steps from one column and from one row to the next, and its place at raster position 0, 0. */
async function readTransform(directory: Directory): Promise<[Vec3, Vec3, Vec3] | undefined> {
  const [scale, tie] = [await directory.numbers('pixelScale', 2), await directory.numbers('tiePoints', 6)];
  if (scale.length === 2 && tie.length === 6 && scale.every(Boolean)) {
    const [column, row, , x, y] = tie;
    return [
      [scale[0], 0, 0],
      [0, -scale[1], 0],
      [x - column * scale[0], y + row * scale[1], 0],
    ];
  }
  const matrix = await directory.numbers('transformation', 16);
  if (matrix.length < 16) return undefined;
  const column = (index: number): Vec3 => [matrix[index], matrix[4 + index], 0];
  return [column(0), column(1), column(3)];
}

/** Where a page lies on a map, if it says so. A sample lies at the centre of its pixel. */
export async function mapGeometry(
  directory: Directory,
): Promise<{ geometry: ArrayGeometry; notes: string[] } | undefined> {
  const transform = await readTransform(directory);
  if (!transform) return undefined;
  const header: GeoTiffHeader = {
    format: 'geotiff',
    keys: await directory.numbers('geoKeys'),
    ...(directory.has('geoDoubles') && { doubles: await directory.numbers('geoDoubles') }),
    ...(directory.has('geoText') && { text: await directory.text('geoText') }),
  };
  const [across, down, corner] = transform;
  const model = geoKey(header, 'model');
  const code =
    model === GEOGRAPHIC
      ? (geoKey(header, 'angularUnits') ?? DEGREE)
      : (geoKey(header, 'linearUnits') ?? (model === PROJECTED ? impliedUnit(header) : 0));
  const geometry = {
    ...fromSteps([across, down, [0, 0, 1]]),
    origin: toVector(perAxis((c) => corner[c] + centreOffset(header) * (across[c] + down[c]))),
    unit: UNITS[Number(code)],
    header,
  };
  const unstated = `Positions are in the unit of EPSG:${geoKey(header, 'projectedSystem')}, which the file does not name.`;
  return { geometry, notes: code === undefined ? [unstated] : [] };
}

/** The scale and offset that GDAL keeps for a band, counted from 0. */
export async function bandScale(directory: Directory, band: number): Promise<Scale | undefined> {
  const stated = new Map<string | undefined, number | undefined>();
  for (const { attributes, content } of flatTags(await directory.text('gdalMetadata'), ['Item']))
    if (attributes.get('sample') === `${band}`) stated.set(attributes.get('role'), parseNumber(content));
  const [slope, intercept] = [stated.get('scale') || 1, stated.get('offset') || 0];
  return slope === 1 && intercept === 0 ? undefined : { slope, intercept };
}
