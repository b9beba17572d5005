import { InputError } from '../../field/errors.ts';
import { FORMATS, type Format, formatNamed, isWebPage, RAW } from './formats.ts';
import type { IdentifiedFile } from './identify.ts';
import { baseName, extensionOf, folderOf, naturalOrder, stemOf } from './names.ts';

/** The files that make one field: a single file, a numbered run of slices, or all the DICOM files. */
export interface FileSet {
  id: string;
  label: string;
  weight: number;
  format: Format;
  inputs: IdentifiedFile[];
}

const isHeader = ({ source }: IdentifiedFile): boolean =>
  ['nhdr', 'mhd', 'mha', 'hdr'].includes(extensionOf(source.name));

/** Files share a key if they belong together. */
function keyOf({ source: { name }, format }: IdentifiedFile, index: number): string {
  if (format?.series) return format.name;
  if (!format?.slices) return `${index}`;
  // Microscopes number channels and times too, as in cells_t2_z014_ch1, and each of those is a volume of its own.
  const stem = stemOf(name).toLowerCase();
  const others = /(?<![a-z])z\d/.test(stem) ? /(?<![a-z])(c|ch|channel|t|w)\d+/g : /(?<![a-z])(ch|channel)\d+/g;
  return [format.name, folderOf(name), stem.replace(/\d+/g, '#'), stem.match(others)].join('/');
}

/** The data sets among some files, leaving out those that only accompany one. */
export function findFileSets(inputs: IdentifiedFile[]): FileSet[] {
  let known = inputs.filter(({ format }) => format);
  const without = (unwanted: (input: IdentifiedFile) => boolean): void => {
    if (!known.every(unwanted)) known = known.filter((input) => !unwanted(input));
  };
  // Beside a header, raw files and images are its data.
  if (known.some(isHeader)) without(({ format }) => format === RAW || format?.slices === true);
  without(({ format, source }) => format === RAW && !/\d[x×]\d/i.test(baseName(source.name)));

  const groups = new Map<string, IdentifiedFile[]>();
  known.sort((a, b) => naturalOrder(a.source.name, b.source.name));
  for (const [index, input] of known.entries()) {
    const key = keyOf(input, index);
    const group = groups.get(key) ?? [];
    group.push(input);
    groups.set(key, group);
  }
  const datasets = [...groups.values()].map((group, index) => {
    const [first, last] = [group[0], group[group.length - 1]].map(({ source }) => baseName(source.name));
    const label = group.length > 1 ? `${first} to ${last}` : first;
    return { id: `${index + 1}`, label, weight: group.length, format: group[0].format as Format, inputs: group };
  });
  // DICOM has series of its own to choose among, and a lone picture beside other data is a preview.
  const dicom = datasets.filter(({ format, weight }) => format.series && weight > 1);
  const main = datasets.filter(({ format, weight }) => !format.preview || weight > 1);
  return [dicom, main].find(({ length }) => length > 0) ?? datasets;
}

/** A file that should be one of a data set's slices by its name, but cannot be read. */
export function findSpoiledSlice(
  { format, inputs: members }: FileSet,
  inputs: IdentifiedFile[],
): IdentifiedFile | undefined {
  if (!format.series && !format.slices) return undefined;
  const pattern = ({ source }: IdentifiedFile): string =>
    folderOf(source.name) + baseName(source.name).replace(/\d+/g, '#');
  const patterns = new Set(members.map(pattern));
  return inputs.find((input) => !input.format && patterns.has(pattern(input)));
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
