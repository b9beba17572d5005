// A number for each vertex, as a file or a folder. The bytes do not depend on how the samples are cut into runs.
import { InputError } from '../field/errors.ts';
import type { Geometry, GridDescription } from '../field/field.ts';
import { encodeCf } from '../io/writers/cf.ts';
import { encodeFits } from '../io/writers/fits.ts';
import type { TimeAxis } from '../io/writers/frames.ts';
import { gzip } from '../io/writers/gzip.ts';
import { encodeMrc } from '../io/writers/mrc.ts';
import { encodeNifti } from '../io/writers/nifti.ts';
import { encodeNpy } from '../io/writers/npy.ts';
import { encodeNrrd } from '../io/writers/nrrd.ts';
import type { FolderFile, PartStream, Parts } from '../io/writers/parts.ts';
import { convertRuns, inOneRun, type SampleRuns, streamLayout } from '../io/writers/runs.ts';
import { encodeTiff } from '../io/writers/tiff.ts';
import { unstructured } from '../io/writers/unstructured.ts';
import { encodeVti, encodeVtu, type NamedArray } from '../io/writers/vtk.ts';
import { encodeZarr, metadataFiles } from '../io/writers/zarr.ts';
import { labelLayout, type OmeLayout, plainLayout, type VolumeKind } from '../io/writers/zarr-layout.ts';
import { encodeZip } from '../io/writers/zip.ts';
import { checkTimeAxis, checkVolume, labelPlace, type VolumeFormat } from './volume-formats.ts';

export interface Volume {
  kind: VolumeKind;
  field: Geometry;
  samples: SampleRuns;
  frames?: TimeAxis;
  /** The field's own samples, which VTK's formats carry beside labels and masks. */
  values?: SampleRuns;
  /** For labels in VTK's formats: each arc's kind of region. */
  regionTypes?: Int8Array;
}

/** Going through either throws an InputError if the format cannot hold the numbers exactly. */
export type EncodedVolume = { parts: PartStream } | { files: AsyncIterable<FolderFile> };

/** Under the names that the Topology ToolKit gives them. */
function pointArrays({ kind, field, samples, values, regionTypes }: Volume): NamedArray<SampleRuns>[] {
  const name = field.array || 'Scalars';
  if (kind === 'simplified') return [{ name, values: samples }];
  const arrays = [{ name: 'SegmentationId', values: samples }];
  if (regionTypes) {
    const typed = convertRuns(samples, 'int8', (arcs, types) => {
      for (let v = 0; v < arcs.length; v++) types[v] = arcs[v] < 0 ? -1 : regionTypes[arcs[v] as number];
    });
    arrays.push({ name: 'RegionType', values: typed });
  }
  const taken = arrays.some((array) => array.name === name);
  return values ? [{ name: taken ? `Input${name}` : name, values }, ...arrays] : arrays;
}

export function zarrLayout(fileName: string, { kind, field, frames }: Volume): OmeLayout {
  const label = labelPlace(fileName)?.label;
  if (!label) return plainLayout(field as GridDescription, kind, frames);
  if (kind !== 'simplified') return labelLayout(field as GridDescription, kind, label, frames);
  throw new InputError(fileName, 'the simplified field is no label image', 'Name a .zarr outside the labels group');
}

/** A zip keeps to the order of the ids, so that its bytes do not depend on the blocks. A folder has no order. */
async function* zarrFiles(layout: OmeLayout, { samples, frames }: Volume): AsyncGenerator<FolderFile> {
  if (frames || !samples.zarrChunks) return yield* encodeZarr(layout, samples);
  yield* metadataFiles(layout, samples.type);
  yield* samples.zarrChunks(undefined, layout);
}

function encodeFile(fileName: string, format: VolumeFormat, volume: Volume): PartStream {
  const { kind, field, samples, frames } = volume;
  const grid = field as GridDescription;
  const areValues = kind === 'simplified';
  switch (format) {
    case '.raw':
      return streamLayout([samples]);
    case '.npy':
      return streamLayout(encodeNpy(field, samples, frames));
    case '.nrrd':
      return streamLayout(encodeNrrd(grid, samples, frames));
    case '.nii':
      return streamLayout(encodeNifti(grid, samples, !areValues, frames));
    case '.nii.gz':
      return gzip(encodeFile(fileName, '.nii', volume));
    case '.vti':
      return streamLayout(encodeVti(grid, pointArrays(volume)));
    case '.vtu':
      return streamLayout(encodeVtu({ ...unstructured(field), pointData: pointArrays(volume) }));
    case '.tif':
      return streamLayout(encodeTiff(grid, samples, areValues ? grid.missingValues?.[0] : undefined, frames));
    case '.fits':
      return streamLayout(encodeFits(grid, samples, areValues, frames));
    case '.mrc':
      return encodeMrc(fileName, grid, samples);
    case '.nc':
      return streamLayout(encodeCf(grid, samples, kind, frames));
    case '.zarr':
    case '.zarr.zip':
      return encodeZip(fileName, encodeZarr(zarrLayout(fileName, volume), samples));
  }
}

function checkedFormat(fileName: string, { field, frames }: Volume): VolumeFormat {
  if (frames) checkTimeAxis(fileName);
  return checkVolume(fileName, field);
}

/**
 * A volume in the format of its name's extension, made as it is taken. It holds a few megabytes at a time, but for
 * Zarr (a layer of chunks), .vtu (all points and cells) and an .npy whose middle index is z (all samples).
 */
export function encodeVolume(fileName: string, volume: Volume): EncodedVolume {
  const format = checkedFormat(fileName, volume);
  return format === '.zarr'
    ? { files: zarrFiles(zarrLayout(fileName, volume), volume) }
    : { parts: encodeFile(fileName, format, volume) };
}

/** The whole file, from frames, or samples that are not overwritten: parts can be views of those. A folder becomes a zip. */
export async function volumeBytes(fileName: string, volume: Volume): Promise<Parts> {
  const parts: Parts = [];
  const format = checkedFormat(fileName, volume);
  const samples = volume.samples.whole ? inOneRun(volume.samples.whole()) : volume.samples;
  for await (const part of encodeFile(fileName, format, { ...volume, samples }))
    parts.push(volume.frames ? part.slice() : part);
  return parts;
}
