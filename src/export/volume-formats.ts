// Which formats a number for each vertex can be written in, and what each cannot keep.
import { InputError } from '../field/errors.ts';
import type { Geometry, GridDescription } from '../field/field.ts';
import { hasEvenSlices, sliceDisplacement } from '../field/grid/lattice.ts';
import { countSimplices } from '../field/grid/triangulation.ts';
import type { SampleType } from '../field/samples.ts';
import { cfCaveats } from '../io/writers/cf.ts';
import { mrcCaveats } from '../io/writers/mrc.ts';
import { niftiCaveats } from '../io/writers/nifti.ts';
import { nrrdCaveats } from '../io/writers/nrrd.ts';
import { tiffCaveats } from '../io/writers/tiff.ts';
import { zarrCaveats } from '../io/writers/zarr-layout.ts';

export const VOLUME_FORMATS = [
  '.raw',
  '.npy',
  '.nrrd',
  '.nii',
  '.nii.gz',
  '.vti',
  '.vtu',
  '.tif',
  '.fits',
  '.mrc',
  '.zarr',
  '.zarr.zip',
  '.nc',
] as const;

export type VolumeFormat = (typeof VOLUME_FORMATS)[number];

/** The others place samples by an origin and a step along each axis. */
const FOR_ANY_FIELD: VolumeFormat[] = ['.raw', '.npy', '.vtu'];

const WITH_TIME: VolumeFormat[] = [
  '.raw',
  '.npy',
  '.nrrd',
  '.nii',
  '.nii.gz',
  '.tif',
  '.fits',
  '.zarr',
  '.zarr.zip',
  '.nc',
];

const OTHER_EXTENSIONS: Record<string, string> = {
  '.tiff': '.tif',
  '.fit': '.fits',
  '.fts': '.fits',
  '.map': '.mrc',
  '.ccp4': '.mrc',
};

const CAVEATS: Partial<Record<VolumeFormat, (grid: GridDescription, type: SampleType) => string[]>> = {
  '.nrrd': nrrdCaveats,
  '.nii': niftiCaveats,
  '.nii.gz': niftiCaveats,
  '.tif': tiffCaveats,
  '.mrc': mrcCaveats,
  '.zarr': zarrCaveats,
  '.zarr.zip': zarrCaveats,
  '.nc': cfCaveats,
};

/** By the name of the format that was read. Those that are not written go with the one that their users' tools take. */
const OWN_FORMATS: [RegExp, VolumeFormat][] = [
  [/NRRD|MetaImage/, '.nrrd'],
  [/VTK|cube/, '.vti'],
  [/TIFF|PNG|JPEG/, '.tif'],
  [/FITS/, '.fits'],
  [/MRC/, '.mrc'],
  [/Zarr/, '.zarr'],
  [/NetCDF/, '.nc'],
  [/NumPy|HDF5/, '.npy'],
  [/raw/, '.raw'],
];

/** The tetrahedra whose ids fill 2 GiB, which is as much as one array may hold. */
const MOST_SIMPLICES = 2 ** 27 - 2 ** 20;

