import { checkConnectivity } from '../engine/refusals.ts';
import { InputError } from '../field/errors.ts';
import { checkLimits } from '../filters/cut-off.ts';
import { statedLimits } from '../filters/levels.ts';
import { checkBasins } from '../tree/segment/basins.ts';
import { optionsOf, parseOptions, printOptions, type Settings } from './settings.ts';

/**
 * A program's settings, held to the rules of typed ones. Throws a RangeError that names the option.
 * One that is neither a setting nor among `others` gets a warning, since programs have been free to pass such.
 */
export function checkedSettings(settings: Settings, others: string[] = []): Settings {
  if (typeof settings !== 'object' || !settings) throw new TypeError(`options: must be an object, not ${settings}.`);
  const known = [...optionsOf().map(({ name }) => name as string), ...others];
  for (const name of Object.keys(settings))
    if (!known.includes(name)) console.warn(`treeline: there is no option "${name}", and it has no effect.`);
  return parseOptions(printOptions(settings));
}

/** Refuses settings that contradict each other, whatever the field. `name` is the input's. */
export function checkRecipe(name: string, settings: Settings): void {
  const { kind = 'contour', connectivity, floor, ceiling, persistence, keep, regions, islandsFrom } = settings;
  if (persistence !== undefined && keep !== undefined)
    throw new InputError(name, 'both a persistence and a number to keep are given', 'Give only one of them');
  checkLimits(name, statedLimits({ floor, ceiling }));
  for (const [flag, isGiven] of [
    ['fill-holes', settings.fillHoles],
    ['smooth-distance', settings.smoothDistance],
  ])
    if (isGiven && !settings.distance)
      throw new InputError(name, `--${flag} is a step of --distance`, 'Give --distance too, or leave it out');
  if (settings.periodic && kind === 'contour') {
    const cause = 'a grid that wraps around has loops, on which contours form no tree';
    throw new InputError(name, cause, 'Give --kind split or --kind join, or leave out --periodic', {
      kind: 'merge-tree',
    });
  }
  checkConnectivity({ kind: 'grid', name }, kind, connectivity);
  if (regions === 'basins') checkBasins(name, kind);
  if (islandsFrom === 'lowest' && kind === 'contour') {
    const cause = 'only a join or split tree can measure its islands from their lowest sample';
    throw new InputError(name, cause, 'Give --kind split or --kind join, or leave out --islands-from', {
      kind: 'merge-tree',
    });
  }
}
