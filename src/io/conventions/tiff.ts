// Which convention a TIFF follows: what says how its pages make up arrays, and what says how large a pixel is.
import { quote, type ReadContext } from '../reader.ts';
import { type Directory, readDirectories } from '../readers/tiff/directory.ts';
import { byKind, type Calibration, mainPages, slicesOf, type TiffSeries } from '../readers/tiff/series.ts';
import type { Source } from '../types.ts';
import { digitalMicrograph } from './digital-micrograph.ts';
import { fei } from './fei.ts';
import { imageJSeries } from './imagej.ts';
import { lsmSeries } from './lsm.ts';
import { findOme, omeSeries } from './ome-tiff.ts';
import { shapedSeries } from './tifffile.ts';
import { zeissSem } from './zeiss-sem.ts';

/** The arrays in a file, as OME, Zeiss's LSM, ImageJ or tifffile describe them. */
export async function findSeries(source: Source, context: ReadContext): Promise<TiffSeries[]> {
  const directories = await readDirectories(source);
  const ome = await findOme(directories[0], context);
  const described = ome ? await omeSeries(ome, directories, context) : [];
  if (described.length > 0) return described;
  if (directories[0].has('lsm')) return lsmSeries(directories);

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

/** What an electron microscope's own tags say. Its resolution tags are those of a print. */
export async function findCalibration(directory: Directory): Promise<Calibration | undefined> {
  return (await fei(directory)) ?? (await zeissSem(directory)) ?? digitalMicrograph(directory);
}
