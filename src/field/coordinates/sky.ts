import type { Geometry, Vec3 } from '../field.ts';
import { keptPart } from '../header.ts';
import { dot, minus } from '../vectors.ts';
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
