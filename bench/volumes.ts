// Turns the names on the benchmark's command line into fields.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { listFiles } from '../src/cli/files.ts';
import { readFiles } from '../src/cli/read.ts';
import type { Field, Grid } from '../src/field/field.ts';
import { bytesOf, sampleType } from '../src/field/samples.ts';
import { GENERATED } from './generated.ts';
import { SHAPES } from './shapes.ts';

const MADE = { ...GENERATED, ...SHAPES };

export const CACHE = 'build/bench';
export const DEFAULT_VOLUME = 'scan';

/** A path, or a generated field as NAME or NAME:N. */
export async function loadVolume(volume: string): Promise<Field> {
  if (existsSync(volume)) return (await readFiles(await listFiles([volume]), {})).field;
  const [name, size] = volume.split(':');
  if (!(name in MADE)) throw new Error(`${volume} is neither a file nor one of ${Object.keys(MADE)}.`);
  return MADE[name](size === undefined ? undefined : Number(size));
}

/** The file that a job starts from. A generated grid is written as gzip NRRD. */
export function fileOf(volume: string, { dims, values }: Grid): string {
  if (existsSync(volume)) return volume;
  const path = `${CACHE}/${volume.replace(':', '-')}.nrrd`;
  const type = sampleType(values).replace('float32', 'float');
  const header = `NRRD0004\ntype: ${type}\ndimension: 3\nsizes: ${dims.join(' ')}\nendian: little\nencoding: gzip\n\n`;
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(path, Buffer.concat([Buffer.from(header), gzipSync(bytesOf(values))]));
  return path;
}
