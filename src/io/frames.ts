// The frames of a series: those along a file's time axis, those that a .pvd lists, or numbered files.
import { InputError } from '../field/errors.ts';
import { chooseCropping } from './arrays/crop.ts';
import { type FileSet, findSpoiledSlice, whyUnreadable } from './detect/file-sets.ts';
import { findFrameSets } from './detect/frame-sets.ts';
import { fileSetsIn, type Opened, openSet, surveyFiles } from './open.ts';
import { forReading, type OpenGrid } from './read.ts';
import { chooseFrame, chooseSeries, unlikeFrames } from './reader.ts';
import { baseName } from './sources/paths.ts';
import type { FrameTime, Source, WatchedReadOptions } from './types.ts';

export { dataSetsIn, type NamedSources } from './data-sets.ts';

export interface OpenFrames {
  /** A field without frames has one. */
  count: number;
  /** Each frame's date; or else its number in its file, or in its file's name; or else its index. */
  times: FrameTime[];
  /**
   * What `openAny` gives of that frame alone, but that every sample may be missing. It rejects if that frame's file is
   * damaged, and the others can still be opened. Rising order is quickest.
   */
  open(frame: number): Promise<OpenGrid | Pick<OpenGrid, 'readAll'>>;
  /** Lets go of the files. */
  close(): void;
}

/** Each has a time in a list, and a row in a table. */
const MOST_FRAMES = 2 ** 20;

/** A data set that holds the frames from `first` on. */
interface Holder {
  set: FileSet;
  first: number;
  count: number;
  times?: FrameTime[];
}

const shapeOf = ({ field }: Opened): string =>
  field.kind === 'mesh' ? `${field.values.length} points` : field.dims.join('x');

/** Looks at each data set. One that is damaged counts as one frame, unless all are. */
async function findHolders(sets: FileSet[], open: (set: FileSet) => Promise<Opened>): Promise<Holder[]> {
  const holders: Holder[] = [];
  let model: { name: string; shape: string } | undefined;
  let failure: unknown;
  let first = 0;
  for (const set of sets) {
    const opened = await open(set).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    });
    const count = opened?.choices.frames?.count ?? 1;
    holders.push({ set, first, count, times: opened?.times });
    first += count;
    if (!opened) continue;
    const [{ name }, shape] = [opened.field, shapeOf(opened)];
    model ??= { name: baseName(name), shape };
    if (shape !== model.shape) throw unlikeFrames(name, shape, model.name, model.shape);
    if (first > MOST_FRAMES)
      throw new InputError(name, `it has more frames than the limit of ${MOST_FRAMES}`, 'Save a part of them');
    await opened.checkFrames?.();
  }
  if (!model) throw failure;
  return holders;
}

/** What the files state, unless numbered ones repeat one another, as when each counts from 0. */
function timesOf(holders: Holder[], numbers: number[]): FrameTime[] {
  const areSingle = holders.length > 1 && holders.every(({ count }) => count === 1);
  const all = (areStated: boolean): FrameTime[] =>
    holders.flatMap(({ first, count, times }, index) =>
      areStated && times ? times : Array.from({ length: count }, (_, i) => (areSingle ? numbers[index] : first + i)),
    );
  const starts = holders.flatMap(({ times }) => times?.[0] ?? []);
  return all(new Set(starts).size === starts.length);
}

/** Opens the files once for all their frames, and refuses frames of different shapes. `options.frame` is not used. */
export async function openFrames(sources: Source[], given: WatchedReadOptions = {}): Promise<OpenFrames> {
  const survey = await surveyFiles(sources, { ...given, frame: undefined }, true);
  const { inputs, options } = survey;
  const sets = await fileSetsIn(survey);
  // As in an ordinary reading, the first letter of --axes says what the files of a run are.
  const letter = sets.some(({ numbers }) => numbers) ? options.axes?.[0]?.toUpperCase() : undefined;
  const all = findFrameSets(sets, inputs, letter === 'Z' || letter === 'C');
  const { name } = sets[0].inputs[0].source;
  const series = chooseSeries(name, 'data sets or series', all, all.length > 1 ? options.series : undefined);
  const { members, numbers } = series.chosen;
  const within = letter === 'T' && members.length > 1 && !members[0].numbers ? options.axes?.slice(1) : options.axes;
  const own = {
    ...options,
    ...(all.length > 1 && { series: undefined }),
    // Every picture has these axes, whether or not its format lets others be named.
    axes: letter && /^yx$/i.test(within ?? '') ? undefined : within,
  };

  let current: { set: FileSet; opened: Promise<Opened> } | undefined;
  async function openMember(set: FileSet): Promise<Opened> {
    const isVolume = set.numbers || set.format.series;
    const spoiled = isVolume && members.length === 1 ? findSpoiledSlice(set, inputs) : undefined;
    if (spoiled || !set.inputs[0].format) throw whyUnreadable(spoiled ?? set.inputs[0]);
    if (current?.set !== set) current = { set, opened: openSet(set, inputs, own) };
    return current.opened;
  }
  const holders = await findHolders(members, openMember);
  const times = timesOf(holders, numbers);
  const count = times.length;
  const last = await current?.opened.catch(() => undefined);
  if (last && last.field.kind !== 'mesh') chooseCropping(last.field.name, last.field.dims, own);

  return {
    count,
    times,
    async open(frame) {
      chooseFrame(name, count, frame);
      const { set, first } = holders.findLast((holder) => holder.first <= frame) as Holder;
      const opened = await (await openMember(set)).atFrame(frame - first);
      const frames = count > 1 ? { frames: { count, chosen: frame, times } } : {};
      const choices = { ...opened.choices, ...series.choices, ...frames };
      return forReading({ ...opened, choices, notes: [...series.notes, ...opened.notes] }, own, true);
    },
    close() {
      current = undefined;
    },
  };
}
