import type { Geometry } from '../field.ts';
import type { GeoTiffHeader } from '../header.ts';
import { type GEO_KEYS, geoKey, isUnprojected } from './geo-keys.ts';
import { readWcs } from './wcs.ts';

/** The code of a system that is spelled out, and not named. */
const USER_DEFINED = 32767;

function mapFrame(header: GeoTiffHeader): string | undefined {
  const key = (name: keyof typeof GEO_KEYS): number | string | undefined => geoKey(header, name);
  const isGeographic = isUnprojected(header);
  const code = Number(key(isGeographic ? 'geographicSystem' : 'projectedSystem'));
  if (code > 0 && code < USER_DEFINED) return `EPSG:${code}`;
  const citation = key(isGeographic ? 'geographicCitation' : 'projectedCitation') ?? key('citation');
  const name = typeof citation === 'string' ? citation.split('|')[0].replace(/^[\w ]+ = /, '') : '';
  if (name && !/^(unknown|unnamed)$/i.test(name)) return name.replace(/\p{Cc}/gu, ' ').slice(0, 80);
  return key('model') ? 'a map of its own' : undefined;
}

/** The frame of a field's coordinates: "LPS" or "RAS", a map's such as "EPSG:32611", or the sky's such as "ICRS". */
export function frameOf(field: Geometry): string | undefined {
  if (field.kind === 'mesh') return undefined;
  const { header, space } = field;
  if (header?.format === 'geotiff') return mapFrame(header);
  return header?.format === 'fits' ? readWcs(header).sky?.frame : space;
}

const MEANINGS = new Map([
  ['LPS', 'x to the left, y to the back, z to the head'],
  ['RAS', 'x to the right, y to the front, z to the head'],
]);

/** The frame and the units of all coordinates, for a person. */
export function describeFrame(field: Geometry): string | undefined {
  if (field.kind === 'mesh') return undefined;
  const frame = frameOf(field);
  if (field.header?.format === 'fits') {
    const { spectral } = readWcs(field.header);
    const parts = [frame && `${frame} in degrees`, spectral && `spectrum${spectral.unit && ` in ${spectral.unit}`}`];
    return parts.some(Boolean)
      ? [...parts, `x, y, z in ${field.unit ?? 'pixels'}`].filter(Boolean).join('; ')
      : undefined;
  }
  const meaning = MEANINGS.get(frame ?? '');
  return frame && `${frame}${meaning ? ` (${meaning})` : ''}${field.unit ? `, in ${field.unit}` : ''}`;
}
