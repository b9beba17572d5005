import { chooseArray, chooseSeries, type Parsed } from '../reader.ts';
import type { ReadOptions, Source } from '../types.ts';
import type { OpenFile } from './slices.ts';

/** The archive of a member of an .npz, and its name there. */
export function npzMember(path: string): { archive: string; name: string } | undefined {
  const match = /^(.*\.npz)\/(.+)\.npy$/i.exec(path);
  return match ? { archive: match[1], name: match[2] } : undefined;
}

/** One array of an .npz: the one asked for, or the largest. Its channels are listed as "name, channel 2". */
export async function readMember(sources: Source[], openFile: OpenFile, options: ReadOptions): Promise<Parsed> {
  const archive = npzMember(sources[0].name)?.archive ?? '';
  const names = sources.map(({ name }) => npzMember(name)?.name ?? '');
  const split = names.includes(options.array ?? '') ? null : /^(.*), (channel \d+)$/.exec(options.array ?? '');
  const candidates = names.map((name, index) => ({ id: `${index + 1}`, label: name, weight: 1, index }));
  const numbered =
    options.series === undefined ? undefined : chooseSeries(archive, 'arrays', candidates, options.series);
  const largest = sources.reduce((best, { size }, index) => (size > sources[best].size ? index : best), 0);
  const { index } = chooseArray(archive, names, split?.[1] ?? options.array, numbered?.chosen.index ?? largest);

  const parsed = await openFile(sources[index], { ...options, array: split?.[2] });
  const channels = parsed.choices?.arrays;
  const own = channels?.all.map((channel) => `${names[index]}, ${channel}`) ?? [names[index]];
  const all = [...names.slice(0, index), ...own, ...names.slice(index + 1)];
  const chosen = channels ? `${names[index]}, ${channels.chosen}` : names[index];
  if (split) chooseArray(archive, all, options.array);
  const choices = { ...parsed.choices, ...numbered?.choices, ...(all.length > 1 && { arrays: { all, chosen } }) };
  return { ...parsed, field: { ...parsed.field, array: chosen }, choices };
}
