import { allocateSamples, type Samples, type SampleType, sampleBytes, sampleType } from '../../../field/samples.ts';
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
  const kept = allocateSamples(type, samples.length) as Int32Array;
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
