import { dirname, isAbsolute, join } from 'node:path';
import { spansGlobe } from '../field/coordinates/globe.ts';
import { type Geometry, vertexCount } from '../field/field.ts';
import { likelyFillValue, summarise } from '../field/summary.ts';
import type { Limits } from '../filters/cut-off.ts';
import { readField } from '../io/read.ts';
import type { Reading, ReadOptions } from '../io/types.ts';
import type { Result } from '../pipeline/segmentation.ts';
import type { Settings } from '../pipeline/settings.ts';
import type { Products } from '../pipeline/whole/build.ts';
import { type DiskFile, fileAt } from './files.ts';

interface DiskReading extends Reading {
  /** The files given, and those that their headers name. */
  files: DiskFile[];
}

type OnFound = (file: DiskFile, header: DiskFile, name: string) => void;

/** Finds the files that a header names, and adds them to `files`. */
export const sidecarsFor =
  (files: DiskFile[], onFound?: OnFound): ReadOptions['findSidecar'] =>
  async (source, name) => {
    // A header inside an archive has no folder on the disk.
    const header = files.find((file) => file.name === source.name);
    const found = header && (await fileAt(isAbsolute(name) ? name : join(dirname(header.name), name)));
    if (!found) return undefined;
    files.push(found);
    onFound?.(found, header, name);
    return found;
  };

/** `onFound` is told of each file that a header names, even if reading then fails. */
export async function readFiles(given: DiskFile[], options: ReadOptions, onFound?: OnFound): Promise<DiskReading> {
  const files = [...given];
  return { ...(await readField(given, { ...options, findSidecar: sidecarsFor(files, onFound) })), files };
}

/** What the user should know of what was read: the readers' notes, choices made unasked, and missing samples. */
export function notesOn({ reading, prepared }: Pick<Products, 'reading' | 'prepared'>, options: ReadOptions): string[] {
  const { field } = prepared;
  const fill = likelyFillValue(reading.field);
  return [
    ...notesOnReading(reading, options),
    ...notesOnMissing(field, summarise(field).missing),
    ...(fill === undefined ? [] : [`${fill} looks like a fill value. If it is one, give --missing ${fill}.`]),
  ];
}

export function notesOnReading({ choices, notes }: Omit<Reading, 'field'>, options: ReadOptions): string[] {
  const { arrays, frames, series } = choices;
  const all = [...notes];
  if (arrays && options.array === undefined)
    all.push(`Of ${arrays.all.length} arrays, "${arrays.chosen}" was taken. --array takes another.`);
  if (frames && options.frame === undefined)
    all.push(`Of ${frames.count} frames, the first was taken. --frame takes another.`);
  if (series?.areLevels && options.series === undefined)
    all.push(`Of ${series.all.length} levels of its pyramid, "${series.chosen}" was taken. --series takes another.`);
  return all;
}

/** Offers `--periodic` where it can be given. */
export function notesOnGlobe(field: Geometry, { kind = 'contour', periodic }: Settings): string[] {
  if (periodic?.includes('x') || !spansGlobe(field)) return [];
  const needs = kind === 'contour' ? 'With --kind split or --kind join, --periodic x' : '--periodic x';
  return [`The grid spans the globe, and is cut between its last and its first longitude. ${needs} joins them.`];
}

/** The floor and the ceiling that were worked out from the samples. */
export const foundLimits = (asked: Settings, limits: Limits): Limits =>
  Object.fromEntries(Object.entries(limits).filter(([name]) => typeof asked[name as keyof Limits] === 'string'));

export const notesOnLimits = (asked: Settings, limits: Limits): string[] =>
  Object.entries(foundLimits(asked, limits)).map(
    ([name, value]) => `--${name} ${asked[name as keyof Limits]} put the ${name} at ${value}.`,
  );

/** Equal samples make them, as on a saturated peak. */
export async function notesOnFlatFeatures(result: Result): Promise<string[]> {
  const { simplified, features } = await result.segments();
  const count = features.branch.filter((branch) => simplified.branches.persistence[branch] === 0).length;
  if (count === 0) return [];
  const have = `${count} of ${features.branch.length} features ${count > 1 ? 'have' : 'has'} a persistence of 0`;
  return [`${have}: equal samples make several extrema of one plateau. Any --persistence above 0 removes them.`];
}

export function notesOnMissing(field: Geometry, missing: number): string[] {
  const { floor, ceiling } = field;
  const what = floor === undefined && ceiling === undefined ? 'missing' : 'cut off or missing';
  return missing ? [`${missing} of ${vertexCount(field)} samples are ${what}. They get the label -1.`] : [];
}
