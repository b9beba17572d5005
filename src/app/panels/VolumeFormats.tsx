import { type ReactElement, useMemo, useState } from 'react';
import { formatsFor, ownFormat, type VolumeFormat, volumeNotes } from '../../export/volume-formats.ts';
import type { Field } from '../../field/field.ts';
import { sampleType } from '../../field/samples.ts';

/** A page can save no folder, so Zarr is offered as a zip. */
const NAMES: Partial<Record<VolumeFormat, string>> = {
  '.nrrd': 'NRRD',
  '.nii': 'NIfTI',
  '.nii.gz': 'NIfTI, compressed',
  '.tif': 'TIFF',
  '.zarr.zip': 'OME-Zarr, zipped',
  '.mrc': 'MRC',
  '.fits': 'FITS',
  '.nc': 'NetCDF',
  '.vti': 'VTK image',
  '.vtu': 'VTK mesh',
  '.npy': 'NumPy',
  '.raw': 'Raw',
};

/** These have buttons of their own, unless they come with a warning. */
const COMMON: VolumeFormat[] = ['.nii.gz', '.npy', '.raw'];

/** A choice outlasts the menu, which closes at each export. */
const choices = new WeakMap<Field, VolumeFormat>();

interface VolumeFormats {
  /** All that can hold the field, its source's first. */
  all: VolumeFormat[];
  /** Those that have buttons, the chosen one first. */
  shown: VolumeFormat[];
  /** About the chosen one. */
  warnings: string[];
  choose(format: VolumeFormat): void;
}

export function useVolumeFormats(sourceFormat: string, field: Field): VolumeFormats {
  const all = useMemo(() => {
    const own = ownFormat(sourceFormat, field);
    const fitting = formatsFor(field);
    const named = (Object.keys(NAMES) as VolumeFormat[]).filter((format) => fitting.includes(format));
    return [...new Set([own === '.zarr' ? '.zarr.zip' : own, ...named])];
  }, [sourceFormat, field]);
  const [, setChosen] = useState<VolumeFormat>();
  const chosen = choices.get(field) ?? all[0];
  const common = COMMON.filter((format) => all.includes(format) && volumeNotes(format, field).length === 0);
  return {
    all,
    shown: [...new Set([chosen, ...common])],
    warnings: volumeNotes(`Saved as ${chosen}`, field, sampleType(field.values)),
    choose(format) {
      choices.set(field, format);
      setChosen(format);
    },
  };
}

export function FormatChoice({ all, shown, choose }: VolumeFormats): ReactElement {
  return (
    <select
      aria-label="Format of volumes"
      value={shown[0]}
      onChange={(event) => choose(event.target.value as VolumeFormat)}
    >
      {all.map((format) => (
        <option key={format} value={format}>
          {NAMES[format]} ({format})
        </option>
      ))}
    </select>
  );
}
