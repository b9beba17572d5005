// OME-Zarr: version 0.4 on Zarr 2, or 0.5 on Zarr 3. The levels are the arrays "0", "1" and so on.
import type { OmeTransform } from '../../field/ome-header.ts';
import type { SampleType } from '../../field/samples.ts';
import { LEVEL } from './gzip.ts';
import { numpyType } from './npy.ts';
import { encodeText, type FolderFile } from './parts.ts';
import type { SampleRuns } from './runs.ts';
import { chunksInOrder, fillOf, packChunks } from './zarr-chunks.ts';
import { levelDims, type OmeLayout, zarrChunkDims } from './zarr-layout.ts';

export type { VolumeKind } from './zarr-layout.ts';

export const NGFF_VERSIONS = { 2: '0.4', 3: '0.5' };
/** What marks a label image as one that may be replaced. A volume on its own is known by its name and its form. */
export const CREATOR = { name: 'Treeline' };

export const jsonFile = (path: string, json: unknown): FolderFile => ({
  path,
  bytes: encodeText(`${JSON.stringify(json, null, 2)}\n`),
});

const transformsOf = ({ scale, translation }: OmeTransform): object[] => [
  { type: 'scale', scale },
  { type: 'translation', translation },
];

function groupFiles({ zarrVersion, kind, label, axes, levels, common }: OmeLayout): FolderFile[] {
  const version = NGFF_VERSIONS[zarrVersion];
  // From 0.5 on, it is stated once for all.
  const ofEach = zarrVersion === 2 && { version };
  const multiscale = {
    ...ofEach,
    name: label ?? kind,
    axes,
    datasets: levels.map((level, index) => ({ path: `${index}`, coordinateTransformations: transformsOf(level) })),
    coordinateTransformations: common && transformsOf(common),
    type: label && 'nearest',
  };
  const ome = {
    multiscales: [multiscale],
    ...(kind !== 'simplified' && { 'image-label': { ...ofEach, source: label && { image: '../../' } } }),
  };
  const mark = label && { _creator: CREATOR };
  if (zarrVersion === 2) return [jsonFile('.zgroup', { zarr_format: 2 }), jsonFile('.zattrs', { ...ome, ...mark })];
  return [
    jsonFile('zarr.json', { zarr_format: 3, node_type: 'group', attributes: { ome: { version, ...ome }, ...mark } }),
  ];
}

function arrayFile(layout: OmeLayout, index: number, type: SampleType): FolderFile {
  const level = layout.levels[index];
  const sides = zarrChunkDims(levelDims(layout, level));
  const chunks = layout.order.map((axis) => sides[axis] ?? 1);
  if (layout.zarrVersion === 2) {
    return jsonFile(`${index}/.zarray`, {
      zarr_format: 2,
      shape: level.shape,
      chunks,
      dtype: numpyType(type),
      compressor: { id: 'zlib', level: LEVEL },
      fill_value: fillOf(layout),
      filters: null,
      order: 'C',
      dimension_separator: '/',
    });
  }
  return jsonFile(`${index}/zarr.json`, {
    zarr_format: 3,
    node_type: 'array',
    shape: level.shape,
    data_type: type,
    chunk_grid: { name: 'regular', configuration: { chunk_shape: chunks } },
    chunk_key_encoding: { name: 'default', configuration: { separator: '/' } },
    fill_value: fillOf(layout),
    codecs: [
      { name: 'bytes', configuration: { endian: 'little' } },
      { name: 'gzip', configuration: { level: LEVEL } },
    ],
    dimension_names: layout.axes.map(({ name }) => name),
  });
}

/** Every file of the folder but the chunks. */
export const metadataFiles = (layout: OmeLayout, type: SampleType): FolderFile[] => [
  ...groupFiles(layout),
  ...layout.levels.map((_, index) => arrayFile(layout, index, type)),
];

export async function* encodeZarr(layout: OmeLayout, samples: SampleRuns): AsyncIterable<FolderFile> {
  yield* metadataFiles(layout, samples.type);
  yield* packChunks(layout, chunksInOrder(layout, samples));
}
