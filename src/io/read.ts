import { NothingLeft } from '../field/errors.ts';
import type { Field, Grid } from '../field/field.ts';
import { checkFits } from '../field/limits.ts';
import { shareSamples } from '../field/samples.ts';
import { type Cropping, chooseCropping } from './arrays/crop.ts';
import { isAllMissing, markMissing } from './arrays/missing.ts';
import { describePart, readPart, type StoredGrid } from './arrays/stored-grid.ts';
import { type GridReader, gridReader } from './grid-reader.ts';
import { type Opened, openField } from './open.ts';
import { guarded } from './reader.ts';
import type { Choices, Reading, Source, WatchedReadOptions } from './types.ts';

export type { GridReader, SampleFormat } from './grid-reader.ts';

/** Told each time that more of a grid's samples are there, in the order of their ids. The grid is the same each time. */
export type OnArrival = (grid: Grid, count: number) => void;

export interface OpenGrid extends GridReader, Omit<Reading, 'field'> {
  /** What reading the samples has shown so far, such as that chunks are absent. */
  notesOnSamples(): string[];
  /** What `readField` gives, without opening the files again. Few files can tell of their samples' arrival. */
  readAll(onArrival?: OnArrival): Promise<Reading>;
}

/**
 * Reads a field from one file, a header with its data, a run of slices, or a folder or archive that holds one of these.
 * Bad input throws an InputError, and cancelling throws the signal's reason.
 */
export async function readField(
  sources: Source[],
  options: WatchedReadOptions = {},
  onArrival?: OnArrival,
): Promise<Reading> {
  return readAll(await openField(sources, options, false), options, false, onArrival);
}

/** Opens the same for reading a box at a time, however large it is. Undefined for a mesh. */
export async function openGrid(sources: Source[], options: WatchedReadOptions = {}): Promise<OpenGrid | undefined> {
  const opened = await openAny(sources, options);
  return 'grid' in opened ? opened : undefined;
}

/** The same, but a mesh, which has been read by then, is kept. */
export async function openAny(
  sources: Source[],
  options: WatchedReadOptions,
): Promise<OpenGrid | Pick<OpenGrid, 'readAll'>> {
  return forReading(await openField(sources, options, true), options);
}

/** With `mayBeEmpty`, a field whose every sample is missing is no error. */
export function forReading(
  opened: Opened,
  options: WatchedReadOptions,
  mayBeEmpty = false,
): OpenGrid | Pick<OpenGrid, 'readAll'> {
  const { field, format, choices, axes, notes, notesOnSamples } = opened;
  const all = (onArrival?: OnArrival): Promise<Reading> => readAll(opened, options, mayBeEmpty, onArrival);
  if (field.kind === 'mesh') return { readAll: all };
  const reader = gridReader(field, chooseCropping(field.name, field.dims, options), options);
  return { format, choices, axes, notes, notesOnSamples, ...reader, readAll: all };
}

function readAll(
  opened: Opened,
  options: WatchedReadOptions,
  mayBeEmpty = false,
  onArrival?: OnArrival,
): Promise<Reading> {
  const { format, choices, axes } = opened;
  const { name } = opened.field;
  return guarded(name, options.signal, async () => {
    const notes = [...opened.notes];
    const kept =
      opened.field.kind === 'mesh' ? opened.field : await readKept(opened.field, opened.choices, options, onArrival);
    notes.push(...opened.notesOnSamples());
    let field: Field = { ...kept, values: shareSamples(kept.values) };
    if (options.missing !== undefined) {
      const marked = markMissing(field, options.missing);
      if (!marked) notes.push(`No sample has the value ${options.missing} that was named as missing.`);
      field = marked ?? field;
    }
    if (!mayBeEmpty && isAllMissing(field)) {
      throw new NothingLeft(
        name,
        'every sample is missing (NaN, blank or named by --missing)',
        'Choose another array, frame, crop or file',
      );
    }
    options.signal?.throwIfAborted();
    return { field, format, choices, axes, notes };
  });
}

function readKept(
  grid: StoredGrid,
  { series }: Choices,
  options: WatchedReadOptions,
  onArrival?: OnArrival,
): Promise<Grid> {
  const cropping = chooseCropping(grid.name, grid.dims, options);
  const coarser = series?.areLevels ? series.all.slice(series.all.findIndex(({ id }) => id === series.chosen) + 1) : [];
  checkFits(grid.name, cropping.dims, grid.type, cropping.step, coarser);
  // Which samples are missing can be told only from all of them.
  const isPlain = !grid.missingValues?.length && grid.noData === undefined && options.missing === undefined;
  if (!onArrival || !isPlain || !grid.read.fillsInOrder) return readPart(grid, { ...cropping, shared: true });
  let arriving: Grid | undefined;
  const onFilled: Cropping['onFilled'] = (values, count) => {
    arriving ??= { ...describePart(grid, cropping), values };
    onArrival(arriving, count);
  };
  return readPart(grid, { ...cropping, shared: true, onFilled });
}
