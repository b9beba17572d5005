import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { position } from '../../src/field/field.ts';
import { hasTools, runPython, scratchFolder } from '../export/tools.ts';
import { open } from './files.ts';
import { expectTiling } from './tiling.ts';

const farthest = (found, expected) =>
  found.length === expected.length
    ? Math.max(...expected.map((value, i) => Math.abs(Number(found[i]) - value)))
    : Infinity;

describe.runIf(hasTools)('files that VTK wrote', () => {
  const folder = scratchFolder();
  const cases = hasTools ? runPython(new URL('write_with_vtk.py', import.meta.url), folder) : [];

  it.each(cases)('$name', async ({ files, arrays, dimension }) => {
    for (const file of files) {
      const bytes = readFileSync(join(folder, file));
      for (const [array, { values, places }] of Object.entries(arrays)) {
        const { field } = await open(file, bytes, { array });
        expect(farthest(field.values, values), `${array} in ${file}`).toBeLessThan(1e-9);
        const found = values.flatMap((_, vertex) => position(field, vertex));
        expect(farthest(found, places.flat()), `the places of ${array} in ${file}`).toBeLessThan(1e-5);
      }
      const { field } = await open(file, bytes);
      expect(field.array).toBe('é 100%');
      if (dimension) expectTiling(field, dimension, 2);
    }
  });
});
