/** In the session worker: opens what `measure` names. That is an array of the input, a file given for it, or a link. */
import { checkChannel } from '../../features/channels.ts';
import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { fetchBeside, fetchInput } from '../../io/sources/links.ts';
import type { Choices, ReadOptions } from '../../io/types.ts';
import type { ChannelOpener } from '../../pipeline/provider.ts';
import { settingsFor } from '../../pipeline/settings.ts';
import { sourcesOf } from './read.ts';
import type { Dataset, GivenFile, Input, Recipe, Work } from './types.ts';

type Opened = Awaited<ReturnType<ChannelOpener>>;

/** An input, with the files that have been given to be measured in it. */
export type Measurable = Input & { toMeasure?: GivenFile[] };

const choicesOf = async (opened: Opened): Promise<Choices> =>
  ('grid' in opened ? opened : await opened.readAll()).choices;

const extensionOf = (name = ''): string => name.slice(name.lastIndexOf('.'));

async function fileNamed(name: string, input: Measurable): Promise<GivenFile | undefined> {
  const given = input.toMeasure?.find((file) => file.name === name);
  const linked = 'files' in input && input.files.find(({ url }) => url);
  if (given || !linked) return given;
  if (/^https?:\/\//.test(name)) return fetchInput(name, {});
  const blob = await fetchBeside(linked, name, {});
  return blob && { name, blob };
}

/** With the recipe's crop, downsampling and frame. What has one frame holds for them all. */
export function channelsOf({ input, ...settings }: Recipe): ChannelOpener {
  // A value that stands for no sample in one array is a true one in another.
  const { missing: _, frame, ...reading } = settingsFor(settings, 'read');
  const own = 'files' in input ? input.files : [];

  async function open(files: GivenFile[], options: ReadOptions): Promise<Opened> {
    const { openAny } = await import('../../io/read.ts');
    const { sources, findSidecar } = sourcesOf(files);
    const first = await openAny([...sources], { ...options, findSidecar });
    return frame && (await choicesOf(first)).frames ? openAny(sources, { ...options, findSidecar, frame }) : first;
  }

  return async (name) => {
    const arrays = (own.length && (await choicesOf(await open(own, reading))).arrays?.all) || [];
    if (arrays.includes(name)) return open(own, { ...reading, array: name });
    const file = await fileNamed(name, input);
    if (!file) {
      const among = arrays.length ? `, or one of ${arrays.slice(0, 30).join(', ')}` : '';
      const cause = 'it is neither an array of the input nor a file that the page has been given';
      throw new InputError(name, cause, `Under Columns, choose the file to measure${among}`);
    }
    const { crop, downsample, mergePoints } = reading;
    const plainly = (): Promise<Opened> => open([file], { crop, downsample, mergePoints });
    // What the input needed to be told of its layout is likely to hold for a file of its format.
    const isAlike = extensionOf(file.name) === extensionOf(own[0]?.name);
    return isAlike ? open([file], { ...reading, array: undefined }).catch(plainly) : plainly();
  };
}

const read = new WeakMap<Dataset, Map<string, Field>>();

/** A channel of work that is held whole. It is read once. */
export async function channelField({ recipe, dataset }: Work, name: string): Promise<Field> {
  const known = read.get(dataset) ?? new Map<string, Field>();
  read.set(dataset, known);
  const field = known.get(name) ?? (await (await channelsOf(recipe)(name)).readAll()).field;
  checkChannel(name, field, dataset.field);
  known.set(name, field);
  return field;
}
