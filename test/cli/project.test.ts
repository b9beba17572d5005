import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readField } from '../../src/index.ts';
import { fingerprint } from '../../src/pipeline/fingerprint.ts';
import { scanOf } from '../tiles/scan.ts';
import { folderWith, hillsNrrd, run, treeline } from './helpers.ts';

const settings = { kind: 'split', keep: '4', regions: 'basins' };

async function tableOf(files, more = '') {
  const folder = folderWith(files);
  const { stderr, status } = await run(
    folder,
    treeline(`tree scan.nrrd --project p.json --features f.json ${more}`.trim()),
  );
  expect(status, stderr).toBe(0);
  return { stderr, rows: JSON.parse(readFileSync(join(folder, 'f.json'), 'utf8')) };
}

it.each([
  ['whole', hillsNrrd, ''],
  ['block by block', scanOf(), '--memory 64M --threads 1'],
])("takes a project's settings, names and edits: %s", async (_, scan, more) => {
  const data = fingerprint((await readField({ name: 'scan.nrrd', data: scan })).field);
  const marks = { names: [], colours: [], selected: [], hidden: [], isolated: [], contours: [], edits: [], others: [] };
  const files = (parts) => ({
    'scan.nrrd': scan,
    'p.json': JSON.stringify({
      format: 'treeline-project',
      version: 3,
      data,
      settings,
      suggested: 'neither',
      ...marks,
      ...parts,
    }),
  });
  const other = await tableOf(files({ data: { ...data, checksum: '0' }, edits: [{ drop: 0 }] }), more);
  expect([other.rows.length, other.stderr]).toEqual([4, expect.stringContaining('only its settings were taken')]);

  const [a, b, c, d] = other.rows;
  const edits = [{ drop: a.extremum }, { join: [d.extremum, b.extremum] }];
  const { rows } = await tableOf(files({ edits, names: [{ feature: c.extremum, name: 'third' }] }), more);
  expect(rows).toMatchObject([
    { feature: 1, extremum: b.extremum, size: b.size + d.size, name: '' },
    { feature: 2, extremum: c.extremum, size: c.size, name: 'third' },
  ]);
  if (!more) expect((await tableOf(files({}), '--persistence 1e9')).rows).toHaveLength(1);
});
