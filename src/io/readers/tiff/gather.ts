import { type Samples, type SampleType, sampleBytes } from '../../../field/samples.ts';
import { allocateFor, allocateUnshared } from '../../arrays/allocate.ts';
import { stridesOf } from '../../arrays/axes.ts';
import { putSamples } from '../../arrays/convert.ts';
import { type Cropping, countOf } from '../../arrays/crop.ts';
import { damaged, guarded } from '../../reader.ts';
import { checkpoint } from '../../sources/source.ts';
import { decodedType, decodePage, kindOf, type Page } from './page.ts';
import type { TiffSeries } from './series.ts';

/** The indices that are taken along one axis, and how far apart they are put in the result. */
export interface Taken {
  start: number;
  count: number;
  step: number;
  stride: number;
}

export interface Selection {
  outer: Taken[];
  rows: Taken;
  columns: Taken;
  samples: Taken;
}

interface Gathering {
  cropping: Cropping;
  example: Page;
  brightness?: (samples: Samples) => Samples;
  signal?: AbortSignal;
  /** Told of each strip or tile that is read, by the index of its page and its own. */
  onPiece(page: number, piece: number, isAbsent: boolean): void;
}

/** A mask leaves every integer a possible sample, so its gaps are NaN, in a float that holds them all. */
export function gatheredType(example: Page, isBrightness: boolean): SampleType {
  const type = decodedType(example);
  if (isBrightness) return 'float64';
  return !example.mask || type === 'float32' ? type : sampleBytes(type) > 2 ? 'float64' : 'float32';
}

/** The mask has one number for each pixel, or for each of its channels. */
function masked(pixels: Samples, mask: Samples, type: SampleType): Samples {
  const kept = allocateUnshared(type, pixels.length);
  for (let i = 0; i < kept.length; i++)
    kept[i] = mask[Math.floor((i * mask.length) / kept.length)] ? Number(pixels[i]) : Number.NaN;
  return kept;
}

const spanOf = ({ count, step }: Taken): number => (count - 1) * step + 1;

/** Copies what is taken of a decoded rectangle, with `channels` numbers a pixel, into `values` from `first` on. */
function copyTaken(pixels: Samples, channels: number, selection: Selection, values: Samples, first: number): void {
  const { rows, columns, samples } = selection;
  const [across, stride, count] = [columns.step * channels, columns.stride, columns.count];
  if (across === 1 && stride === 1 && rows.step === 1 && rows.stride === count) {
    putSamples(values, pixels, first);
    return;
  }
  for (let sample = 0; sample < samples.count; sample++) {
    for (let row = 0; row < rows.count; row++) {
      const from = row * rows.step * spanOf(columns) * channels + samples.start + sample * samples.step;
      const to = first + row * rows.stride + sample * samples.stride;
      if (across === 1 && stride === 1) putSamples(values, pixels.subarray(from, from + count), to);
      else for (let x = 0; x < count; x++) values[to + x * stride] = pixels[from + x * across];
    }
  }
}

/** A selection of a series' samples, decoding one page at a time and of that only the strips or tiles that it needs. */
export async function gatherPages(
  series: TiffSeries,
  selection: Selection,
  { cropping, example, brightness, signal, onPiece }: Gathering,
): Promise<Samples> {
  const { outer, rows, columns } = selection;
  const counts = outer.map(({ count }) => count);
  const [pageStrides, turnStrides] = [stridesOf(series.outer.map(({ size }) => size)), stridesOf(counts)];
  const part = { left: columns.start, top: rows.start, width: spanOf(columns), height: spanOf(rows) };
  const type = gatheredType(example, !!brightness);
  let values: Samples | undefined;
  for (let turn = 0; turn < countOf(counts); turn++) {
    await checkpoint(signal);
    let [index, first] = [0, 0];
    for (const [axis, { start, count, step, stride }] of outer.entries()) {
      const at = Math.floor(turn / turnStrides[axis]) % count;
      index += (start + at * step) * pageStrides[axis];
      first += at * stride;
    }
    const page = await series.page(index);
    const file = page.directory.source.name;
    if (kindOf(page) !== kindOf(example))
      throw damaged(file, `a page of ${kindOf(page)} samples stands among those of ${kindOf(example)}`);
    const pixels = await guarded(file, signal, async () => {
      const stored = await decodePage(page, part, (piece, isAbsent) => onPiece(index, piece, isAbsent));
      const own = brightness?.(stored) ?? stored;
      return page.mask ? masked(own, await decodePage(page.mask, part), type) : own;
    });
    // Not before a page has shown that the file holds what it promises.
    values ??= allocateFor(cropping, type, countOf(cropping.dims));
    copyTaken(pixels, brightness ? 1 : page.channels, selection, values, first);
  }
  return values as Samples;
}
