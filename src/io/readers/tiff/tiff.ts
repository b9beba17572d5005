import type { Samples } from '../../../field/samples.ts';
import {
  type Arrangement,
  type Axis,
  arrangeAxes,
  chooseVolume,
  cornerOf,
  selectionOf,
  stridesOf,
} from '../../arrays/axes.ts';
import { absenceNote, firstTimes } from '../../arrays/census.ts';
import type { Cropping } from '../../arrays/crop.ts';
import type { ArrayGeometry } from '../../arrays/geometry.ts';
import { rescaledGrid } from '../../arrays/rescale.ts';
import { guessedDepthNote } from '../../arrays/slices.ts';
import { vectorNote } from '../../arrays/stored-array.ts';
import { type StoredGrid, storedGrid } from '../../arrays/stored-grid.ts';
import { bandScale, mapGeometry } from '../../conventions/geotiff.ts';
import { findCalibration, findSeries } from '../../conventions/tiff.ts';
import { chooseSeries, type Parsed, type ReadContext, type Reader } from '../../reader.ts';
import { brightnessOf } from './colours.ts';
import { gatheredType, gatherPages, type Taken } from './gather.ts';
import { fillOf, noDataOf, type Page } from './page.ts';
import { spacedByResolution } from './resolution.ts';
import { type Calibration, pageCount, type TiffSeries } from './series.ts';

export { partsOf } from '../../conventions/ome-tiff.ts';

const MOST_SAMPLES = 2 ** 16;
const ONE: Taken = { start: 0, count: 1, step: 1, stride: 0 };

export const read: Reader = async (source, context) => {
  const all = await findSeries(source, context);
  if (all.length === 1) return readOneSeries(source.name, all[0], context);
  const candidates = all.map((series, index) => {
    const pages = pageCount(series.outer);
    const label = `${series.name?.slice(0, 64) || `Series ${index + 1}`} (${pages} ${pages > 1 ? 'pages' : 'page'})`;
    return { id: `${index + 1}`, label, weight: pages, series };
  });
  const { chosen, choices } = chooseSeries(source.name, 'series', candidates, context.series ?? '1');
  const parsed = await readOneSeries(source.name, chosen.series, context);
  const taken = `Of its ${all.length} series, the first was taken and the rest left out. --series takes another.`;
  return {
    ...parsed,
    choices: { ...parsed.choices, ...choices },
    notes: [...(context.series === undefined ? [taken] : []), ...(parsed.notes ?? [])],
  };
};

/** A series' axes as tifffile indexes them: a pixel's samples come last, or before the rows if they lie in planes. */
async function axesOf(
  series: TiffSeries,
  example: Page,
  usable: number,
): Promise<{ axes: Axis[]; outer: Axis[]; rows: Axis; columns: Axis; samples: Axis }> {
  // A single slice still has a thickness, which a run of such files takes as its step.
  const outer = series.outer.filter(({ size, step }) => size > 1 || step !== undefined);
  const taken = [...series.outer, series.rows, series.columns, series.samples].map((axis) => axis?.kind);
  const rows: Axis = { size: example.height, kind: taken.includes('y') ? undefined : 'y', ...series.rows };
  const columns: Axis = { size: example.width, kind: taken.includes('x') ? undefined : 'x', ...series.columns };
  const samples: Axis = { size: usable, kind: 'c', ...series.samples };
  const isPlanar = (await example.directory.number('planar')) === 2;
  const inPage = usable === 1 ? [rows, columns] : isPlanar ? [samples, rows, columns] : [rows, columns, samples];
  return { axes: [...outer, ...inPage], outer, rows, columns, samples };
}

/** So many times the step within the slices, or its inverse, is no likely step between them. */
const OUT_OF_PROPORTION = 4;

/** The series with an instrument's steps. Slices for which it states none are a pixel apart. */
function calibrated(series: TiffSeries, { columns, rows, depth, notes = [] }: Calibration): TiffSeries {
  const slices = series.outer.findLastIndex(({ kind }) => !kind || kind === 'z');
  const across = depth ?? (columns && { ...columns, origin: 0 });
  return {
    ...series,
    columns: { ...series.columns, ...columns },
    rows: { ...series.rows, ...rows },
    outer: series.outer.map((axis, index) => (index === slices ? { ...axis, ...across } : axis)),
    notes: [...(series.notes ?? []), ...notes],
  };
}

/** Where a series lies: on a map, as its description or its instrument says, or else as the resolution tags space it. */
async function place(
  { directory }: Page,
  series: TiffSeries,
  { geometry, dims }: Arrangement,
  context: ReadContext,
  isUpright: boolean,
  calibration?: Calibration,
): Promise<{ geometry: ArrayGeometry; notes: string[] }> {
  const map = isUpright ? await mapGeometry(directory) : undefined;
  if (map) return { geometry: { ...geometry, ...map.geometry }, notes: map.notes };
  if (directory.has('tiePoints')) {
    const cause = isUpright ? 'has only control points, which gdalwarp can apply' : 'does not fit these axes';
    return { geometry, notes: [`Positions are in pixels: its place on the map ${cause}.`] };
  }
  if (calibration) {
    const { columns, depth } = calibration;
    // A run of such files takes one's thickness as its step.
    const [x, y, z] = geometry.spacing ?? [1, 1, 1];
    const isGuessed = !depth && dims[2] > 1 && !context.spacing;
    return {
      geometry: { ...geometry, spacing: [x, y, dims[2] > 1 || depth ? z : x] },
      notes: isGuessed && columns?.step && columns.unit ? [guessedDepthNote(columns.step, columns.unit)] : [],
    };
  }
  const spaced = isUpright && !series.columns?.unit ? await spacedByResolution(directory) : undefined;
  if (!spaced) return { geometry, notes: [] };
  const [x, y] = spaced.map(({ step }) => step ?? 1);
  const z = Math.max(x, 1 / x) > OUT_OF_PROPORTION ? x : 1;
  const notes = dims[2] > 1 && !context.spacing ? [guessedDepthNote(z, 'mm')] : [];
  return { geometry: { ...geometry, spacing: [x, y, z], unit: 'mm' }, notes };
}

