import { expect } from 'vitest';
import { encodeContent } from '../../src/export/outputs.ts';
import { makeGrid } from '../../src/field/field.ts';
import { allocateSamples, sampleType } from '../../src/field/samples.ts';
import { segment } from '../../src/pipeline/run.ts';
import { segmentationOf } from '../../src/pipeline/segmentation.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { runStages } from '../../src/pipeline/tiles/stages.ts';
import { blobStore, copyOverlap } from '../../src/pipeline/tiles/store.ts';

export function readerOf({ values, missingValues = [], ...grid }, access = 'boxes') {
  return {
    grid,
    access,
    likelyType: sampleType(values),
    sampleFormat: async () => ({ type: sampleType(values), missingValues }),
    async read(box) {
      const part = allocateSamples(sampleType(values), box.dims[0] * box.dims[1] * box.dims[2]);
      copyOverlap(values, { start: [0, 0, 0], dims: grid.dims }, part, box, box);
      return part;
    },
  };
}

export const gridOf = (dims, type, valueAt) => {
  const values = allocateSamples(type, dims[0] * dims[1] * dims[2]);
  for (let v = 0; v < values.length; v++)
    values[v] = valueAt(v % dims[0], Math.floor(v / dims[0]) % dims[1], Math.floor(v / dims[0] / dims[1]));
  return makeGrid('grid', dims, values);
};

export const outputsNamed = (...names) => names.map((name) => ({ output: name.split('.')[0], name }));

/** Each output's bytes by its name, from the field held whole. */
export async function whole(engine, field, settings, outputs, more = {}) {
  const read = async () => ({ field, format: '', choices: {}, notes: [] });
  const result = (await segment(settings, { engine, read, ...more })).at(simplificationOf(settings));
  const files = {};
  for (const { output, name } of outputs) files[name] = Buffer.concat(await result.write(output, name));
  return files;
}

export async function tiled(engine, reader, settings, outputs, layout, more = {}) {
  const request = { reader, fingerprint: '', settings, layout, outputs, store: blobStore(), ...more };
  const { provider } = await runStages(request, { engine });
  const result = segmentationOf(provider).at(simplificationOf(settings));
  const files = {};
  for (const output of outputs) {
    const parts = [];
    for await (const part of encodeContent(output.name, await result.content(output.output, output.name)).parts)
      parts.push(Buffer.from(part));
    files[output.name] = Buffer.concat(parts);
  }
  return files;
}

const SUMMED =
  /^(volume|sum|mean|integral|centroid.|weighted.|sigma.|std|axis.|diameter|orientation|surface|roundness|area|.*_(mean|sum|std))$/;

/** The same bytes, but for the rounding in a table's sums. Without `sums`, those are not compared. */
export function expectSameFile(actual, expected, what, sums = true) {
  if (actual.equals(expected)) return;
  if (!what.endsWith('.csv')) expect.fail(`${what} differs at byte ${expected.findIndex((b, i) => b !== actual[i])}`);
  const [found, wanted] = [actual, expected].map((bytes) =>
    bytes
      .toString()
      .split('\n')
      .map((row) => row.split(',')),
  );
  for (const [r, row] of found.entries())
    for (const [c, cell] of row.entries()) {
      const other = wanted[r]?.[c];
      const isClose = Math.abs(cell - other) <= 1e-6 * Math.max(1, Math.abs(other));
      if (SUMMED.test(wanted[0][c]) && (isClose || !sums)) row[c] = other;
    }
  expect(found, what).toEqual(wanted);
}
