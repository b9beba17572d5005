import { createEngine } from '../engine/engine.ts';
import { describeFrame, frameOf } from '../field/coordinates/frame.ts';
import { InputError } from '../field/errors.ts';
import { type Field, valueAt } from '../field/field.ts';
import { sampleType } from '../field/samples.ts';
import { summarise } from '../field/summary.ts';
import type { Reading } from '../io/types.ts';
import type { ReadSettings } from '../pipeline/options/reading.ts';
import { checkRecipe } from '../pipeline/recipe.ts';
import type { Settings } from '../pipeline/settings.ts';
import { runToField } from '../pipeline/whole/build.ts';
import { listFiles } from './files.ts';
import { notesOn, readFiles } from './read.ts';
import { printJson, printNotes, printRows, showFraction } from './terminal.ts';
import { asUsage } from './usage.ts';

interface InfoOptions extends Settings {
  probe?: number[];
  json?: boolean;
}

export async function info(paths: string[], options: InfoOptions): Promise<void> {
  // No tree is built, so none of its kinds may stand in the way.
  asUsage(() => checkRecipe(paths[0], { ...options, kind: 'split' }));
  const read = async (settings: ReadSettings): Promise<Reading> => readFiles(await listFiles(paths), settings);
  // Its workers start only if a filter needs them.
  const engine = createEngine();
  const { reading, prepared } = await runToField(
    { ...options, kind: 'split' },
    { engine, read, onProgress: showFraction },
  );
  engine.close();
  const { format, choices } = reading;
  const { field } = prepared;
  const probes = (options.probe ?? []).map((vertex) => [vertex, probe(field, vertex)]);
  const { kind, array, values } = field;
  const { dims, spacing, origin, unit } = kind === 'grid' ? field : ({} as Record<string, undefined>);
  const { min, max, missing } = summarise(field);
  const [vertices, type] = [values.length, sampleType(values)];
  printNotes(notesOn({ reading, prepared }, options));
  if (options.json) {
    const more = { format, type, origin, unit, array, choices, space: frameOf(field), ...prepared.limits };
    printJson({ kind, dims, spacing, vertices, min, max, missing, probes, ...more });
    return;
  }
  printRows([
    ['file', field.name],
    ['format', format],
    ['kind', kind],
    ['dims', dims?.join(' x ')],
    ['spacing', spacing && `${spacing.join(' x ')} ${unit ?? ''}`],
    ['origin', origin?.join(', ')],
    ['space', describeFrame(field)],
    ['vertices', vertices],
    ['type', type],
    ['range', `${min} to ${max}`],
    ['missing', missing],
    ['floor', prepared.limits.floor],
    ['ceiling', prepared.limits.ceiling],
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
