// The data sets among many files, to be taken one by one.
import { npzMember } from './arrays/members.ts';
import { isHeader, likenessOf } from './detect/file-sets.ts';
import { COLLECTION, formatNamed, RAW } from './detect/formats.ts';
import { gatherInputs, type IdentifiedFile } from './detect/identify.ts';
import { describedByName, naturalOrder, stemOf } from './detect/names.ts';
import { groupBy } from './detect/runs.ts';
import { asInParts, finderBeside, statedSetsIn } from './open.ts';
import { inBatches } from './reader.ts';
import { folderOf } from './sources/paths.ts';
import type { ReadOptions, Source } from './types.ts';

export interface NamedSources {
  /** The path of its main file, or of the folder that it fills. */
  name: string;
  sources: Source[];
}

/** The given files that a header or a collection names. One that is damaged names those that it gets to. */
async function namedBy(header: IdentifiedFile, inputs: IdentifiedFile[], options: ReadOptions): Promise<Source[]> {
  const found = new Set<Source>();
  const find = finderBeside(header, inputs, { ...options, findSidecar: undefined });
  async function beside(name: string): Promise<Source> {
    const source = await find(name);
    found.add(source);
    return source;
  }
  try {
    const reader = await header.format?.load();
    if (header.format === COLLECTION) {
      const { entriesOf } = await import('./readers/vtk/collection.ts');
      await Promise.allSettled((await entriesOf(header.source)).map(({ file }) => beside(file)));
    } else if (reader && 'read' in reader) await reader.read(header.source, { signal: options.signal, beside });
  } catch {
    options.signal?.throwIfAborted();
  }
  const pathOf = ({ name }: Source): string => folderOf(name) + stemOf(name);
  const twins = inputs.filter(({ stored, format }) => format === RAW && pathOf(stored) === pathOf(header.stored));
  return found.size > 0 ? [...found] : twins.map(({ stored }) => stored);
}

/** A file of a series goes with those that state the same one. One that cannot be read spoils those of its name. */
async function seriesAmong(inputs: IdentifiedFile[], options: ReadOptions): Promise<IdentifiedFile[][]> {
  const images = inputs.filter(({ format }) => format?.series);
  if (images.length === 0) return [];
  const { readHeader } = await import('./readers/dicom/elements.ts');
  const keys = await inBatches(
    images.map(({ source }) => source),
    (source) =>
      readHeader(source).then(
        ({ set }) => (set.words('rows').length > 0 ? set.text('seriesUid') : null),
        () => options.signal?.throwIfAborted(),
      ),
  );
  const keyOf = new Map<IdentifiedFile, unknown>(images.map((input, index) => [input, keys[index]]));
  const alike = new Map(
    images.flatMap((input, i) => (typeof keys[i] === 'string' ? [[likenessOf(input), keys[i]]] : [])),
  );
  for (const input of inputs) {
    if (keyOf.get(input) !== undefined) continue;
    if (input.format?.series) keyOf.set(input, alike.get(likenessOf(input)) ?? input);
    else if (!input.format && alike.has(likenessOf(input))) keyOf.set(input, alike.get(likenessOf(input)));
  }
  // Reports and plans hold no image.
  const kept = [...keyOf.keys()].filter((input) => keyOf.get(input) !== null);
  return groupBy(kept, (input) => keyOf.get(input));
}

/** Whether a file is meant as data, even if it cannot be read. Notes and tables are not. */
function isData({ source: { name }, format, error }: IdentifiedFile): boolean {
  if (format) return true;
  return Boolean(
    error ? !/\.(csv|tsv|txt|xml|json|pdf)$/i.test(name) : formatNamed(name) || describedByName(name).dims,
  );
}

/**
 * Each input, or each data set in a folder or an archive, in the order of their names. A header with its data files,
 * a DICOM series, a Zarr store and the parts of an OME-TIFF are one each. Numbered images are one apiece.
 */
export async function dataSetsIn(sources: Source[], options: ReadOptions = {}): Promise<NamedSources[]> {
  const inputs = await gatherInputs(sources, asInParts(options));
  inputs.sort((a, b) => naturalOrder(a.source.name, b.source.name));
  const sets: NamedSources[] = [];
  const taken = new Set<Source>();
  function add(name: string, members: Source[]): void {
    sets.push({ name, sources: members });
    for (const member of members) taken.add(member);
  }
  const storedOf = (group: IdentifiedFile[]): Source[] => group.map(({ stored }) => stored);

  for (const header of inputs.filter((input) => input.format === COLLECTION || (input.format && isHeader(input))))
    add(header.stored.name, [header.stored, ...(await namedBy(header, inputs, options))]);
  const free = (): IdentifiedFile[] => inputs.filter(({ stored }) => !taken.has(stored));
  const series = await seriesAmong(free(), options);
  for (const group of series) {
    const { name } = group[0].stored;
    const isAlone = series.every((other) => other === group || folderOf(other[0].stored.name) !== folderOf(name));
    add((isAlone && group.length > 1 && folderOf(name).slice(0, -1)) || name, storedOf(group));
  }
  const stated = await statedSetsIn({ inputs, options });
  const rest = free().filter((input) => !input.format?.series && isData(input));
  const keyOf = (input: IdentifiedFile): unknown => stated.get(input) ?? npzMember(input.stored.name)?.archive ?? input;
  for (const group of groupBy(rest, keyOf)) {
    const name = npzMember(group[0].stored.name)?.archive ?? group[0].stored.name;
    const given = group[0].stored.name === name ? undefined : sources.find((source) => source.name === name);
    add(name, given ? [given] : storedOf(group));
  }
  // Reading them says why there is nothing to read.
  if (sets.length === 0) return [{ name: sources[0]?.name ?? 'The input', sources }];
  return sets.sort((a, b) => naturalOrder(a.name, b.name));
}
