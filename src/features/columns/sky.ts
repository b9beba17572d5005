// A region's place and size on the sky, or on the globe.
import { janskysPerSample } from '../../field/coordinates/flux.ts';
import { isGeographic } from '../../field/coordinates/globe.ts';
import { type SkyColumn, skyColumns, skyRates } from '../../field/coordinates/sky.ts';
import type { Vec3 } from '../../field/field.ts';
import { cross, length, triple } from '../../field/vectors.ts';
import { ellipseOf } from '../../tree/measure/moments.ts';
import type { CellReader, Column, Measured } from './column.ts';

const centreOf = (places: Float64Array, row: number): Vec3 => triple((c) => places[3 * row + c]);

const coordinate =
  (key: SkyColumn['name']): Column['cells'] =>
  ({ vertices: { geometry }, measures: { weighted } }) => {
    if (isGeographic(geometry) && key !== 'spectral') return (row) => weighted[3 * row + Number(key === 'latitude')];
    const sky = skyColumns(geometry).find(({ name }) => name === key);
    return sky && ((row) => sky.at(centreOf(weighted, row)));
  };

const onSky =
  (part: 'major' | 'minor' | 'angle'): Column['cells'] =>
  ({ vertices, measures, tally }) => {
    const ratesAt = skyRates(vertices.geometry).sky;
    if (!ratesAt) return undefined;
    return (row) => {
      const { north, east } = ratesAt(centreOf(measures.weighted, row));
      const found = ellipseOf(tally.moments, row, north, east)[part];
      return part === 'angle' && found < 0 ? found + 180 : found;
    };
  };

function spectralSigmas({ vertices, measures, tally }: Measured): CellReader | undefined {
  const ratesAt = skyRates(vertices.geometry).spectral;
  return (
    ratesAt && ((row) => ellipseOf(tally.moments, row, ratesAt(centreOf(measures.weighted, row)), [0, 0, 0]).major)
  );
}

function fluxes({ vertices: { geometry }, header, measures }: Measured): CellReader | undefined {
  const janskys = geometry.kind === 'grid' ? janskysPerSample({ ...geometry, header }) : undefined;
  if (!janskys) return undefined;
  const ratesAt = skyRates(geometry).sky;
  return (row) => {
    const rates = ratesAt?.(centreOf(measures.centroid, row));
    return measures.sum[row] * janskys(rates ? length(cross(rates.east, rates.north)) || Number.NaN : Number.NaN);
  };
}

// biome-ignore format: a table
export const COORDINATE_COLUMNS: Column[] = [
  { keys: ['longitude'], title: 'Longitude', format: 'precise',
    help: 'On the sky or the globe: of its weighted centre, in degrees', cells: coordinate('longitude') },
  { keys: ['latitude'], title: 'Latitude', format: 'precise',
    help: 'On the sky or the globe: of its weighted centre, in degrees', cells: coordinate('latitude') },
  { keys: ['spectral'], title: 'Spectral', format: 'precise',
    help: "In a FITS cube: the velocity, frequency or wavelength of its weighted centre, in the header's unit",
    cells: coordinate('spectral') },
];

// biome-ignore format: a table
export const SKY_COLUMNS: Column[] = [
  { keys: ['majorSigma'], title: 'Major σ (°)', format: 'number',
    help: 'On the sky: the standard deviation of position, weighted by value, along its longest axis, in degrees',
    cells: onSky('major') },
  { keys: ['minorSigma'], title: 'Minor σ (°)', format: 'number',
    help: 'On the sky: the standard deviation of position, weighted by value, across its longest axis, in degrees',
    cells: onSky('minor') },
  { keys: ['positionAngle'], title: 'Position angle (°)', format: 'number',
    help: "On the sky: the angle of its longest axis from north through east in the header's frame, from 0 to 180 degrees",
    cells: onSky('angle') },
  { keys: ['spectralSigma'], title: 'Line width σ', format: 'number',
    help: "In a FITS cube: the standard deviation along the spectrum, weighted by value, in the header's unit",
    cells: spectralSigmas },
  { keys: ['flux'], title: 'Flux (Jy)', format: 'number',
    help: "The sum of its samples in Jy, over all its channels, where a FITS header's unit and beam give that",
    cells: fluxes },
];

// biome-ignore format: a table
export const GLOBE_COLUMNS: Column[] = [
  { keys: ['areaKm2'], title: 'Area (km²)', format: 'amount',
    help: "On longitude and latitude: the sum of its cells' true areas, over all its levels",
    cells: ({ tally: { onGlobe } }) => onGlobe && ((row) => onGlobe[2 * row]) },
  { keys: ['integralKm2'], title: 'Integral (km²)', format: 'amount',
    help: "On longitude and latitude: the sum of each sample times its cell's true area",
    cells: ({ tally: { onGlobe } }) => onGlobe && ((row) => onGlobe[2 * row + 1]) },
];
