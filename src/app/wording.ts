/** Messages are written for the command line. The page says them in terms of its controls. */
import { type NamedOption, optionsOf, type Settings } from '../pipeline/settings.ts';

/** Those that are not called after their flags. */
const CONTROLS: Partial<Record<keyof Settings, string>> = {
  dims: 'Size',
  offset: 'Header bytes',
  bigEndian: 'Big-endian',
  missing: 'Missing value',
  distance: 'Distance to background',
  connectivity: 'Neighbours',
  islandsFrom: 'Islands from their lowest',
  minSize: 'Min. size',
  periodic: 'Wrap around',
};

/** Flags with a value that is a control of its own. */
const CHOICES = {
  '--kind split': 'Peaks',
  '--kind join': 'Pits',
  '--kind contour': 'Both',
  '--regions cores': 'Cores',
  '--regions basins': 'Whole objects',
  '--regions islands': 'Islands',
};

export const controlName = ({ name, flag }: NamedOption): string =>
  CONTROLS[name] ?? flag[0].toUpperCase() + flag.slice(1).replaceAll('-', ' ');

export function inPageWords(message: string): string {
  const chosen = Object.entries(CHOICES).reduce((text, [flag, name]) => text.replaceAll(flag, `“${name}”`), message);
  return chosen
    .replace(/(?:use )?--each to take/, 'take')
    .replace('--frames all if they are times', 'TYX if they are times')
    .replace(/--([a-z]+(?:-[a-z]+)*)/g, (whole, given) => {
      const option = optionsOf().find(({ flag }) => flag === given);
      return option ? `“${controlName(option)}”` : whole;
    })
    .replace(/\b([Ll])eave out “/g, (_, first) => `${first === 'L' ? 'C' : 'c'}lear “`)
    .replace(/\bGive (?=“(Peaks|Pits|Both))/g, 'Choose ');
}
