// Opens what `--measure` names: an array of the input if it has one of that name, and otherwise a file.
import { resolve } from 'node:path';
import { InputError } from '../field/errors.ts';
import { type OpenGrid, openAny } from '../io/read.ts';
import { quote } from '../io/reader.ts';
import type { Choices, ReadOptions } from '../io/types.ts';
import type { ChannelOpener } from '../pipeline/provider.ts';
import { type Settings, settingsFor } from '../pipeline/settings.ts';
import { type DiskFile, listFiles, statOrNothing } from './files.ts';
import { sidecarsFor } from './read.ts';
import { checkNotInputs, type Target } from './targets.ts';

type Opened = Awaited<ReturnType<ChannelOpener>>;

const choicesOf = async (opened: Opened): Promise<Choices> =>
  ('grid' in opened ? (opened as OpenGrid) : await opened.readAll()).choices;

/**
 * `inputs` are the files that the field is read from. Those that are measured join `files`, and no target may be one.
 * Each name is opened once. A path is from `folder`, where that is not the current one.
 */
export function channelOpener(
  inputs: DiskFile[],
  files: DiskFile[],
  settings: Settings,
  targets: Target[] = [],
  folder?: string,
): ChannelOpener {
  // A value that stands for no sample in one array is a true one in another.
  const { missing: _, ...reading } = settingsFor(settings, 'read');
  const open = (sources: DiskFile[], options: ReadOptions): Promise<Opened> =>
    openAny([...sources], { ...options, findSidecar: sidecarsFor(files) });

  async function openFile(path: string): Promise<Opened> {
    const own = await listFiles([path]);
    files.push(...own.filter(({ name }) => !files.some((file) => file.name === name)));
    const { crop, downsample, mergePoints, frame, dims, type, bigEndian, offset } = reading;
    const options = { crop, downsample, mergePoints, ...(/\.raw$/i.test(path) && { dims, type, bigEndian, offset }) };
    const first = await open(own, options);
    await checkNotInputs(targets, files);
    // A file of one frame holds for them all.
    return frame && (await choicesOf(first)).frames ? open(own, { ...options, frame }) : first;
  }

  async function openNamed(name: string): Promise<Opened> {
    const arrays = (await choicesOf(await open(inputs, reading))).arrays?.all ?? [];
    if (arrays.includes(name)) return open(inputs, { ...reading, array: name });
    const path = folder ? resolve(folder, name) : name;
    if (await statOrNothing(path)) return openFile(path);
    const among = arrays.length > 0 ? `, or one of ${arrays.slice(0, 30).map(quote).join(', ')}` : '';
    const cause = `${quote(name)} is neither one of its arrays nor a file`;
    throw new InputError(inputs[0].name, cause, `Give --measure a file of the same shape${among}`);
  }

  const opened = new Map<string, Promise<Opened>>();
  return (name) => {
    const channel = opened.get(name) ?? openNamed(name);
    opened.set(name, channel);
    return channel;
  };
}