/** --axes may have letters for the axes of length 1 that the array was saved with, and that its pages do not show. */
function withoutSpareAxes({ shape }: TiffSeries, letters: string | undefined): string | undefined {
  if (!shape || letters?.length !== shape.length) return letters;
  return [...letters].filter((_, axis) => shape[axis] > 1).join('') || undefined;
}

async function readOneSeries(file: string, found: TiffSeries, context: ReadContext): Promise<Parsed> {
  const example = await found.example();
  const { directory, channels } = example;
  const calibration = found.columns?.unit ? undefined : await findCalibration(directory);
  const series = calibration ? calibrated(found, calibration) : found;
  const isNamed = channels >= 3 && (context.axes !== undefined || series.samples !== undefined);
  const colours = await brightnessOf(example, series.tinted);
  const brightness = isNamed ? undefined : colours;
  const extras = await directory.numbers('extraChannels', MOST_SAMPLES);
  // What seems to be alpha is the fourth slice, where four were saved as one colour image.
  const alphas = isNamed && colours ? 0 : extras.filter((meaning) => meaning > 0).length;
  const usable = brightness ? 1 : Math.max(1, Math.min(MOST_SAMPLES, channels - alphas));
  const { axes, ...roles } = await axesOf(series, example, usable);
  const arrangement = arrangeAxes(file, axes, { axes: withoutSpareAxes(series, context.axes) });
  const volume = chooseVolume(file, arrangement, context);

  const [seen, pieces] = [new Map<number, (piece: number) => boolean>(), { read: 0, absent: 0 }];
  function onPiece(page: number, piece: number, isAbsent: boolean): void {
    const isFirst = seen.get(page) ?? firstTimes();
    seen.set(page, isFirst);
    if (!isFirst(piece)) return;
    pieces.read++;
    if (isAbsent) pieces.absent++;
  }

  function read(corner: number[], cropping: Cropping): Promise<Samples> {
    const strides = stridesOf(cropping.dims, true);
    const all = selectionOf(arrangement, corner, cropping);
    const taken = (axis: Axis): Taken => {
      const index = axes.indexOf(axis);
      return index < 0 ? ONE : { ...all[index], stride: strides[arrangement.along.indexOf(index)] ?? 0 };
    };
    const [rows, columns, samples] = [roles.rows, roles.columns, roles.samples].map(taken);
    const selection = { outer: series.outer.map(taken), rows, columns, samples };
    return gatherPages(series, selection, { cropping, example, brightness, signal: context.signal, onPiece });
  }

  const isUpright = axes[arrangement.along[0]] === roles.columns && axes[arrangement.along[1]] === roles.rows;
  const { geometry, notes } = await place(example, series, arrangement, context, isUpright, calibration);
  if (arrangement.dims[2] === 1) geometry.arrayOrder = geometry.arrayOrder?.replace('z', '');
  const type = gatheredType(example, !!brightness);
  const band = volume.corner[axes.indexOf(roles.samples)] ?? 0;
  const scale = brightness ? undefined : (series.scale ?? (await bandScale(directory, band)));
  const [noData, fill] = [await noDataOf(example), await fillOf(example)];
  function gridAt(corner: number[]): StoredGrid {
    const reader = { type, access: 'slabs', read: (cropping: Cropping) => read(corner, cropping) } as const;
    const grid = storedGrid(file, arrangement.dims, reader, geometry);
    return scale
      ? rescaledGrid({ ...grid, missingValues: noData === undefined ? [] : [noData] }, scale)
      : { ...grid, noData };
  }
  const channel = Math.max(0, arrangement.channels.indexOf(volume.array ?? ''));

  const inPlanes = brightness && channels >= 3 && (await directory.number('planar')) === 2;
  const asSlices = `${'T'.repeat(roles.outer.filter(({ size }) => size > 1).length)}ZYX`;
  return {
    field: { ...gridAt(volume.corner), array: volume.array },
    atFrame: (frame) => gridAt(cornerOf(arrangement, channel, frame)),
    notesOnSamples: () => (pieces.absent ? [absenceNote(pieces.absent, pieces.read, 'strips or tiles', fill)] : []),
    choices: volume.choices,
    axes: arrangement.axes,
    notes: [
      ...(series.notes ?? []),
      ...(series.guess && context.axes === undefined ? [series.guess] : []),
      ...arrangement.notes,
      ...notes,
      ...(brightness ? vectorNote(3, true) : []),
      ...(inPlanes ? [`If its ${channels} colours are slices, give --axes ${asSlices}.`] : []),
    ],
  };
}
