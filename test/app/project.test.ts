import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { findProject } from '../../src/app/project/file.ts';
import { InputError } from '../../src/field/errors.ts';
import { fingerprint } from '../../src/pipeline/fingerprint.ts';
import { NO_MARKS, parseProject, printProject } from '../../src/pipeline/project.ts';
import { parseOptions, printOptions } from '../../src/pipeline/settings.ts';
import { line } from '../tree/helpers.ts';

const stored = readFileSync(new URL('../../e2e/version-1.treeline.json', import.meta.url), 'utf8');
const [second, third] = [2, 3].map((version) =>
  readFileSync(new URL(`version-${version}.treeline.json`, import.meta.url), 'utf8'),
);
const amended = (change, text = stored) => JSON.stringify({ ...JSON.parse(text), ...change });

const OLD_MARKS = {
  ...NO_MARKS,
  selected: [{ ends: [1620, 1624] }],
  hidden: [{ ends: [1610, 1614] }],
  contours: [{ id: 1, feature: 1624, value: 33 }],
};

test('a project is known by its content, whatever its name', async () => {
  const data = { name: 'scan.nrrd', blob: new Blob(['NRRD0004']) };
  const { project, files } = await findProject([{ name: 'download', blob: new Blob([`\ufeff${stored}`]) }, data]);
  expect(project.settings.kind).toBe('split');
  expect(files).toEqual([data]);
});

test('a project from a newer release says so', () =>
  expect(() => parseProject('p', amended({ version: 4 }))).toThrow(/newer Treeline.*version 4/));

test('version 1 opens whole', () => {
  const { data, camera } = JSON.parse(stored);
  expect(parseProject('p', stored)).toEqual({
    ...{ data, camera, settings: { kind: 'split', keep: 3 }, suggested: 'neither', others: [] },
    marks: OLD_MARKS,
  });
  const others = { reading: { crop: '0:2,1:,0:', missing: '-1' }, kind: 'contour', minSize: 12 };
  for (const [threshold, persistence] of [
    [{ persistence: 0 }, 0],
    [{ persistence: 1.25e-9 }, 1.25e-9],
    [{ percent: 2.5 }, '2.5%'],
  ])
    expect(parseProject('p', amended({ ...others, threshold })).settings).toEqual({
      ...parseOptions(others.reading),
      persistence,
      minSize: 12,
    });
});

test('version 2 opens whole', () => {
  const project = parseProject('p', second);
  const prepared = { smooth: 1.5, floor: -2, ceiling: 90, distance: true };
  const built = { kind: 'split', connectivity: 'faces', persistence: '5%', minSize: 3, regions: 'basins' };
  expect(project.settings).toEqual({ downsample: 2, ...prepared, ...built });
  expect(project.marks).toEqual({ ...OLD_MARKS, names: [{ feature: 1624, name: 'the "tall" one' }] });
  expect(project.camera).toEqual(JSON.parse(second).camera);
});

test('version 3 opens whole, and is saved as it was', () => {
  const project = parseProject('p', third);
  expect(project.settings.where).toEqual(['size>=5', 'mean<80']);
  expect(project.marks.edits).toHaveLength(3);
  expect(project.others[0].marks.names).toEqual([{ feature: 0, name: 'corner' }]);
  expect(JSON.parse(printProject(project))).toEqual(JSON.parse(third));
});

test.each([1, 2, 3])('each damaged part of a project of version %i is named', (version) => {
  const text = [stored, second, third][version - 1];
  for (const part of Object.keys(JSON.parse(text)).filter((key) => key !== 'version'))
    for (const wrong of [[{}], 'x', -1, { position: 1, dims: 'x' }]) {
      const parse = () => parseProject('p', amended({ [part]: wrong }, text));
      expect(parse, `${part}: ${JSON.stringify(wrong)}`).toThrow(InputError);
      expect(parse).toThrow(`(${part})`);
    }
  expect(() => parseProject('p', stored.slice(0, 90))).toThrow('not JSON');
});

test('the checksum is the CRC-32 of the samples', () => {
  const field = line([3, 1, 4, 1, 5]);
  expect(Number.parseInt(fingerprint(field).checksum, 16)).toBe(crc32(field.values as Float64Array));
  const bytes = Uint8Array.from({ length: 200_007 }, (_, i) => (i * i) % 251);
  expect(Number.parseInt(fingerprint({ ...field, values: bytes }).checksum, 16)).toBe(crc32(bytes));
  expect(fingerprint(field).shape).toBe('5x1x1 float64');
});

test('reading options survive being printed', () => {
  const texts = { array: 'a b', frame: '0', dims: '4x5x6', type: 'int64', crop: '0:2,1:,0:', downsample: '2' };
  const long = { ...texts, missing: '-9223372036854775807' };
  expect(printOptions(parseOptions(long))).toEqual(long);
});
