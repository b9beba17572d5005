import { InputError } from '../../../field/errors.ts';
import type { Samples } from '../../../field/samples.ts';
import type { ArrayGeometry } from '../../arrays/geometry.ts';
import { storedStack } from '../../arrays/stack.ts';
import { vectorNote } from '../../arrays/stored-array.ts';
import type { StoredGrid } from '../../arrays/stored-grid.ts';
import { chooseFrame, chooseSeries, guarded, inBatches, type SeriesReader } from '../../reader.ts';
import type { ReadOptions } from '../../types.ts';
import { type DicomFile, readHeader } from './elements.ts';
import { type Frame, openFrames, shapeOf } from './frames.ts';
import { type Image, imagesIn } from './images.ts';
import { placeVolume } from './placement.ts';
import { groupIntoSeries } from './series.ts';
import { certainType, expectedType, isColour, paddingValue, valuesOf, valuesWithoutPadding } from './values.ts';
import { splitIntoVolumes } from './volumes.ts';

export const readSeries: SeriesReader = async (sources, options) => {
  const { signal } = options;
  const files = await inBatches(sources, (source) => guarded(source.name, signal, () => readHeader(source)));
  const all = groupIntoSeries(imagesIn(files));
  if (all.length === 0) {
    throw new InputError(
      sources[0].name,
      'there is no image here, only DICOM reports, plans or lists',
      'Open the folder of the scan itself',
    );
  }
  const series = chooseSeries(sources[0].name, 'DICOM series', all, options.series);
  const name = series.chosen.images[0].file.source.name;
  const { volumes, notes: orderNotes } = splitIntoVolumes(series.chosen);
  const { frame, choices } = chooseFrame(name, volumes.length, options.frame);
  const volume = volumes[frame];
  const { geometry, notes: placeNotes } = placeVolume(volume);

  const gridOf = (images: Image[]): StoredGrid => storedVolume(name, images, geometry, options);
  const placeOf = (images: Image[]): string => JSON.stringify(placeVolume(images));
  const place = placeOf(volume);
  const areAlike = volumes.every((each) => each.length === volume.length && placeOf(each) === place);
  const notes = [...series.notes, ...orderNotes, ...(options.spacing ? [] : placeNotes), ...pixelNotes(volume[0])];
  // The first frame's padding must not stay in a frame that has none.
  const atFrame = (time: number): StoredGrid => ({ missingValues: undefined, ...gridOf(volumes[time]) });
  return { field: gridOf(volume), ...(areAlike && { atFrame }), choices: { ...series.choices, ...choices }, notes };
};

function storedVolume(name: string, volume: Image[], geometry: ArrayGeometry, options: ReadOptions): StoredGrid {
  const padding = paddingValue(volume);
  const asFloats = Number.isNaN(padding);

  let open: { file: DicomFile; decode(index: number): Promise<Frame> } | undefined;
  function slice(z: number): Promise<Samples> {
    const { file, index } = volume[z];
    return guarded(file.source.name, options.signal, async () => {
      if (open?.file !== file) open = { file, decode: await openFrames(file) };
      return (asFloats ? valuesWithoutPadding : valuesOf)(volume[z], await open.decode(index));
    });
  }
  const { width, height } = shapeOf(volume[0].file);
  const stack = storedStack(
    name,
    {
      dims: [width, height, volume.length],
      type: asFloats ? 'float64' : expectedType(volume[0]),
      geometry,
      slice,
      typeOfSlice: async (z) => (asFloats ? 'float64' : certainType(volume[z])),
    },
    options,
  );
  return padding === undefined || asFloats ? stack : { ...stack, missingValues: [padding] };
}

function pixelNotes(image: Image): string[] {
  const { set } = image.file;
  const notes = isColour(image) ? vectorNote(3, true) : [];
  if (set.text('photometric') === 'MONOCHROME1')
    notes.push('Other viewers draw low values of this image as white. The values were kept.');
  if (set.text('imageType').includes('MOSAIC'))
    notes.push('Each image is a mosaic of slices. To get a volume, convert the series with dcm2niix.');
  return notes;
}
