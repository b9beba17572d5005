/** Numbered images are read as the slices of a volume, and can be frames instead. */
import type { Settings } from '../../pipeline/settings.ts';
import type { Dataset, Input } from './types.ts';

export const AS_FRAMES: Settings = { axes: 'TYX' };

export const isStackOfFiles = (input: Input, { field, choices, format }: Dataset): boolean =>
  'files' in input &&
  input.files.length > 1 &&
  field.kind === 'grid' &&
  field.dims[2] === input.files.length &&
  !choices.frames &&
  !format.includes('DICOM');
