import type { GeoTiffHeader } from '../header.ts';

export const GEO_KEYS = {
  model: 1024,
  raster: 1025,
  citation: 1026,
  geographicSystem: 2048,
  geographicCitation: 2049,
  angularUnits: 2054,
  projectedSystem: 3072,
  projectedCitation: 3073,
  linearUnits: 3076,
};

const PIXEL_IS_POINT = 2;
const GEOGRAPHIC_MODEL = 2;
const [DOUBLES_TAG, TEXT_TAG] = [34736, 34737];

/** The value of one of a GeoTIFF's keys. After four numbers of its own, the directory has four for each key. */
export function geoKey(
  { keys, doubles, text }: GeoTiffHeader,
  name: keyof typeof GEO_KEYS,
): number | string | undefined {
  for (let at = 4; at + 3 < keys.length; at += 4) {
    const [key, tag, count, value] = keys.slice(at, at + 4);
    if (key !== GEO_KEYS[name]) continue;
    if (tag === TEXT_TAG) return text?.slice(value, value + count).replace(/\|$/, '');
    return tag === DOUBLES_TAG ? doubles?.[value] : value;
  }
  return undefined;
}

/** How far, in pixels, the first pixel's centre lies from the place that the file states. */
export const centreOffset = (header: GeoTiffHeader): number => (geoKey(header, 'raster') === PIXEL_IS_POINT ? 0 : 0.5);

/** Whether the map's coordinates are angles, and not those of a projection. */
export const isUnprojected = (header: GeoTiffHeader): boolean =>
  geoKey(header, 'model') === GEOGRAPHIC_MODEL || (!geoKey(header, 'model') && !geoKey(header, 'projectedSystem'));
