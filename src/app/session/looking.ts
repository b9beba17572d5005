/** In the session worker: a first look at an input, before any tree is built. */
import { NothingLeft } from '../../field/errors.ts';
import { type Settings, settingsFor } from '../../pipeline/settings.ts';
import { suitedKind } from './early-build.ts';
import { readDataset, type Waiting } from './read.ts';
import type { Dataset, Input, Look, Recipe } from './types.ts';

const MOST_EMPTY_FRAMES = 100;

/** The first frame that has a sample, unless one is asked for. */
async function readFirst({ input, ...settings }: Recipe, waiting: Waiting): Promise<[Dataset, Settings]> {
  for (let frame = 0; ; frame++) {
    const reading = frame > 0 ? { frame } : {};
    try {
      return [await readDataset(input, { ...settingsFor(settings, 'read'), ...reading }, waiting), reading];
    } catch (error) {
      if (!(error instanceof NothingLeft) || settings.frame !== undefined || frame === MOST_EMPTY_FRAMES) throw error;
    }
  }
}

/** Numbered images are read as the slices of a volume, unless frames are asked for. */
const AS_FRAMES: Settings = { axes: 'TYX' };

const isStackOfFiles = (input: Input, { field, choices, format }: Dataset): boolean =>
  'files' in input &&
  input.files.length > 1 &&
  field.kind === 'grid' &&
  field.dims[2] === input.files.length &&
  !choices.frames &&
  !format.includes('DICOM');

export async function lookAt(recipe: Recipe, waiting: Waiting): Promise<Look & { dataset: Dataset }> {
  let [dataset, reading] = await readFirst(recipe, waiting);
  if (recipe.frames !== undefined && !recipe.axes && isStackOfFiles(recipe.input, dataset)) {
    [dataset, reading] = await readFirst({ ...recipe, ...AS_FRAMES }, waiting);
    reading = { ...reading, ...AS_FRAMES };
  }
  const remarks = reading.frame ? [`Frame ${reading.frame} is the first that has any samples.`] : [];
  const { field, fingerprint, periodic } = dataset;
  const kind = suitedKind(field);
  return {
    dataset,
    data: fingerprint,
    hasFrames: Boolean(dataset.choices.frames),
    reading,
    suited: { kind, ...(kind !== 'contour' && { periodic }) },
    remarks,
  };
}
