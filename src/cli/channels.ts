// Opens what `--measure` names: an array of the input if it has one of that name, and otherwise a file.
import { extname, resolve } from 'node:path';
import { InputError } from '../field/errors.ts';
import { openAny } from '../io/read.ts';
import { quote } from '../io/reader.ts';
import type { Choices, ReadOptions } from '../io/types.ts';
import type { ChannelOpener } from '../pipeline/provider.ts';
import { type Settings, settingsFor } from '../pipeline/settings.ts';
import { type DiskFile, listFiles, statOrNothing } from './files.ts';
import { sidecarsFor } from './read.ts';
import { checkNotInputs, type Target } from './targets.ts';

type Opened = Awaited<ReturnType<ChannelOpener>>;
type AtFrame = (frame?: number) => Promise<Opened>;

const choicesOf = async (opened: Opened): Promise<Choices> =>
  ('grid' in opened ? opened : await opened.readAll()).choices;

/**
 * For each frame of a data set whose files are `inputs`. Files that are measured join `files`, and no target may be
 * one. A path is from `folder`, where that is not the current one.
 */
export function frameChannels(
  inputs: DiskFile[],
  files: DiskFile[],
  settings: Settings,
  targets: Target[] = [],
  folder?: string,
): (frame?: number) => ChannelOpener {
  // A value that stands for no sample in one array is a true one in another.
  const { missing: _, frame: asked, ...reading } = settingsFor(settings, 'read');

  /** What has one frame holds for them all. */
  async function open(sources: DiskFile[], given: ReadOptions): Promise<AtFrame> {
    const options = { ...given, findSidecar: sidecarsFor(files) };
    if (settings.frames !== undefined) {
      const frames = await (await import('../io/frames.ts')).openFrames([...sources], options);
      return (frame = 0) => frames.open(frames.count > 1 ? frame : 0);
    }
    const first = await openAny([...sources], options);
    const hasOther = asked && (await choicesOf(first)).frames;
    const opened = hasOther ? await openAny([...sources], { ...options, frame: asked }) : first;
    return async () => opened;
  }

  async function openFile(path: string): Promise<AtFrame> {
    const own = await listFiles([path]);
    const known = new Set(files.map(({ name }) => name));
    for (const file of own) if (!known.has(file.name)) files.push(file);
    const { crop, downsample, mergePoints } = reading;
    const plainly = (): Promise<AtFrame> => open(own, { crop, downsample, mergePoints });
    // What the input needed to be told of its layout is likely to hold for a file of its format.
    const isAlike = extname(own[0].name) === extname(inputs[0].name);
    const opened = await (isAlike ? open(own, { ...reading, array: undefined }).catch(plainly) : plainly());
    await checkNotInputs(targets, files);
    return opened;
  }

  async function openNamed(name: string, frame?: number): Promise<AtFrame> {
    const arrays = (await choicesOf(await (await open(inputs, reading))(frame))).arrays?.all ?? [];
    if (arrays.includes(name)) {
      await checkNotInputs(targets, files, [name]);
      return open(inputs, { ...reading, array: name });
    }
    const path = folder ? resolve(folder, name) : name;
    if (await statOrNothing(path)) return openFile(path);
    const among = arrays.length > 0 ? `, or one of ${arrays.slice(0, 30).map(quote).join(', ')}` : '';
    const cause = `${quote(name)} is neither one of its arrays nor a file`;
    throw new InputError(inputs[0].name, cause, `Give --measure a file of the same shape${among}`);
  }

  const found = new Map<string, AtFrame>();
  return (frame) => async (name) => {
    const atFrame = found.get(name) ?? (await openNamed(name, frame));
    found.set(name, atFrame);
    return atFrame(frame);
  };
}

/** The same for one field. */
export const channelOpener = (...given: Parameters<typeof frameChannels>): ChannelOpener => frameChannels(...given)();
