// Edits and conditions, against the same done to a mask sample by sample.
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { position } from '../../src/field/field.ts';
import { length, minus } from '../../src/field/vectors.ts';
import { segment } from '../../src/pipeline/run.ts';
import { parseOptions } from '../../src/pipeline/settings.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { noise } from '../engine/fields.ts';
import { random } from '../meshes/shapes.ts';
import { line } from '../tree/helpers.ts';
import { objectsOf, rowsIn } from './helpers.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

async function editing(field, settings) {
  const segmented = await segment(settings, { engine, read: async () => ({ field }) });
  return async (more) => {
    const result = segmented.at({ ...simplificationOf(settings), ...more });
    const [rows, mask] = [rowsIn(await result.table()), (await result.mask()).whole()];
    return { rows, mask: [...mask], owners: Array.from(mask, (number) => rows[number - 1]?.extremum ?? -1) };
  };
}

/** `owners` has the extremum of each sample's feature. */
function plainEdit(field, sign, owners, edit) {
  if ('drop' in edit) return owners.map((owner) => (owner === edit.drop ? -1 : owner));
  if ('join' in edit) return owners.map((owner) => (edit.join.includes(owner) ? edit.strongest : owner));
  const away = (v) => edit.points.map((point) => length(minus(position(field, v), position(field, point))));
  const parts = owners.map((owner, v) => (owner === edit.split ? away(v).indexOf(Math.min(...away(v))) : -1));
  const highest = (part) =>
    [...parts.keys()].filter((v) => parts[v] === part).sort((a, b) => sign * (field.values[b] - field.values[a]))[0];
  return owners.map((owner, v) => (parts[v] < 0 ? owner : highest(parts[v])));
}

test('any run of drops, joins and splits gives the mask that doing each by hand does', async () => {
  for (let seed = 1; seed <= 18; seed++) {
    const next = random(seed);
    const pick = (list) => list[Math.floor(next() * list.length)];
    const field = { ...noise([12, 9, 3], seed), spacing: [1, 1.37, 2.11] };
    const [kind, regions] = [seed % 2 ? 'split' : 'join', ['cores', 'basins', 'basins'][seed % 3]];
    const settings = { kind, regions, persistence: 0.02, floor: 0.1, shape: seed % 4 === 0 };
    const at = await editing(field, settings);
    const edits = [];
    let { rows, owners } = await at({});
    while (edits.length < 6 && rows.length > 1) {
      const [a, b] = [pick(rows), pick(rows)].sort((one, other) => one.feature - other.feature);
      const inside = [...owners.keys()].filter((v) => owners[v] === a.extremum);
      const split = { split: a.extremum, points: [pick(inside), pick(inside), pick([...owners.keys()])] };
      edits.push(pick([{ drop: a.extremum }, { join: [b.extremum, a.extremum], strongest: a.extremum }, split, split]));
      const expected = plainEdit(field, kind === 'split' ? 1 : -1, owners, edits.at(-1));
      ({ rows, owners } = await at({ edits: [...edits] }));
      expect(owners, `seed ${seed}`).toEqual(expected);
      expect(rows.map(({ size }) => size)).toEqual(rows.map((row) => owners.filter((o) => o === row.extremum).length));
      // Only what the edit has changed was tallied.
      expect(rows, `seed ${seed}`).toEqual((await (await editing(field, settings))({ edits })).rows);
      expect(rows.filter(({ feature, parent }) => parent === feature || parent > rows.length)).toEqual([]);
    }
  }
});

const HILLS = line([0, 9, 8, 5, 7, 4, 6, 5.5, 0]);

test('an edit rests while its feature is pruned, and applies again when that is back', async () => {
  const at = await editing(HILLS, { kind: 'split', regions: 'basins', floor: 1 });
  const maskAt = async (persistence) => (await at({ threshold: { persistence }, edits: [{ drop: 4 }] })).mask;
  expect([await maskAt(3), await maskAt(1)]).toEqual([
    [0, 1, 1, 1, 1, 1, 1, 1, 0],
    [0, 1, 1, 1, 0, 0, 2, 2, 0],
  ]);
});

test('conditions number the rest afresh, and a parent is the nearest that is left', async () => {
  const at = await editing(line([0, 9, 8, 2, 8.5, 5, 6, 5.5, 0]), { kind: 'split', floor: 1 });
  expect((await at({})).rows.map(({ parent }) => parent)).toEqual([0, 1, 2]);
  const { rows, mask } = await at({ where: ['size>=2', 'mean != 7'] });
  expect([rows.map(({ feature, parent, extremum }) => [feature, parent, extremum]), mask]).toEqual([
    [
      [1, 0, 1],
      [2, 1, 6],
    ],
    [0, 1, 1, 0, 0, 0, 2, 2, 0],
  ]);
});

test('an unknown column lists the known ones, and a condition is never evaluated', async () => {
  for (const column of ['area', 'constructor'])
    await expect(objectsOf(engine, HILLS, { where: [`${column}>1`] })).rejects.toThrow(
      /line: there is no column .* size, volume/,
    );
  for (const where of ['size', 'size>', '>3', 'size>1+1', 'size>mean', 'size=>2', 'size>nan', '1<size<2'])
    expect(() => parseOptions({ where }), where).toThrow(/^where: .*such as "size>=50"/);
});
