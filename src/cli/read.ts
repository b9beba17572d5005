import { dirname, isAbsolute, join } from 'node:path';
import type { Field } from '../field/field.ts';
import { likelyFillValue, summarise } from '../field/summary.ts';
import { readField } from '../io/read.ts';
import type { Reading, ReadOptions } from '../io/types.ts';
import type { Products } from '../pipeline/pipeline.ts';
import { type DiskFile, fileAt } from './files.ts';

interface DiskReading extends Reading {
  /** The files given, and those that their headers name. */
  files: DiskFile[];
}

/** `onFound` is told of each file that a header names, even if reading then fails. */
export async function readFiles(
  given: DiskFile[],
  options: ReadOptions,
  onFound?: (file: DiskFile, header: DiskFile, name: string) => void,
): Promise<DiskReading> {
  const files = [...given];
  const findSidecar: ReadOptions['findSidecar'] = async (source, name) => {
    // A header inside an archive has no folder on the disk.
    const header = files.find((file) => file.name === source.name);
    const found = header && (await fileAt(isAbsolute(name) ? name : join(dirname(header.name), name)));
    if (!found) return undefined;
    files.push(found);
    onFound?.(found, header, name);
    return found;
  };
  return { ...(await readField(given, { ...options, findSidecar })), files };
}

/** What the user should know of what was read: the readers' notes, choices made unasked, and missing samples. */
export function notesOn({ reading, prepared }: Pick<Products, 'reading' | 'prepared'>, options: ReadOptions): string[] {
  const { choices, notes } = reading;
  const { arrays, frames, series } = choices;
  const all = [...notes];
  if (arrays && options.array === undefined)
    all.push(`Of ${arrays.all.length} arrays, "${arrays.chosen}" was taken. --array takes another.`);
  if (frames && options.frame === undefined)
    all.push(`Of ${frames.count} frames, the first was taken. --frame takes another.`);
  if (series?.areLevels && options.series === undefined)
    all.push(`Of ${series.all.length} levels of its pyramid, "${series.chosen}" was taken. --series takes another.`);
  return [...all, ...notesOnMissing(prepared.field, likelyFillValue(reading.field))];
}

function notesOnMissing(field: Field, fill?: number): string[] {
  const { missing } = summarise(field);
  const what = field.floor === undefined && field.ceiling === undefined ? 'missing' : 'cut off or missing';
  return [
    ...(missing ? [`${missing} of ${field.values.length} samples are ${what}. They get the label -1.`] : []),
    ...(fill === undefined ? [] : [`${fill} looks like a fill value. If it is one, give --missing ${fill}.`]),
  ];
}
