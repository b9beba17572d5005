/** What is kept of the view on screen when its input has been computed anew. */

import type { Simplification } from '../../features/features.ts';
import { printOptions, sameSettings, shaping } from '../../pipeline/settings.ts';
import { simplificationOf } from '../../pipeline/steps/simplify.ts';
import { openingSimplification } from '../../tree/simplify/opening.ts';
import { pruneToShow } from '../session/shown-tree.ts';
import type { Recipe, Work } from '../session/types.ts';
import { withinReach } from './deepening.ts';
import { views } from './mounted.ts';
import { type ChosenArcs, follow } from './selection.ts';
import type { Asked, View } from './store.ts';

export type Choice = Pick<View, 'asked' | 'suggested'>;

/** What the page opens on when nothing else is asked for. */
function suggest(work: Work, regions: Simplification['regions']): Asked {
  const { analysis } = work;
  const { persistence, minSize } = openingSimplification(analysis.ranking, analysis.sizes);
  return withinReach(work, { threshold: { persistence }, minSize, regions, isSizeSuggested: true });
}

const isSameTree = (a: Work, b: Work): boolean => sameSettings(shaping(a.recipe), shaping(b.recipe));

/** Whether a persistence means the same in both. */
const isComparable = (a: Recipe, b: Recipe): boolean =>
  a.kind === b.kind && !a.distance === !b.distance && sameSettings({ ...a, frame: 0 }, { ...b, frame: 0 }, 'read');

/**
 * How new work is simplified: as its recipe states, or as the user has set for the same input, or as the page suggests.
 * `old` is the view of the same input, and `askedBefore` what it asked for when the work was begun.
 */
export function choose(recipe: Recipe, work: Work, old?: View, askedBefore?: Simplification): Choice {
  const stated = old?.asked.regions === askedBefore?.regions || !old ? recipe.regions : undefined;
  const wanted = stated ?? old?.asked.regions ?? 'cores';
  const regions = work.recipe.kind === 'contour' && wanted === 'basins' ? 'cores' : wanted;
  const withRegions = (given: Simplification): Simplification =>
    given.regions === regions ? given : { ...given, regions };
  const suggested = old && isSameTree(old.work, work) ? withRegions(old.suggested) : suggest(work, regions);
  const isSetSince = old && old.asked !== askedBefore && old.asked !== old.suggested;
  const isStated = Object.keys(printOptions(recipe, 'simplify')).length > 0;
  if (isStated && !isSetSince) return { suggested, asked: withinReach(work, simplificationOf({ ...recipe, regions })) };
  const isKept =
    old &&
    isComparable(old.work.recipe, work.recipe) &&
    (old.asked !== old.suggested || old.work.recipe.frame !== work.recipe.frame);
  return { suggested, asked: isKept || isSetSince ? withinReach(work, withRegions(old.asked)) : suggested };
}

/** The view of new work. `old` is the view of the same input. */
export function carriedOver(work: Work, pruning: Simplification, old?: View): Partial<View> {
  if (old && isSameTree(old.work, work)) return continued(old, work, pruning);
  const isSameField = work.dataset === old?.work.dataset;
  return {
    work,
    pruning,
    simplified: pruneToShow(work, pruning),
    // Another frame, array or crop of the same file is seen from the same side.
    camera: isSameField ? old.camera : old && views.volume?.getCamera(),
    names: isSameField ? old.names : new Map(),
    selections: {},
    contours: [],
    focus: undefined,
  };
}

/** The same tree, perhaps with the branches that were left out. At the same threshold its arcs have the same numbers. */
function continued(old: View, work: Work, pruning: Simplification): Partial<View> {
  const { selections, simplified: before } = old;
  const isSameAnalysis = work.analysis === old.work.analysis;
  if (isSameAnalysis && pruning === old.pruning) return { work };
  const simplified = pruneToShow(work, pruning);
  if (isSameAnalysis) return { work, pruning, simplified };
  const same = pruneToShow(work, old.pruning);
  const carry = (chosen?: ChosenArcs): ChosenArcs | undefined =>
    chosen && {
      simplified: same,
      arcs: follow(chosen, before),
      lead: chosen.simplified === before ? chosen.lead : undefined,
    };
  return {
    work,
    pruning,
    simplified,
    selections: {
      selected: carry(selections.selected),
      hidden: carry(selections.hidden),
      isolated: carry(selections.isolated),
    },
  };
}
