/** How new work is simplified and measured. */
import { sameField } from '../../pipeline/fingerprint.ts';
import type { Sheet } from '../../pipeline/project.ts';
import { optionsOf, printOptions, type Settings, settingsFor } from '../../pipeline/settings.ts';
import { simplificationOf } from '../../pipeline/steps/simplify.ts';
import { type Opening, openingSimplification } from '../../tree/simplify/opening.ts';
import type { Work } from '../session/types.ts';
import { withinReach } from './deepening.ts';
import type { View } from './store.ts';

export type Choice = Pick<View, 'asked' | 'suggested' | 'suggestion'>;

const openings = new WeakMap<Work['analysis'], Opening>();

export function suggestionFor(work: Work): View['suggestion'] {
  const { analysis } = work;
  if (!openings.has(analysis)) openings.set(analysis, openingSimplification(analysis.ranking, analysis.sizes));
  const { persistence, minSize } = openings.get(analysis) as Opening;
  return withinReach(work, { threshold: { persistence }, minSize });
}

const kindOf = ({ kind = 'contour' }: Settings): string => kind;

export const isSheetOf = ({ dataset, recipe }: Work, { data, settings }: Sheet): boolean =>
  sameField(data, dataset.fingerprint) && kindOf(settings) === recipe.kind;

/** Whether a persistence means the same in both. */
const isComparable = (a: Settings, b: Settings): boolean =>
  kindOf(a) === kindOf(b) && !a.distance === !b.distance && a.array === b.array && a.series === b.series;

/** The settings of the simplify and measure steps that differ between two states of the controls. */
export function changedSettings(before: Settings, after: Settings): Settings {
  const [was, is] = [printOptions(before), printOptions(after)];
  const changed = optionsOf('simplify', 'measure').filter(({ name }) => was[name] !== is[name]);
  const names = changed.some(({ step }) => step === 'simplify') ? [...changed, ...optionsOf('simplify')] : changed;
  return Object.fromEntries(names.map(({ name }) => [name, after[name]]));
}

/**
 * As `stated`; or else as on the sheet that was `left`, while that means the same; or as on the work's `own` sheet;
 * or as the page suggests.
 */
export function choose(work: Work, stated: Settings, left?: Sheet, own?: Sheet): Choice {
  const suggestion = suggestionFor(work);
  const isStated = Object.values(settingsFor(stated, 'simplify')).some((value) => value !== undefined);
  const kept = [left, own].find((sheet) => sheet && isComparable(sheet.settings, work.recipe));
  const measuring = {
    ...settingsFor((kept ?? own ?? left)?.settings ?? {}, 'measure'),
    ...settingsFor(stated, 'measure'),
  };
  measuring.regions ??= (kept ?? own ?? left)?.settings.regions;
  if (work.recipe.kind === 'contour' && measuring.regions === 'basins') measuring.regions = 'cores';
  const asked = simplificationOf({
    ...settingsFor(isStated ? stated : (kept?.settings ?? {}), 'simplify'),
    ...measuring,
  });
  // Frames are compared at one threshold, whoever chose it.
  const isNextFrame = kept && (kept.settings.frame ?? 0) !== (work.recipe.frame ?? 0);
  const suggested = isStated
    ? 'neither'
    : isNextFrame && kept.suggested === 'both'
      ? 'size'
      : (kept?.suggested ?? 'both');
  return {
    suggestion,
    suggested,
    asked: withinReach(work, suggested === 'both' ? { ...asked, ...suggestion } : asked),
  };
}
