// Finds the data sets that follow one another in time, by the numbers in their names.
import { npzMember } from '../arrays/members.ts';
import { baseName } from '../sources/paths.ts';
import { type FileSet, likenessOf } from './file-sets.ts';
import type { IdentifiedFile } from './identify.ts';
import { naturalOrder } from './names.ts';
import { findRuns, groupBy, withoutDepth } from './runs.ts';

/** Data sets in their order in time. One alone may still have frames within it. */
export interface FrameSets {
  id: string;
  label: string;
  weight: number;
  members: FileSet[];
  numbers: number[];
}

const nameOf = ({ inputs: [{ source }] }: FileSet): string => npzMember(source.name)?.archive ?? source.name;

/** A date, with its time of day, is one number. */
const withDateJoined = (name: string): string =>
  name.replace(/(?<!\d)\d{4}([-_.])\d\d\1\d\d([T_ -]\d\d([-_:]?\d\d){0,2})?(?!\d)/, (date) => date.replace(/\D/g, ''));

/** With `areStacked`, a run of slices stays a volume. It does too where their names count depth, and there are several. */
export function findFrameSets(sets: FileSet[], inputs: IdentifiedFile[], areStacked: boolean): FrameSets[] {
  const isVolume = (set: FileSet): boolean =>
    areStacked || (sets.length > 1 && withoutDepth(nameOf(set)) !== nameOf(set));
  const alone = (set: FileSet, input: IdentifiedFile): FileSet => ({ ...set, inputs: [input], numbers: undefined });
  const fields = sets.flatMap((set) =>
    set.numbers && !isVolume(set) ? set.inputs.map((input) => alone(set, input)) : set,
  );
  // A damaged file keeps its place among the frames.
  const singles = fields.filter((set) => set.inputs.length === 1 && !set.format.series);
  const alike = new Map(singles.map((set) => [likenessOf(set.inputs[0]), set]));
  for (const input of inputs) {
    const set = input.format ? undefined : alike.get(likenessOf(input));
    if (set) fields.push(alone(set, input));
  }
  return groupBy(fields, ({ format }) => format)
    .flatMap((group) => findRuns(group, (set) => withDateJoined(set.numbers ? withoutDepth(nameOf(set)) : nameOf(set))))
    .sort((a, b) => naturalOrder(nameOf(a.members[0]), nameOf(b.members[0])))
    .map(({ members, numbers }, index) => {
      const ends = new Set([members[0], members[members.length - 1]].map((set) => baseName(nameOf(set))));
      const weight = members.reduce((sum, set) => sum + (members.length > 1 && !set.numbers ? 1 : set.weight), 0);
      return { id: `${index + 1}`, label: [...ends].join(' to '), weight, members, numbers };
    });
}
