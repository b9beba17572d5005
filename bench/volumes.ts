// Turns the names on the benchmark's command line into fields.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { listFiles } from '../src/cli/files.ts';
import { readFiles } from '../src/cli/read.ts';
import type { Field } from '../src/field/field.ts';
import { GENERATED, twoBasins } from './generated.ts';

export const BASELINE = '../shared/baseline';
export const CACHE = 'build/bench';
export const SCANS = ['lobster', 'ch2', 'iguana', 'engine', 'heptane'];

export const hasBaseline = existsSync(BASELINE);

export const DEFAULT_VOLUMES = hasBaseline
  ? [...SCANS, 'elevation', 'twoarcs', 'noise:128', 'tetrahedra']
  : Object.keys(GENERATED);

/** One of the baseline's volumes, as NAME or NAME:SIZE. It is made on first use. */
function baselineFile(volume: string): string {
  if (!hasBaseline) throw new Error(`${volume} is neither a file nor one of ${Object.keys(GENERATED).join(', ')}.`);
  const [name, n = '256'] = volume.split(':');
  const path = `${CACHE}/${name}_${n}x${n}x${n}_float32.raw`;
  mkdirSync(CACHE, { recursive: true });
  if (!existsSync(path)) execFileSync(process.execPath, [`${BASELINE}/make-volumes.mjs`, CACHE, volume]);
  return path;
}

/** A generated field's name, `basins:P` with P% randomised, a path, or one of the baseline's volumes. */
export async function loadVolume(volume: string): Promise<Field> {
  if (volume in GENERATED) return GENERATED[volume]();
  if (volume.startsWith('basins:')) return twoBasins(128, Number(volume.split(':')[1]) / 100);
  const path = existsSync(volume) ? volume : baselineFile(volume);
  return (await readFiles(await listFiles([path]), {})).field;
}
