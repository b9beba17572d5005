import { InputError } from '../../field/errors.ts';
import { type Grid, valueAt } from '../../field/field.ts';
import type { Samples, SampleType } from '../../field/samples.ts';
import { type FileRun, stepsBetween, withoutDepth } from '../detect/runs.ts';
import { chooseArray, chooseFrame, guarded, type Parsed } from '../reader.ts';
import { baseName } from '../sources/paths.ts';
import type { ArrayAxes, ReadOptions, Source } from '../types.ts';
import { chooseCropping } from './crop.ts';
import { storedStack } from './stack.ts';
import { asStored, readPart, type StoredGrid } from './stored-grid.ts';

export type OpenFile = (source: Source, options: ReadOptions) => Promise<Parsed>;

export const guessedDepthNote = (step: number, unit: string): string =>
  `The slices were placed ${step} ${unit} apart. Give --spacing if that is wrong.`;

const stackedNote = (count: number): string =>
  `The ${count} files were stacked as slices. Give --axes CYX if they are channels, --frames all if they are times, or --each to take them one by one.`;

/** A numbered run of files as one array. The first letter of --axes says what the files are: slices, unless T or C. */
export async function readRun(run: FileRun<Source>, openFile: OpenFile, options: ReadOptions): Promise<Parsed> {
  const { members } = run;
  const { name } = members[0];
  const [letter = 'Z', ...rest] = options.axes?.toUpperCase() ?? '';
  if (options.axes !== undefined && (!'ZTC'.includes(letter) || rest.length < 2 || rest.includes(letter))) {
    const cause = `--axes ${options.axes} does not fit a run of ${members.length} files`;
    throw new InputError(name, cause, 'Give Z, T or C for the files and then the axes of one, such as ZYX or TZYX');
  }
  // Every picture has these axes, whether or not its format lets others be named.
  const within = { ...options, axes: rest.length === 0 || rest.join('') === 'YX' ? undefined : rest.join('') };
  const withFiles = ({ field, axes }: Parsed): ArrayAxes | undefined => {
    if (field.kind === 'mesh' || (!axes && within.axes)) return undefined;
    const own = axes ?? { letters: 'YX', sizes: [field.dims[1], field.dims[0]] };
    const kept = own.sizes.flatMap((size, axis) => (size > 1 || 'YX'.includes(own.letters[axis]) ? [axis] : []));
    const letters = letter + kept.map((axis) => own.letters[axis]).join('');
    return { letters, sizes: [members.length, ...kept.map((axis) => own.sizes[axis])] };
  };
  if (letter === 'Z') {
    const first = await openFile(members[0], within);
    const slices = stackSlices(run, first, (source) => openFile(source, within), options);
    return { ...slices, axes: withFiles(first) };
  }
  const names = members.map((source) => baseName(source.name));
  const frame = letter === 'T' ? chooseFrame(name, members.length, options.frame) : undefined;
  const channel = frame ? undefined : chooseArray(name, names, options.array);
  const used = frame ? { frame: undefined } : { array: undefined };
  const parsed = await openFile(members[frame?.frame ?? channel?.index ?? 0], { ...within, ...used });
  const asFrames = frame && { times: run.numbers, atFrame: undefined };
  return {
    ...parsed,
    ...asFrames,
    choices: { ...parsed.choices, ...(frame ?? channel)?.choices },
    axes: withFiles(parsed),
  };
}

function stackSlices(
  run: FileRun<Source>,
  first: Parsed,
  openImage: (source: Source) => Promise<Parsed>,
  options: ReadOptions,
): Parsed {
  const sources = run.members;
  const { name, dims, type, spacing, origin, direction, unit, header } = checkIsImage(first);
  async function open(z: number): Promise<StoredGrid & Pick<Parsed, 'notesOnSamples'>> {
    const parsed = z === 0 ? first : await openImage(sources[z]);
    const image = checkIsImage(parsed);
    if (image.dims.join() === dims.join()) return { ...image, notesOnSamples: parsed.notesOnSamples };
    const sizes = [image.dims, dims].map(([x, y]) => `${x}x${y}`);
    throw new InputError(
      image.name,
      `its size, ${sizes[0]}, does not match the ${sizes[1]} of ${baseName(name)}`,
      'Give only the slices of one volume',
    );
  }
  const cropping = chooseCropping(name, dims, {});
  const shown = new Map<number, string>();
  const slice = (z: number): Promise<Samples> =>
    guarded(sources[z].name, options.signal, async () => {
      const { notesOnSamples, ...image } = await open(z);
      const samples = withMissingAsNaN(await readPart(image, cropping));
      for (const note of notesOnSamples?.() ?? []) shown.set(z, `${baseName(sources[z].name)}: ${note}`);
      return samples;
    });
  const notesOnSamples = (): string[] =>
    [...shown.values()].slice(0, 1).map((note) => (shown.size > 1 ? `${note} Likewise ${shown.size - 1} more.` : note));
  async function typeOfSlice(z: number): Promise<SampleType | undefined> {
    const image = await open(z);
    if (image.missingValues?.length || image.noData !== undefined) return undefined;
    return image.typeIn?.(cropping) ?? image.type;
  }
  // A map holds for every slice. Other headers count the axes of one file.
  const geometry = { spacing, origin, direction, unit, ...(header?.format === 'geotiff' && { header }) };
  const stack = { dims: [dims[0], dims[1], sources.length] as const, type, geometry, slice, typeOfSlice };
  const notes = [
    // What a note offers for one file follows the letter of the files.
    ...(first.notes ?? []).filter((note) => !/--axes \w*Z/.test(note)).map((note) => note.replace('--axes ', '$&Z')),
    ...(options.axes === undefined && withoutDepth(name) === name ? [stackedNote(sources.length)] : []),
    ...gapNote(run),
    ...(unit && !options.spacing ? [guessedDepthNote(spacing[2], unit)] : []),
  ];
  return {
    field: { ...storedStack(name, stack, options), array: first.field.array },
    choices: first.choices,
    notes,
    notesOnSamples,
  };
}

function checkIsImage({ field, axes }: Parsed): StoredGrid {
  const image = asStored(field as StoredGrid);
  if (image.dims[2] === 1) return image;
  const last = axes?.sizes.at(-1) ?? Infinity;
  const otherwise =
    last <= 4 && axes?.letters.length === 3
      ? 'ZYXC if its last axis holds colours'
      : `T${axes?.letters.replace('T', 'C') ?? 'ZYX'} to take the files as frames`;
  throw new InputError(
    image.name,
    'this is a whole volume, but was given as one of a run of slices',
    axes ? `Open it by itself, or give --axes ${otherwise}` : 'Open it by itself',
  );
}

/** Each slice may have a blank value of its own. */
function withMissingAsNaN(image: Grid): Grid['values'] {
  if (!image.missingValues) return image.values;
  return Float64Array.from({ length: image.values.length }, (_, vertex) => valueAt(image, vertex));
}

/** Numbers are rounded, so a step must be this many times the least to be a gap. */
const GAP = 1.5;

function gapNote({ members, numbers }: FileRun<Source>): string[] {
  const steps = stepsBetween(numbers);
  const least = steps.reduce((a, b) => Math.min(a, b));
  const gap = steps.findIndex((step) => step > GAP * least);
  return gap < 0 ? [] : [`The slices' numbers jump after ${baseName(members[gap].name)}; some may be missing.`];
}
