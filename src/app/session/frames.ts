/** In a worker: the frames of an input, opened once for all of them. */
import { InputError } from '../../field/errors.ts';
import { type OpenFrames, openFrames } from '../../io/frames.ts';
import type { ReadSettings } from '../../pipeline/options/reading.ts';
import { printOptions, settingsFor } from '../../pipeline/settings.ts';
import { datasetFrom, exampleOf, makeExample, sourcesOf } from './read.ts';
import type { Dataset, Input, Request } from './types.ts';

export async function framesOfInput(input: Input, settings: ReadSettings): Promise<OpenFrames> {
  if ('files' in input) {
    const { sources, findSidecar } = sourcesOf(input.files);
    return openFrames(sources, { ...settings, findSidecar });
  }
  const { times = [0] } = exampleOf(input.example);
  const open = async (frame: number) => ({ readAll: () => makeExample(input.example, frame) });
  return { count: times.length, times, open, close() {} };
}

let last: { key: string; frames: Promise<OpenFrames | undefined> } | undefined;

/** The frame that a step asks for, even if it has no sample. Undefined where only an ordinary reading finds it. */
export async function readStep({ recipe, input, among }: Request): Promise<Dataset | undefined> {
  const { frame = 0, ...settings } = settingsFor(recipe, 'read');
  const key = JSON.stringify([input, printOptions(settings)]);
  if (last?.key !== key) {
    void last?.frames.then((frames) => frames?.close());
    const unlessRefused = (error: unknown): undefined => {
      if (!(error instanceof InputError)) throw error;
    };
    last = { key, frames: framesOfInput(recipe.input, settings).catch(unlessRefused) };
  }
  const frames = await last.frames;
  return frames && frames.count === (among ?? frames.count)
    ? datasetFrom(await (await frames.open(frame)).readAll())
    : undefined;
}
