/** Units of length: the name that Treeline shows, the metres in one, and the other ways in which files spell it. */
const LENGTHS: [string, number, RegExp][] = [
  ['pm', 1e-12, /^picomet(er|re)s?$/],
  ['Å', 1e-10, /^(å|a|[aå]ngstr(o|ö|oe)ms?)$/],
  ['bohr', 5.29177210903e-11, /^bohrs?$/],
  ['nm', 1e-9, /^nanomet(er|re)s?$/],
  ['um', 1e-6, /^([µμ]m|microns?|micromet(er|re)s?)$/],
  ['mm', 1e-3, /^millimet(er|re)s?$/],
  ['cm', 1e-2, /^centimet(er|re)s?$/],
  ['dm', 1e-1, /^decimet(er|re)s?$/],
  ['in', 0.0254, /^inch(es)?$/],
  ['ft', 0.3048, /^f(oo|ee)t$/],
  ['m', 1, /^met(er|re)s?$/],
  ['km', 1e3, /^kilomet(er|re)s?$/],
];

/** One spelling for each unit of length, and none for what only counts samples. Other units stay as they are. */
export function unitNamed(text: string | undefined): string | undefined {
  const name = text?.trim();
  if (!name || /^(pixels?|px|voxels?|1|\?|none)$/i.test(name)) return undefined;
  return LENGTHS.find(([, , spellings]) => spellings.test(name.toLowerCase()))?.[0] ?? name;
}

const metresIn = (unit: string): number | undefined => LENGTHS.find(([name]) => name === unitNamed(unit))?.[1];

/** A length in another unit; undefined if the two are not of one kind. */
export function convertLength(length: number, from: string, to: string): number | undefined {
  if (unitNamed(from) === unitNamed(to)) return length;
  const [source, target] = [metresIn(from), metresIn(to)];
  // Rounded, so that 0.2 um is 200 nm and not a hair less.
  return source && target ? Number(((length * source) / target).toPrecision(15)) : undefined;
}
