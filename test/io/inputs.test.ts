import { describe, expect, test } from 'vitest';
import { readField } from '../../src/io/read.ts';
import { blobSource, bytesSource } from '../../src/io/sources/source.ts';
import { GRIDS, MESHES, zip } from './files/examples.ts';
import { file, join, pack, VALUES } from './files/field.ts';
import { metaImage, nrrd } from './files/volumes.ts';
import { fieldOf, messageFor, refusal, valuesIn, valuesOf } from './helpers.ts';

const samples = pack('int16', VALUES);

describe('headers as people save them', () => {
  const detached = {
    'a.nhdr': nrrd({ content: 'Schädel', spacings: '1 2 3', 'data file': 'Schädel 1.raw' }, '').toString(),
    'a.mhd': metaImage({ ElementSpacing: '1 2 3', ElementDataFile: 'Schädel 1.raw' }, '').toString(),
  };
  const WAYS = {
    'with a byte-order mark': (text) => `\ufeff${text}`,
    'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
    'with CR': (text) => text.replaceAll('\n', '\r'),
    'in upper case': (text) => text.toUpperCase(),
    'with blank lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
    'with trailing spaces': (text) => text.replaceAll('\n', ' \t\n'),
    'with no last line end': (text) => text.trimEnd(),
    'with decomposed accents': (text) => text.normalize('NFD'),
    'in Windows-1252': (text) => Buffer.from(text, 'latin1'),
    'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  };

  test.each(Object.entries(WAYS))('%s', async (_, save) => {
    for (const [name, text] of Object.entries(detached)) {
      const field = await fieldOf([file(name, save(text)), file('Schädel 1.raw', samples)]);
      expect([valuesOf(field), field.spacing], name).toEqual([VALUES, [1, 2, 3]]);
    }
    for (const [text] of [GRIDS['NRRD, text'], GRIDS['Gaussian cube'], ...Object.values(MESHES)]) {
      expect(await valuesIn([file(text.name, save(text.buffer.toString()))]), text.name).toEqual(
        await valuesIn([text]),
      );
    }
  });

  test('with CRLF or a spare blank line before binary samples', async () => {
    const header = nrrd({}, '').toString();
    for (const saved of [header.replaceAll('\n', '\r\n'), `${header}\n`])
      expect(await valuesIn(join(saved, samples))).toEqual(VALUES);
  });
});

describe('a header and its data', () => {
  const header = file('scan/a.mhd', metaImage({ ElementDataFile: 'C:\\Users\\me\\A.RAW' }, ''));
  const data = file('scan/a.raw', samples);

  test('find each other after a move', async () => {
    expect(await valuesIn([data, header])).toEqual(VALUES);
  });

  test('are completed from beside the one that was given', async () => {
    const findSidecar = async (_, name) => {
      const found = [header, data].find((each) => each.name === `scan/${name.toLowerCase()}`);
      return found && bytesSource(found.name, found.buffer);
    };
    for (const given of [header, data]) expect(await valuesIn([given], { findSidecar })).toEqual(VALUES);
  });

  test('are refused by name when the data are absent', async () => {
    expect(await messageFor([header])).toMatch(/A.RAW is missing/);
  });
});

test('two volumes together ask which', async () => {
  const files = [file('b.nrrd', nrrd({ sizes: '2' })), ...GRIDS.NIfTI];
  expect(await messageFor(files)).toMatch(/--series 1 for a.nii.gz; 2 for b.nrrd/);
  expect(await valuesIn(files, { series: '1' })).toEqual(VALUES);
});

test('a Blob is read, and one that has gone is an input error', async () => {
  const source = blobSource('a.nrrd', new Blob([nrrd()]));
  expect(valuesOf((await readField([source])).field)).toEqual(VALUES);
  const gone = { ...source, read: () => Promise.reject(new Error('not found')) };
  expect((await refusal(readField([gone]))).message).toMatch(/^a.nrrd: it cannot be read \(not found\)/);
});

test.each([
  [file('a.nii'), /empty/],
  [file('a.nrrd', '<!DOCTYPE html><p>Sign in'), /web page/],
  [file('a.nrrd', 'version https://git-lfs.github.com/spec/v1\n'), /git lfs pull/],
  [file('a.tif', 'Dear colleague'), /does not start as TIFF/],
  [file('notes.txt', 'Dear colleague'), /not recognised.*NRRD/],
  [zip('a.zip', [file('a.txt', 'one'), file('b.txt', 'two')]), /none of the 2 files/],
])('what is not a field is told apart: $name', async (given, cause) => {
  expect(await messageFor([given])).toMatch(cause);
});
