/** Takes the marks along when features change: by overlap to another tree, and in one tree when a leaf changes. */
import type { Simplification } from '../../features/features.ts';
import type { Marks } from '../../pipeline/project.ts';
import { leafArc, rises } from '../../tree/branches.ts';
import { labelAt } from '../../tree/segment/labels.ts';
import { ask } from '../session/client.ts';
import { branchOfFeature, pruneToShow, type ShownTree, withHues, withSegments } from '../session/shown-tree.ts';
import type { Work } from '../session/types.ts';
import { type Heir, type Heirs, markedFeatures, passEdit, passMarks } from './marks.ts';
import { featureOfBranch } from './selection.ts';

/** Edits and conditions are applied where the samples are measured. `plain` is the tree without them. */
export async function edited(work: Work, pruning: Simplification, plain: ShownTree): Promise<ShownTree> {
  const isChanged = pruning.edits?.length || pruning.where?.length;
  const segments = isChanged ? await ask(work, (remote) => remote.segments(work.id, pruning)) : undefined;
  return withSegments(work, pruning, plain, segments);
}

/** A minimum size can prune a feature's leaf and leave its core to another. That is the same feature to the eye. */
export function followLeaves({ analysis }: Work, marks: Marks, before: ShownTree, now: ShownTree): Marks {
  const heirs = new Map<number, Heir>();
  for (const feature of analysis.tiled ? [] : markedFeatures(marks)) {
    const old = branchOfFeature(before, feature);
    if (old < 0 || branchOfFeature(now, feature) >= 0) continue;
    const arc = labelAt(analysis.tree, now, feature);
    const branch = now.arcBranch[arc];
    if (arc < 0 || arc !== leafArc(now, branch) || rises(now, branch) !== rises(before, old)) continue;
    const heir = featureOfBranch(now, branch);
    if (branchOfFeature(before, heir) < 0) heirs.set(feature, { feature: heir, isMain: true });
  }
  return heirs.size ? passMarks(marks, heirs) : marks;
}

/** Colours are recorded for this many of the strongest features. */
const MOST_COLOURS = 2000;

interface Side {
  work: Work;
  asked: Simplification;
}

/** The marks of one tree, on the features of another of the same samples that overlap theirs most. */
export async function carryMarks(marks: Marks, from: Side, to: Side): Promise<Marks> {
  if (from.work.analysis.tiled || to.work.analysis.tiled) return marks;
  const pruningOf = ({ asked: { threshold, minSize, regions } }: Side, edits: Marks['edits']): Simplification => ({
    ...{ threshold, minSize, regions, edits },
  });
  await ask(from.work, async () => {});
  const heirsAfter = (old: Marks['edits'], passed: Marks['edits']): Promise<Heirs> =>
    ask(to.work, (remote) => remote.heirs(from.work.id, pruningOf(from, old), to.work.id, pruningOf(to, passed)));

  // Each split makes features that later edits can name, so the heirs are found anew after it.
  let heirs = await heirsAfter([], []);
  const edits: Marks['edits'][number][] = [];
  for (const [i, edit] of marks.edits.entries()) {
    edits.push(passEdit(edit, heirs));
    if ('split' in edit) heirs = new Map([...heirs, ...(await heirsAfter(marks.edits.slice(0, i + 1), edits))]);
  }

  const old = pruningOf(from, marks.edits);
  const { features, rowHues } = withHues(await edited(from.work, old, pruneToShow(from.work, old)), marks.colours);
  const colours = Array.from(features.extremum.subarray(0, MOST_COLOURS)).flatMap((feature, row) =>
    heirs.get(feature)?.isMain ? { feature, hue: rowHues[row] } : [],
  );
  return { ...passMarks({ ...marks, colours }, heirs), edits };
}
