import type { GeoTiffHeader } from '../header.ts';

export const [MODEL_TYPE, RASTER_TYPE, CITATION] = [1024, 1025, 1026];
export const [GEOGRAPHIC_SYSTEM, GEOGRAPHIC_CITATION, PROJECTED_SYSTEM, PROJECTED_CITATION] = [2048, 2049, 3072, 3073];
export const PIXEL_IS_POINT = 2;

const [DOUBLES_TAG, TEXT_TAG] = [34736, 34737];

/** The value of one of a GeoTIFF's keys. After four numbers of its own, the directory has four for each key. */
export function geoKey({ keys, doubles, text }: GeoTiffHeader, id: number): number | string | undefined {
  for (let at = 4; at + 3 < keys.length; at += 4) {
    const [key, tag, count, value] = keys.slice(at, at + 4);
    if (key !== id) continue;
    if (tag === TEXT_TAG) return text?.slice(value, value + count).replace(/\|$/, '');
    return tag === DOUBLES_TAG ? doubles?.[value] : value;
  }
  return undefined;
}
