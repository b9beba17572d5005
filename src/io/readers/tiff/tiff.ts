import type { Samples } from '../../../field/samples.ts';
import { type Arrangement, type Axis, arrangeAxes, chooseVolume, selectionOf, stridesOf } from '../../arrays/axes.ts';
import type { Cropping } from '../../arrays/crop.ts';
import type { ArrayGeometry } from '../../arrays/geometry.ts';
import { rescaledGrid } from '../../arrays/rescale.ts';
import { guessedDepthNote } from '../../arrays/slices.ts';
import { vectorNote } from '../../arrays/stored-array.ts';
import { storedGrid } from '../../arrays/stored-grid.ts';
import { chooseSeries, type Parsed, quote, type ReadContext, type Reader } from '../../reader.ts';
import type { Source } from '../../types.ts';
import { brightnessOf } from './colours.ts';
import { readDirectories } from './directory.ts';
import { gatherPages, type Taken } from './gather.ts';
import { bandScale, mapGeometry } from './geotiff.ts';
import { imageJSeries } from './imagej.ts';
import { findOme, omeSeries } from './ome.ts';
import { decodedType, noDataOf, type Page } from './page.ts';
import { spacedByResolution } from './resolution.ts';
import { byKind, mainPages, pageCount, slicesOf, type TiffSeries } from './series.ts';
import { shapedSeries } from './shaped.ts';

export { partsOf } from './ome.ts';

const MOST_SAMPLES = 2 ** 16;
const ONE: Taken = { start: 0, count: 1, step: 1, stride: 0 };

/** The arrays in a file, as OME, ImageJ or tifffile describe them. */
async function findSeries(source: Source, context: ReadContext): Promise<TiffSeries[]> {
  const directories = await readDirectories(source);
  const ome = await findOme(directories[0], context);
  const described = ome ? await omeSeries(ome, directories, context) : [];
  if (described.length > 0) return described;

  const pages = await mainPages(directories);
  const description = await directories[0].text('description', 2 ** 16);
  if (description.startsWith('ImageJ=')) {
    const [stack, ...others] = byKind(pages);
    return [await imageJSeries(description, stack), ...others.map(slicesOf)];
  }
  const series = await shapedSeries(pages);
  if (!ome) return series;
  const lost =
    ome.images.length > 0 ? 'does not list this file' : `is in ${quote(ome.metadataFile ?? '')}, which is missing`;
  return series.map((each) => ({
    ...each,
    notes: [`Its OME description ${lost}, so its pages were taken as slices.`],
  }));
}

export const read: Reader = async (source, context) => {
  const all = await findSeries(source, context);
  if (all.length === 1) return readOneSeries(source.name, all[0], context);
  const candidates = all.map((series, index) => {
    const pages = pageCount(series.outer);
    const label = `${series.name?.slice(0, 64) || `TiffSeries ${index + 1}`} (${pages} ${pages > 1 ? 'pages' : 'page'})`;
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

/** Where a series lies: on a map, as its description says, or else as the resolution tags space it. */
async function place(
  { directory }: Page,
  series: TiffSeries,
  { geometry, dims }: Arrangement,
  context: ReadContext,
  isUpright: boolean,
): Promise<{ geometry: ArrayGeometry; notes: string[] }> {
  const map = isUpright ? await mapGeometry(directory) : undefined;
  if (map) return { geometry: { ...geometry, ...map }, notes: [] };
  if (directory.has('tiePoints')) {
    const cause = isUpright ? 'has only control points, which gdalwarp can apply' : 'does not fit these axes';
    return { geometry, notes: [`Positions are in pixels: its place on the map ${cause}.`] };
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

async function readOneSeries(file: string, series: TiffSeries, context: ReadContext): Promise<Parsed> {
  const example = await series.example();
  const { directory, channels } = example;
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

  function read(cropping: Cropping): Promise<Samples> {
    const strides = stridesOf(cropping.dims, true);
    const all = selectionOf(arrangement, volume.corner, cropping);
    const taken = (axis: Axis): Taken => {
      const index = axes.indexOf(axis);
      return index < 0 ? ONE : { ...all[index], stride: strides[arrangement.along.indexOf(index)] ?? 0 };
    };
    const [rows, columns, samples] = [roles.rows, roles.columns, roles.samples].map(taken);
    const selection = { outer: series.outer.map(taken), rows, columns, samples };
    return gatherPages(series, selection, { cropping, example, brightness, signal: context.signal });
  }

  const isUpright = axes[arrangement.along[0]] === roles.columns && axes[arrangement.along[1]] === roles.rows;
  const { geometry, notes } = await place(example, series, arrangement, context, isUpright);
  if (arrangement.dims[2] === 1) geometry.arrayOrder = geometry.arrayOrder?.replace('z', '');
  const type = brightness ? 'float64' : decodedType(example);
  const grid = storedGrid(file, arrangement.dims, { type, access: 'slabs', read }, geometry);
  const band = volume.corner[axes.indexOf(roles.samples)] ?? 0;
  const scale = brightness ? undefined : (series.scale ?? (await bandScale(directory, band)));
  const noData = await noDataOf(example);
  const field = scale
    ? rescaledGrid({ ...grid, missingValues: noData === undefined ? [] : [noData] }, scale)
    : { ...grid, noData };

  const inPlanes = brightness && channels >= 3 && (await directory.number('planar')) === 2;
  const asSlices = `${'T'.repeat(roles.outer.filter(({ size }) => size > 1).length)}ZYX`;
  return {
    field: { ...field, array: volume.array },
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
