import { InputError } from '../../field/errors.ts';
import { npzMember } from '../arrays/members.ts';
import { baseName, folderOf } from '../sources/paths.ts';
import { COLLECTION, FORMATS, type Format, formatNamed, isWebPage, RAW } from './formats.ts';
import type { IdentifiedFile } from './identify.ts';
import { extensionOf, naturalOrder } from './names.ts';
import { findRuns, groupBy, patternOf } from './runs.ts';

/** The files that make one field. */
export interface FileSet {
  id: string;
  label: string;
  weight: number;
  format: Format;
  inputs: IdentifiedFile[];
  /** Set for a run of several files: the number in each one's name. */
  numbers?: number[];
}

type Group = Pick<FileSet, 'inputs' | 'numbers'>;

export const isHeader = ({ source }: IdentifiedFile): boolean =>
  ['nhdr', 'mhd', 'mha', 'hdr'].includes(extensionOf(source.name));

/** The files that say that they are parts of one set, each with the first of them. */
export async function findStatedSets(
  inputs: IdentifiedFile[],
  partsOf: (input: IdentifiedFile) => Promise<string[]>,
): Promise<Map<IdentifiedFile, IdentifiedFile>> {
  const candidates = inputs.filter(({ format, source }) => format?.parts?.test(source.name));
  const byPath = new Map(candidates.map((input) => [input.source.name, input]));
  const sets = new Map<IdentifiedFile, IdentifiedFile>();
  for (const input of candidates.length > 1 ? candidates : []) {
    if (sets.has(input)) continue;
    const named = await partsOf(input);
    const parts = named.flatMap((name) => byPath.get(folderOf(input.source.name) + name) ?? []);
    if (parts.length > 1 && parts.includes(input)) for (const part of parts) sets.set(part, input);
  }
  return sets;
}

/** All the DICOM files, the arrays of an .npz, a stated set, a numbered run, or a file by itself. */
function groupsOf(known: IdentifiedFile[], stated: Map<IdentifiedFile, IdentifiedFile>): Group[] {
  const keyOf = (input: IdentifiedFile): unknown => {
    const { format, source } = input;
    if (format?.series) return format;
    return stated.get(input) ?? npzMember(source.name)?.archive ?? (format?.slices ? undefined : input);
  };
  const loose = known.filter((input) => keyOf(input) === undefined);
  const runs = groupBy(loose, ({ format }) => format).flatMap((alike) => findRuns(alike, ({ source }) => source.name));
  const others = groupBy(known, keyOf).filter(([first]) => keyOf(first) !== undefined);
  return [
    ...runs.map(({ members, numbers }) => ({ inputs: members, numbers: members.length > 1 ? numbers : undefined })),
    ...others.map((inputs) => ({ inputs })),
  ].sort((a, b) => naturalOrder(a.inputs[0].source.name, b.inputs[0].source.name));
}

/** The data sets among some files, leaving out those that only accompany one. */
export function findFileSets(inputs: IdentifiedFile[], stated: Map<IdentifiedFile, IdentifiedFile>): FileSet[] {
  let known = inputs.filter(({ format }) => format);
  const without = (unwanted: (input: IdentifiedFile) => boolean): void => {
    if (!known.every(unwanted)) known = known.filter((input) => !unwanted(input));
  };
  // Beside a header, raw files and images are its data.
  if (known.some(isHeader)) without(({ format }) => format === RAW || format?.slices === true);
  if (known.some(({ format }) => format === COLLECTION)) without(({ format }) => format?.name === 'VTK XML');
  without(({ format, source }) => format === RAW && !/\d[x×]\d/i.test(baseName(source.name)));

  known.sort((a, b) => naturalOrder(a.source.name, b.source.name));
  const datasets = groupsOf(known, stated).map((group, index): FileSet => {
    const { length } = group.inputs;
    const [first, last] = [group.inputs[0], group.inputs[length - 1]].map(({ source }) => source.name);
    const archive = npzMember(first)?.archive;
    const label = length > 1 && !archive ? `${baseName(first)} to ${baseName(last)}` : baseName(archive ?? first);
    return {
      ...group,
      id: `${index + 1}`,
      label,
      weight: archive ? 1 : length,
      format: group.inputs[0].format as Format,
    };
  });
  // DICOM has series of its own to choose among, and a lone picture beside other data is a preview.
  const dicom = datasets.filter(({ format, weight }) => format.series && weight > 1);
  const main = datasets.filter(({ format, weight }) => !format.preview || weight > 1);
  return [dicom, main].find(({ length }) => length > 0) ?? datasets;
}

/** The same for files whose names differ only in their numbers. */
export const likenessOf = ({ source }: IdentifiedFile): string =>
  `${patternOf(source.name)} ${extensionOf(source.name).replace(/\d+/g, '#')}`;

/** A file that should be one of a data set's slices by its name, but cannot be read. */
export function findSpoiledSlice(
  { format, inputs: members }: FileSet,
  inputs: IdentifiedFile[],
): IdentifiedFile | undefined {
  if (!(format.series || format.slices) || npzMember(members[0].source.name)) return undefined;
  const patterns = new Set(members.map(likenessOf));
  return inputs.find((input) => !input.format && patterns.has(likenessOf(input)));
}

const KNOWN = `Treeline reads ${[...FORMATS, RAW].map(({ name }) => name).join(', ')}`;

/** Why a file is of no format that is read. */
export function whyUnreadable({ source: { name }, head, error }: IdentifiedFile): InputError {
  if (error) return error;
  if (!head?.bytes.length) return new InputError(name, 'the file is empty', 'Copy or download it again');
  if (isWebPage(head))
    return new InputError(
      name,
      'this is a web page (HTML), not a data file',
      'Download the file itself, not the page that shows it',
    );
  const named = formatNamed(name);
  return named
    ? new InputError(
        name,
        `the format is not recognised: it does not start as ${named.name} files do`,
        'Check that it is whole and rightly named',
      )
    : new InputError(name, 'the format is not recognised', `${KNOWN}; for raw samples give --dims and --type`);
}

export function whyNothingToRead(inputs: IdentifiedFile[]): InputError {
  const likeliest =
    inputs.length === 1 ? inputs[0] : inputs.find(({ source, error }) => error || formatNamed(source.name));
  if (likeliest) return whyUnreadable(likeliest);
  const name = inputs[0]?.source.name ?? 'The input';
  const cause =
    inputs.length > 0
      ? `none of the ${inputs.length} files is in a recognised format`
      : 'it is empty, with no file to read';
  return new InputError(folderOf(name) || name, cause, KNOWN);
}
