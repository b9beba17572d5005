import { InputError } from '../field/errors.ts';
import { type Field, valueAt } from '../field/field.ts';
import { sampleType } from '../field/samples.ts';
import { summarise } from '../field/summary.ts';
import type { ReadOptions } from '../io/types.ts';
import { listFiles } from './files.ts';
import { notesOn, readFiles } from './read.ts';
import { printJson, printNotes, printRows } from './terminal.ts';

interface InfoOptions extends ReadOptions {
  probe?: number[];
  json?: boolean;
}

export async function info(paths: string[], options: InfoOptions): Promise<void> {
  const reading = await readFiles(await listFiles(paths), options);
  const { field, format, choices } = reading;
  const probes = (options.probe ?? []).map((vertex) => [vertex, probe(field, vertex)]);
  const { kind, array, values } = field;
  const { dims, spacing, origin, unit } = kind === 'grid' ? field : ({} as Record<string, undefined>);
  const { min, max, missing } = summarise(field);
  const [vertices, type] = [values.length, sampleType(values)];
  printNotes(notesOn(reading, options));
  if (options.json) {
    printJson({ kind, dims, spacing, vertices, min, max, missing, probes, format, type, origin, unit, array, choices });
    return;
  }
  printRows([
    ['file', field.name],
    ['format', format],
    ['kind', kind],
    ['dims', dims?.join(' x ')],
    ['spacing', spacing && `${spacing.join(' x ')} ${unit ?? ''}`],
    ['origin', origin?.join(', ')],
    ['vertices', vertices],
    ['type', type],
    ['range', `${min} to ${max}`],
    ['missing', missing],
    ['array', array],
    ['arrays', choices.arrays?.all.join(', ')],
    ['frames', choices.frames?.count],
    ...(choices.series?.all ?? []).map(({ id, label }): [string, string] => ['series', `${id}: ${label}`]),
    ...probes.map(([vertex, value]): [string, string] => [`vertex ${vertex}`, String(value ?? 'missing')]),
  ]);
}

function probe(field: Field, vertex: number): number | bigint | null {
  const { name, values } = field;
  if (vertex >= values.length)
    throw new InputError(name, `there is no vertex ${vertex}`, `Give --probe ids from 0 to ${values.length - 1}`);
  return Number.isNaN(valueAt(field, vertex)) ? null : values[vertex];
}
