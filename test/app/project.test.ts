import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { findProject, parseProject } from '../../src/app/project.ts';
import { fingerprint } from '../../src/app/session/fingerprint.ts';
import { InputError } from '../../src/field/errors.ts';
import { parseOptions, printOptions } from '../../src/pipeline/settings.ts';
import { line } from '../tree/helpers.ts';

const stored = readFileSync(new URL('../../e2e/version-1.treeline.json', import.meta.url), 'utf8');
const amended = (change) => JSON.stringify({ ...JSON.parse(stored), ...change });

test('a project is known by its content, whatever its name', async () => {
  const data = { name: 'scan.nrrd', blob: new Blob(['NRRD0004']) };
  const { project, files } = await findProject([{ name: 'download', blob: new Blob([`\ufeff${stored}`]) }, data]);
  expect(project.kind).toBe('split');
  expect(files).toEqual([data]);
});

test('a project from a newer release says so', () =>
  expect(() => parseProject('p', amended({ version: 2 }))).toThrow(/newer Treeline.*version 2/));

test('each damaged part of a project is named', () => {
  for (const part of Object.keys(JSON.parse(stored)).filter((key) => key !== 'version'))
    for (const wrong of [[{}], 'x', -1, { position: 1, dims: 'x' }]) {
      const parse = () => parseProject('p', amended({ [part]: wrong }));
      expect(parse, `${part}: ${JSON.stringify(wrong)}`).toThrow(InputError);
      expect(parse).toThrow(`(${part})`);
    }
  expect(() => parseProject('p', stored.slice(0, 90))).toThrow('not JSON');
});

test('the checksum is the CRC-32 of the samples', () => {
  const field = line([3, 1, 4, 1, 5]);
  expect(Number.parseInt(fingerprint(field).checksum, 16)).toBe(crc32(field.values as Float64Array));
  expect(fingerprint(field).shape).toBe('5x1x1 float64');
});

test('reading options survive being printed', () => {
  const texts = { array: 'a b', frame: '0', dims: '4x5x6', type: 'int64', crop: '0:2,1:,0:', downsample: '2' };
  const long = { ...texts, missing: '-9223372036854775807' };
  expect(printOptions(parseOptions(long))).toEqual(long);
});
