/** Marks name features by their extrema. This places them on the tree on screen, and passes them to other features. */
import { type Edit, featuresOfEdit } from '../../features/edits.ts';
import type { FeaturePart, Marks } from '../../pipeline/project.ts';
import { branchOfFeature, rowOfFeature, type ShownTree, withHues } from '../session/shown-tree.ts';
import type { Work } from '../session/types.ts';
import { type Chosen, IndexSet, NOTHING, placeParts } from './selection.ts';

/** What follows from the marks and the tree on screen. */
export interface Placed {
  /** In the marks' colours. */
  simplified: ShownTree;
  selected: Chosen;
  /** With all that is not isolated. */
  hidden: Chosen;
  /** By row. */
  names: ReadonlyMap<number, string>;
}

interface Marked extends Placed {
  work: Work;
  marks: Marks;
}

/** What has not changed since `before` stays the same object, and is not drawn again. */
export function placeMarks(view: Marked, before?: Marked): Placed {
  const { work, marks } = view;
  const isSame = (...parts: (keyof Marks)[]): boolean =>
    view.simplified === before?.simplified && parts.every((part) => marks[part] === before.marks[part]);
  const simplified = isSame('colours') ? view.simplified : withHues(view.simplified, marks.colours);
  const place = (parts: readonly FeaturePart[]): Chosen => placeParts(parts, simplified, work.analysis.ranking);
  const hide = (): Chosen => {
    const [hidden, isolated] = [place(marks.hidden), place(marks.isolated)];
    if (isolated === NOTHING) return hidden;
    const rest = (of: keyof Chosen): IndexSet =>
      new IndexSet(isolated[of].flags.map((flag, at) => Number(!flag || hidden[of].has(at))));
    return { arcs: rest('arcs'), rows: rest('rows') };
  };
  return {
    simplified,
    selected: isSame('selected') ? view.selected : place(marks.selected),
    hidden: isSame('hidden', 'isolated') ? view.hidden : hide(),
    names: isSame('names') ? view.names : namesByRow(simplified, marks.names),
  };
}

/** The row that bears a name given to this vertex; -1 for none. */
export function namedRow(shown: ShownTree, feature: number): number {
  const row = rowOfFeature(shown, feature);
  return row >= 0 && shown.features.branch[row] === branchOfFeature(shown, feature) ? row : -1;
}

export function namesByRow(shown: ShownTree, names: Marks['names']): Map<number, string> {
  const byRow = new Map<number, string>();
  for (const { feature, name } of names) {
    const row = namedRow(shown, feature);
    if (row >= 0 && (!byRow.has(row) || shown.features.extremum[row] === feature)) byRow.set(row, name);
  }
  return byRow;
}

/** The features that bear a mark, colours aside. */
export function markedFeatures({ names, selected, hidden, isolated, contours, edits }: Marks): Set<number> {
  const marked = [names, selected, hidden, isolated, contours].flat().flatMap(({ feature }) => feature ?? []);
  return new Set([...marked, ...edits.flatMap(featuresOfEdit)]);
}

/** The feature that takes another's place. Several can have one heir, and it stands mainly for one of them. */
export interface Heir {
  feature: number;
  isMain: boolean;
}

export type Heirs = ReadonlyMap<number, Heir>;

const mainHeir = (heirs: Heirs, feature: number): number => {
  const heir = heirs.get(feature);
  return heir?.isMain ? heir.feature : feature;
};

/** Only to main heirs: that a dropped speck has melted into a large feature is no reason to drop that one. */
export function passEdit(edit: Edit, heirs: Heirs): Edit {
  if ('drop' in edit) return { drop: mainHeir(heirs, edit.drop) };
  if ('join' in edit) return { join: edit.join.map((feature) => mainHeir(heirs, feature)) };
  return { ...edit, split: mainHeir(heirs, edit.split) };
}

/** The marks on their features' heirs. One that has none stays as it is, and applies again when its feature is back. */
export function passMarks(marks: Marks, heirs: Heirs): Marks {
  const anyHeir = (feature: number): number => heirs.get(feature)?.feature ?? feature;
  const passParts = (parts: readonly FeaturePart[], heirOf: (feature: number) => number): FeaturePart[] =>
    parts.map((part) =>
      part.feature === undefined || heirOf(part.feature) === part.feature ? part : { feature: heirOf(part.feature) },
    );
  const taken = new Set(marks.names.map(({ feature }) => mainHeir(heirs, feature)));
  const names = marks.names.map(({ feature, name }) => {
    const heir = taken.has(anyHeir(feature)) ? mainHeir(heirs, feature) : anyHeir(feature);
    taken.add(heir);
    return { feature: heir, name };
  });
  return {
    names,
    colours: marks.colours.map(({ feature, hue }) => ({ feature: mainHeir(heirs, feature), hue })),
    selected: passParts(marks.selected, anyHeir),
    hidden: passParts(marks.hidden, (feature) => mainHeir(heirs, feature)),
    isolated: passParts(marks.isolated, anyHeir),
    contours: marks.contours.map((contour) => ({ ...contour, feature: anyHeir(contour.feature) })),
    edits: marks.edits.map((edit) => passEdit(edit, heirs)),
  };
}

/** The names, and the count of other marks, that have no feature at present. */
export function restingMarks(shown: ShownTree, marks: Marks): { names: string[]; others: number } {
  const isGone = (feature = -1): boolean => branchOfFeature(shown, feature) < 0;
  // A part that was split off and then dropped or joined leaves no trace in the tree.
  const split = marks.edits.findIndex((edit) => 'split' in edit && !isGone(edit.split));
  const edits = marks.edits.slice(0, split < 0 ? undefined : split).filter((edit) => featuresOfEdit(edit).some(isGone));
  const features = new Set([...marks.hidden, ...marks.contours].map(({ feature }) => feature).filter(isGone));
  return {
    names: marks.names.flatMap(({ feature, name }) => (namedRow(shown, feature) < 0 ? name : [])),
    others: edits.length + features.size,
  };
}
