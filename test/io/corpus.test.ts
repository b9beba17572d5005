import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { valueAt } from '../../src/field/field.ts';
import { summarise } from '../../src/field/summary.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { hasShared, sharedPath } from '../shared.ts';

const load = (path) => readFileSync(sharedPath(`formats/${path}`));
const cases = hasShared ? JSON.parse(load('expected.json').toString()) : [];

const open = ({ files, array }) =>
  readField(
    files.map((path) => bytesSource(path, load(path))),
    { array: array ?? undefined },
  );

describe.runIf(hasShared)('the corpus', () => {
  test.each(cases.filter(({ error }) => !error))('$name', async (expected) => {
    const { field } = await open(expected);
    const { min, max, missing } = summarise(field);
    expect([field.kind, field.values.length, missing]).toEqual([expected.kind, expected.vertices, expected.missing]);
    if (expected.dims) expect(field.dims).toEqual(expected.dims);
    for (const [axis, step] of (expected.spacing ?? []).entries()) {
      expect(Math.abs(field.spacing[axis] / step - 1)).toBeLessThan(1e-4);
    }
    const tolerance = 1e-6 * Math.max(Math.abs(expected.min), Math.abs(expected.max));
    const probes = expected.probes.map(([vertex, value]) => [valueAt(field, vertex), value]);
    for (const [found, value] of [[min, expected.min], [max, expected.max], ...probes]) {
      if (value === null) expect(found).toBeNaN();
      else expect(Math.abs(found - value), `${found} for ${value}`).toBeLessThanOrEqual(tolerance);
    }
  });

  test.each(cases.filter(({ error }) => error))('$name', async (expected) => {
    const error = await open(expected).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    const message = error.message.toLowerCase();
    expect(
      expected.error.some((word) => message.includes(word)),
      message,
    ).toBe(true);
  });
});
