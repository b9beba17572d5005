/** The view of work that has just been computed: how it is simplified, and which marks it bears. */
import { sameField } from '../../pipeline/fingerprint.ts';
import { type Marks, NO_MARKS, type Project, type Sheet } from '../../pipeline/project.ts';
import { type Settings, sameSettings, shaping } from '../../pipeline/settings.ts';
import { simplificationOf } from '../../pipeline/steps/simplify.ts';
import { pruneToShow, type ShownTree } from '../session/shown-tree.ts';
import type { Work } from '../session/types.ts';
import { carryMarks } from './carrying.ts';
import { type Choice, choose, isSheetOf, suggestionFor } from './choosing.ts';
import { suffices, withinReach } from './deepening.ts';
import { markedFeatures } from './marks.ts';
import { measuredLeniently } from './measuring.ts';
import { sheetOf, wantedOf } from './record.ts';
import { withFeature } from './selection.ts';
import type { View } from './store.ts';

/** What new work comes after. */
export interface Lineage {
  /** The settings that were asked for, of which those of the simplify and measure steps count here. */
  stated: Settings;
  /** The view of the same input. */
  old?: View;
  /** What is to be shown, if it is of the same data. */
  project?: Project;
  /** Earlier work on a new input. */
  kept?: readonly Sheet[];
  /** Computes the same input with other settings, and lends the result. */
  withWork<T>(settings: Settings, use: (work: Work) => Promise<T>): Promise<T | undefined>;
}

export const isSameTree = (a: Settings, b: Settings): boolean =>
  sameSettings(shaping(a), shaping(b), 'read', 'prepare', 'build');

export const fits = (work: Work, project?: Project): project is Project =>
  project !== undefined && sameField(project.data, work.dataset.fingerprint);

const sheetsOf = ({ old, kept = [] }: Lineage): readonly Sheet[] => (old ? [sheetOf(old), ...old.others] : kept);

export function choiceFor(work: Work, lineage: Lineage): Choice {
  const { stated, old, project } = lineage;
  if (fits(work, project)) {
    const asked = withinReach(work, simplificationOf(project.settings));
    return { asked, suggested: project.suggested, suggestion: suggestionFor(work) };
  }
  const own = sheetsOf(lineage).find((sheet) => isSheetOf(work, sheet));
  const choice = choose(work, stated, old && sheetOf(old), own);
  // More branches of the same tree are no reason to choose again.
  if (!old || !isSameTree(old.work.recipe, work.recipe)) return choice;
  const { suggestion } = old;
  return { ...choice, suggestion, asked: { ...choice.asked, ...(choice.suggested === 'both' && suggestion) } };
}

const holdsWork = ({ suggested, settings, marks }: Sheet): boolean =>
  suggested !== 'both' || !sameSettings(settings, {}, 'measure') || markedFeatures(marks).size > 0;

async function marksFor(work: Work, { asked }: Choice, lineage: Lineage): Promise<Pick<View, 'marks' | 'others'>> {
  const { old, project, withWork } = lineage;
  if (fits(work, project)) return { marks: project.marks, others: project.others };
  const sheets = sheetsOf(lineage);
  const own = sheets.find((sheet) => isSheetOf(work, sheet));
  const others = sheets.filter((sheet) => sheet !== own && holdsWork(sheet));
  if (!own || isSameTree(own.settings, work.recipe)) return { marks: own?.marks ?? NO_MARKS, others };
  const { marks, settings } = own;
  const carry = (from: Work): Promise<Marks> =>
    carryMarks(marks, { work: from, asked: simplificationOf(settings) }, { work, asked });
  if (old && own === sheets[0]) return { marks: await carry(old.work), others };
  // The sheet's tree is gone, and is worth building again for more than colours.
  return { marks: markedFeatures(marks).size ? ((await withWork(settings, carry)) ?? marks) : NO_MARKS, others };
}

function completed(marks: Marks, shown: ShownTree): Marks {
  const parts = (['selected', 'hidden', 'isolated'] as const).map((name) => [
    name,
    marks[name].map((part) => withFeature(shown, part)),
  ]);
  return { ...marks, ...Object.fromEntries(parts) };
}

export async function arrive(work: Work, lineage: Lineage): Promise<Partial<View> & Pick<View, 'remarks'>> {
  const { old, project } = lineage;
  const choice = choiceFor(work, lineage);
  // What was set in the last moment can need more than this work has. It is then asked for next.
  const reachable = suffices(work, choice.asked) ? choice.asked : { ...choice.suggestion, regions: 'cores' as const };
  const { marks, others } = await marksFor(work, { ...choice, asked: reachable }, lineage);
  const wanted = wantedOf({ asked: reachable, marks });
  const { simplified, remarks, kept } = await measuredLeniently(work, wanted, pruneToShow(work, wanted));
  const pruning = { ...wanted, ...kept };
  choice.asked = { ...choice.asked, ...kept };
  const isSameField = old && isSameTree(old.work.recipe, work.recipe);
  return {
    ...{ ...choice, work, pruning, simplified, others, remarks },
    marks: fits(work, project) ? completed(marks, simplified) : marks,
    ...(!isSameField && {
      levels: work.analysis.ranking.history.level,
      surfaces: new Map(),
      focus: undefined,
      lead: undefined,
    }),
  };
}
