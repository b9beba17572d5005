import { formatsFor, ownFormat, type VolumeFormat } from '../../export/volume-formats.ts';
import type { View } from '../state/store.ts';

/** The formats that hold the mask of the file on screen, its own first. A page can save no folder, so Zarr is zipped. */
export function maskFormatsFor({ work: { dataset, prepared } }: Pick<View, 'work'>): VolumeFormat[] {
  const all = [ownFormat(dataset.format, prepared.field), ...formatsFor(prepared.field)];
  return [...new Set(all.map((format) => (format === '.zarr' ? '.zarr.zip' : format)))];
}
