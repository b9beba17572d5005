import { type Geometry, type GridDescription, position, type Vec3 } from '../field.ts';
import { keptPart } from '../header.ts';
import { dot, minus, plus, times } from '../vectors.ts';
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

/** Those that the field has, in the order of a table's columns. */
export function skyColumns(field: Geometry): SkyColumn[] {
  if (field.kind !== 'grid' || field.header?.format !== 'fits') return [];
  const { header, origin, direction, spacing } = field;
  const { start, steps } = keptPart(field);
  const pixelAt = (place: Vec3): Pixel =>
    header.axes.map((own) => {
      if ('index' in own) return own.index;
      const { axis } = own;
      return start[axis] + (steps[axis] * dot(minus(place, origin), direction[axis])) / spacing[axis];
    });
  const { sky, spectral } = readWcs(header);
  const columns: SkyColumn[] = [];
  if (sky) {
    for (const [i, name] of (['longitude', 'latitude'] as const).entries())
      columns.push({ name, label: sky.labels[i], unit: '°', at: (place) => sky.at(pixelAt(place))[i] });
  }
  if (spectral) columns.push({ name: 'spectral', unit: spectral.unit, at: (place) => spectral.at(pixelAt(place)) });
  return columns;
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