/** For a name such as scan.zarr/labels/nuclei: the image, and the name among its labels. */
export function labelPlace(fileName: string): { image: string; label: string } | undefined {
  const path = fileName.replaceAll('\\', '/');
  const [, image, label] = /^(.*\.zarr(?:\/.*?)?)\/+labels\/+([^/.][^/]*)\/*$/i.exec(path) ?? [];
  return label && !/\.(?!zarr$)[a-z]+$/i.test(label) ? { image, label } : undefined;
}

/** The one of `formats` that a name ends in. `what` is what the file would hold. */
export function formatOf<T extends string>(fileName: string, what: string, formats: readonly T[]): T {
  const name = fileName.toLowerCase().replace(/(\.\w+)\/*$/, (_, last) => OTHER_EXTENSIONS[last] ?? last);
  const format = formats.find((extension) => (labelPlace(fileName) ? '.zarr' : name).endsWith(extension));
  if (format) return format;
  throw new InputError(fileName, `${what} cannot be written in this format`, `End the name in ${formats.join(', ')}`);
}

/** Whether a field was read from the OME-Zarr image at a path, or from one of its labels, as far as the path tells. */
function isOfImage(field: Geometry, image: string): boolean {
  if (field.kind === 'mesh' || field.header?.format !== 'ome') return false;
  const own = field.header.path.replace(/(^|\/)labels\/.*/, '');
  return own === '' || image.endsWith(`/${own}`);
}

/** Whether a format has no need of even steps for this field. NetCDF has a coordinate for every index. */
const keepsPlaces = (format: VolumeFormat, field: Geometry): boolean =>
  FOR_ANY_FIELD.includes(format) || (format === '.nc' && field.kind === 'grid' && !field.points);

function refusal(fileName: string, format: VolumeFormat, field: Geometry): InputError | undefined {
  const place = labelPlace(fileName);
  if (place && !isOfImage(field, place.image)) {
    return new InputError(
      fileName,
      `only the labels of ${place.image} go there, read as OME-Zarr and without --spacing`,
      'Name the labels group of the image that is read, or a .zarr of its own',
    );
  }
  if (!keepsPlaces(format, field) && (field.kind === 'mesh' || !hasEvenSlices(field))) {
    return new InputError(
      fileName,
      `${format} holds only ${format === '.nc' ? 'grids with straight axes' : 'evenly spaced grids'}, and ${field.name} is ${field.kind === 'mesh' ? 'a mesh' : 'not evenly spaced'}`,
      `Write ${keepsPlaces('.nc', field) ? '.nc or .vtu, which keep' : '.vtu, which keeps'} every position, or .npy or .raw`,
    );
  }
  if (format === '.vtu' && field.kind === 'grid' && countSimplices(field.dims) > MOST_SIMPLICES) {
    return new InputError(
      fileName,
      `a ${field.dims.join('x')} grid has too many cells for .vtu`,
      'Write .vti, .nrrd or .npy, or take a part with --crop',
    );
  }
  return undefined;
}

/** The volume's format. Throws if there is none such, or if it cannot hold the field. */
export function checkVolume(fileName: string, field?: Geometry): VolumeFormat {
  const format = formatOf(fileName, 'a volume', VOLUME_FORMATS);
  const error = field && refusal(fileName, format, field);
  if (error) throw error;
  return format;
}

/** Whether a volume of this name can hold frames. Throws if it names no format. */
export const hasTimeAxis = (fileName: string): boolean => WITH_TIME.includes(checkVolume(fileName));

/** Throws unless a volume of this name can hold frames. */
export function checkTimeAxis(fileName: string): void {
  if (hasTimeAxis(fileName)) return;
  throw new InputError(
    fileName,
    `${checkVolume(fileName)} has no time axis`,
    `Put {frame} in the name for a file of each frame, or end it in ${WITH_TIME.join(', ')}`,
  );
}

/** The formats that can hold a number for each of a field's vertices. */
export const formatsFor = (field: Geometry): VolumeFormat[] =>
  VOLUME_FORMATS.filter((format) => !refusal(format, format, field));

/** The format nearest to that of a field's source, which was read as `sourceFormat`, such as "NRRD". */
export function ownFormat(sourceFormat: string, field: Geometry): VolumeFormat {
  const inNifti = /\.nii$/i.test(field.name) ? '.nii' : '.nii.gz';
  // NetCDF-4 is read as HDF5.
  if (/HDF5/.test(sourceFormat) && field.kind === 'grid' && field.header?.format === 'cf' && !field.points)
    return '.nc';
  const own = OWN_FORMATS.find(([names]) => names.test(sourceFormat))?.[1] ?? inNifti;
  return ([own, '.vtu'] as const).find((format) => !refusal(format, format, field)) ?? '.npy';
}

/** Warnings, each of which names the file, that a volume of `type` will not lie over its source in every program. */
export function volumeNotes(fileName: string, field: Geometry, type: SampleType = 'int32'): string[] {
  const format = formatOf(fileName, 'a volume', VOLUME_FORMATS);
  if (field.kind === 'mesh' || FOR_ANY_FIELD.includes(format) || labelPlace(fileName)) return [];
  const caveats = CAVEATS[format]?.(field, type) ?? [];
  const displacement = sliceDisplacement(field);
  if (displacement > 0 && !keepsPlaces(format, field)) {
    const distance = `${Number(displacement.toPrecision(3))} ${field.unit ?? ''}`.trim();
    caveats.unshift(
      `the slices are unevenly spaced and ${format} needs even steps, which put them up to ${distance} from their places. The tables and .vtu have the true positions`,
    );
  }
  return caveats.map((caveat) => `${fileName}: ${caveat}.`);
}
