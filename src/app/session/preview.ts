import { type Grid, type Vec3, valueAt } from '../../field/field.ts';
import type { SampleType } from '../../field/samples.ts';
import type { ReadSettings } from '../../pipeline/options/reading.ts';
import { readDataset } from './read.ts';
import type { Input } from './types.ts';

const LONGEST_SIDE = 512;

/** The middle slice of a raw file in grey, which shows at a glance whether its size and type are right. */
export async function previewSlice(
  input: Input,
  dims: Vec3,
  type: SampleType,
  layout: Pick<ReadSettings, 'offset' | 'bigEndian'>,
): Promise<ImageData> {
  const [nx, ny, nz] = dims;
  const z = Math.floor(nz / 2);
  const { field, summary } = await readDataset(input, {
    ...layout,
    dims,
    type,
    crop: [
      [0, nx],
      [0, ny],
      [z, z + 1],
    ],
    downsample: Math.ceil(Math.max(nx, ny) / LONGEST_SIDE),
  });
  const [width, height] = (field as Grid).dims;
  const image = new ImageData(width, height);
  for (let vertex = 0; vertex < width * height; vertex++) {
    const grey = (255 * (valueAt(field, vertex) - summary.lowest)) / (summary.highest - summary.lowest);
    image.data.set([grey, grey, grey, 255], 4 * vertex);
  }
  return image;
}
