import { type Samples, type SampleType, sampleBytes, sampleType } from '../../../field/samples.ts';
import { allocateUnshared } from '../../arrays/allocate.ts';
import { greyOf, lookUp, lumaOf } from '../../arrays/convert.ts';
import { rescale, scaledType } from '../../arrays/rescale.ts';
import { unsupported } from '../../reader.ts';
import type { DataSet, ValueName } from './elements.ts';
import { type Frame, shapeOf } from './frames.ts';
import type { Image } from './images.ts';

const hasPalette = (set: DataSet): boolean => set.text('photometric') === 'PALETTE COLOR';

export const isColour = ({ file }: Image): boolean => shapeOf(file).channels >= 3 || hasPalette(file.set);

export const expectedType = (image: Image): SampleType =>
  isColour(image) ? 'float64' : scaledType(shapeOf(image.file).type, image.scale);

const hasTable = ({ file }: Image): boolean => file.set.items('modalityLut').length > 0;

/** The type of an image's values, where its header alone tells it. */
export function certainType(image: Image): SampleType | undefined {
  const { type, bits } = shapeOf(image.file);
  const { slope, intercept } = image.scale;
  if (hasTable(image)) return undefined;
  if (expectedType(image) === 'float64' || (slope === 1 && intercept === 0)) return expectedType(image);
  if (bits !== 16) return undefined;
  // Scaled 16-bit samples become int16 whenever they fit it.
  const count = 2 ** Math.min(image.file.set.words('bitsStored')[0] || bits, bits);
  const ends = type === 'int16' ? Int16Array.of(-count / 2, count / 2 - 1) : Uint16Array.of(0, count - 1);
  return sampleType(rescale(ends, image.scale)) === 'int16' ? 'int16' : undefined;
}

/** The least and the greatest stored value that mark a pixel as outside the scan. */
function paddingOf(image: Image): [number, number] | undefined {
  const { set } = image.file;
  const { type, bits } = shapeOf(image.file);
  const words = [...set.words('padding').slice(0, 1), ...set.words('paddingLimit').slice(0, 1)];
  if (set.words('padding').length === 0 || isColour(image) || type.startsWith('float') || bits > 32) return undefined;
  const ends = words.map((word) => (type.startsWith('int') ? (word << 16) >> 16 : word));
  return [Math.min(...ends), Math.max(...ends)];
}

/** The one value that all the padding of some images has, or NaN if they do not agree on one. Undefined without padding. */
export function paddingValue(images: Image[]): number | undefined {
  const padded = images.find(paddingOf);
  if (!padded) return undefined;
  const describe = (image: Image): string => [paddingOf(image), image.scale.slope, image.scale.intercept].join();
  const [low, high] = paddingOf(padded) as [number, number];
  const isOne = low === high && images.every((image) => !hasTable(image) && describe(image) === describe(padded));
  return isOne ? low * padded.scale.slope + padded.scale.intercept : Number.NaN;
}

/** The values in float64, with NaN for padding. */
export function valuesWithoutPadding(image: Image, frame: Frame): Float64Array {
  const [low, high] = paddingOf(image) ?? [1, 0];
  const { type } = shapeOf(image.file);
  // Scaling overwrites the samples.
  const stored = keepStoredBits(frame.samples, type, image.file.set.words('bitsStored')[0]).slice();
  const values = new Float64Array(valuesOf(image, frame) as Int32Array);
  for (let i = 0; i < values.length; i++) if (stored[i] >= low && stored[i] <= high) values[i] = Number.NaN;
  return values;
}

/** What an image's stored samples stand for: Hounsfield units, say, or the brightness of its colours. */
export function valuesOf(image: Image, { samples, isYbr }: Frame): Samples {
  const { set, source } = image.file;
  const { channels, type } = shapeOf(image.file);
  if (channels > 1) return greyOf(isYbr && channels === 3 ? toRgb(samples) : samples, channels);
  const stored = keepStoredBits(samples, type, set.words('bitsStored')[0]);
  if (hasPalette(set)) {
    const [red, green, blue] = (['red', 'green', 'blue'] as const).map((name) =>
      tableOf(set, 'paletteDescriptor', name),
    );
    if (red.length === 0) throw unsupported(source.name, 'a segmented palette', 'Convert it with gdcmconv --apply-lut');
    return throughTable(
      stored,
      set.words('paletteDescriptor')[1],
      red.map((level, i) => lumaOf(level, green[i], blue[i])),
    );
  }
  const [lut] = set.items('modalityLut');
  const table = lut ? tableOf(lut, 'lutDescriptor', 'lutData') : [];
  return table.length > 0 ? throughTable(stored, lut.words('lutDescriptor')[1], table) : rescale(stored, image.scale);
}

/** The bits above the stored ones may hold an overlay, or lack the sign. Decoders may give another width, too. */
function keepStoredBits(samples: Samples, type: SampleType, bits: number | undefined): Samples {
  const size = sampleBytes(type);
  if (type.startsWith('float') || size > 4) return samples;
  const signed = type.startsWith('int');
  const spare = 32 - Math.min(bits || 32, 8 * size);
  if (sampleType(samples) === type && spare === 32 - 8 * size) return samples;
  const from = samples as Int32Array;
  const kept = allocateUnshared(type, samples.length) as Int32Array;
  for (let i = 0; i < from.length; i++) kept[i] = signed ? (from[i] << spare) >> spare : (from[i] << spare) >>> spare;
  return kept;
}

/** A look-up table's entries, which come two to a word where there are fewer words than entries. */
function tableOf(set: DataSet, descriptor: ValueName, data: ValueName): number[] {
  const words = set.words(data);
  return words.length < (set.words(descriptor)[0] || 2 ** 16)
    ? words.flatMap((word) => [word & 255, word >> 8])
    : words;
}

function throughTable(samples: Samples, firstWord: number, table: number[]): Samples {
  const first = samples instanceof Int16Array || samples instanceof Int8Array ? (firstWord << 16) >> 16 : firstWord;
  return lookUp(
    Int32Array.from(samples as Int32Array, (sample) => Math.max(0, sample - first)),
    table,
  );
}

function toRgb(samples: Samples): Samples {
  const rgb = new Uint8ClampedArray(samples.length);
  for (let at = 0; at < rgb.length; at += 3) {
    const [y, blue, red] = [Number(samples[at]), Number(samples[at + 1]) - 128, Number(samples[at + 2]) - 128];
    rgb[at] = y + 1.402 * red;
    rgb[at + 1] = y - 0.344136 * blue - 0.714136 * red;
    rgb[at + 2] = y + 1.772 * blue;
  }
  return new Uint8Array(rgb.buffer);
}
