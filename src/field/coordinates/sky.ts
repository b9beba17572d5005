import { type Geometry, type GridDescription, position, type Vec3 } from '../field.ts';
import { type FitsHeader, keptPart } from '../header.ts';
import { dot, minus, plus, times, triple } from '../vectors.ts';
import type { Angles } from './projections.ts';
import { type Pixel, readWcs } from './wcs.ts';

/** One of the coordinates that a FITS file gives beside its pixels. */
export interface SkyColumn {
  name: 'longitude' | 'latitude' | 'spectral';
  /** Such as "RA". The spectral coordinate has none. */
  label?: string;
  unit: string;
  /** At a position in the grid's own space, between samples too; NaN where there is no sky. */
  at(place: Vec3): number;
}

/** From a position in the grid's own space to the file's pixel. */
function pixelFinder(grid: GridDescription, header: FitsHeader): (place: Vec3) => Pixel {
  const { origin, direction, spacing } = grid;
  const { start, steps } = keptPart(grid);
  return (place) =>
    header.axes.map((own) => {
      if ('index' in own) return own.index;
      const { axis } = own;
      return start[axis] + (steps[axis] * dot(minus(place, origin), direction[axis])) / spacing[axis];
    });
}

/** Those that the field has, in the order of a table's columns. */
export function skyColumns(field: Geometry): SkyColumn[] {
  if (field.kind !== 'grid' || field.header?.format !== 'fits') return [];
  const { header } = field;
  const pixelAt = pixelFinder(field, header);
  const { sky, spectral } = readWcs(header);
  const columns: SkyColumn[] = [];
  if (sky) {
    for (const [i, name] of (['longitude', 'latitude'] as const).entries())
      columns.push({ name, label: sky.labels[i], unit: '°', at: (place) => sky.at(pixelAt(place))[i] });
  }
  if (spectral) columns.push({ name: 'spectral', unit: spectral.unit, at: (place) => spectral.at(pixelAt(place)) });
  return columns;
}

/** How fast coordinates change at a position, for a step along each of the grid's axes. */
interface SkyRates {
  /** In degrees on the sky. */
  sky?(place: Vec3): { east: Vec3; north: Vec3 };
  spectral?(place: Vec3): Vec3;
}

const RADIANS = Math.PI / 180;

/** Those that the field has. A spectrum of one channel has none. */
export function skyRates(field: Geometry): SkyRates {
  if (field.kind !== 'grid' || field.header?.format !== 'fits') return {};
  const { sky, spectral } = readWcs(field.header);
  const pixelAt = pixelFinder(field, field.header);
  const halves = triple((axis) => times(field.direction[axis], field.dims[axis] > 1 ? field.spacing[axis] / 2 : 0));
  const across = (place: Vec3, axis: number): Pixel[] =>
    [minus, plus].map((move) => pixelAt(move(place, halves[axis])));

  const spectralRates = (place: Vec3): Vec3 =>
    triple((axis) => {
      const [from, to] = across(place, axis).map((pixel) => spectral?.at(pixel) ?? 0);
      return to - from;
    });

  const ratesOnSky = (at: (pixel: Pixel) => Angles) => (place: Vec3) => {
    const [longitude, latitude] = at(pixelAt(place)).map((degrees) => degrees * RADIANS);
    // In the plane that touches the sky there, which has no seam at longitude 0 and none at a pole.
    const project = (pixel: Pixel): number[] => {
      const [lon, lat] = at(pixel).map((degrees) => degrees * RADIANS);
      const towards = Math.cos(lat) * Math.cos(lon - longitude);
      const north = Math.sin(lat) * Math.cos(latitude) - towards * Math.sin(latitude);
      return [Math.cos(lat) * Math.sin(lon - longitude), north];
    };
    const ends = triple((axis) => across(place, axis).map(project));
    const [east, north] = [0, 1].map((i) => triple((axis) => (ends[axis][1][i] - ends[axis][0][i]) / RADIANS));
    return { east, north };
  };
  const hasChannels = spectralRates(field.origin).some(Boolean);
  return { sky: sky && ratesOnSky(sky.at), spectral: hasChannels ? spectralRates : undefined };
}

/** A sample's place on the sky and in the spectrum, for a person, to a tenth of the step to its neighbours. */
export function describeSky(grid: GridDescription, vertex: number): string | undefined {
  const place = position(grid, vertex);
  const neighbours = grid.direction.map((axis, i) => plus(place, times(axis, grid.spacing[i])));
  const parts = skyColumns(grid).flatMap(({ label, unit, at }) => {
    const value = at(place);
    if (Number.isNaN(value)) return [];
    // A step across longitude 0 is a short one.
    const steps = neighbours
      .map((next) => Math.abs(at(next) - value))
      .map((step) => (label ? Math.min(step, 360 - step) : step));
    const step = Math.max(...steps.filter(Number.isFinite), 0) || Math.abs(value) * 1e-5 || 1;
    const text = value.toFixed(Math.max(0, Math.min(20, Math.ceil(1 - Math.log10(step)))));
    return label ? `${label} ${text}${unit}` : `${text} ${unit}`.trim();
  });
  return parts.join(', ') || undefined;
}
