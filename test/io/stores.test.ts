import { createServer } from 'node:http';
import { join as joinPath } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listFiles } from '../../src/cli/files.ts';
import { serve } from '../../src/cli/server.ts';
import { createSite } from '../../src/cli/site.ts';
import { readChunks } from '../../src/io/arrays/chunks.ts';
import { openGrid, readField } from '../../src/io/read.ts';
import { linkedStore } from '../../src/io/sources/browser-stores.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { folderWith } from '../cli/helpers.ts';
import { zip } from './files/examples.ts';
import { file, join, pack, VALUES } from './files/field.ts';
import { hdf5, json, netcdf, pyramid, zarr2, zarr3, zarray } from './files/stores.ts';
import { messageFor, refusal, valuesIn, valuesOf } from './helpers.ts';

/** A store that is known by its metadata file alone, and lists no folders. */
const asSource = (store) => ({ ...bytesSource('a.zarr/.zgroup', join('{}')), store });

test('any selection is put together from just the chunks that hold it, each read once', async () => {
  const whole = (min, max) => fc.integer({ min, max });
  const axis = fc.record({ start: whole(0, 9), count: whole(1, 5), step: whole(1, 7), chunk: whole(1, 6) });
  const order = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
  const indicesOf = ({ start, count, step }) => Array.from({ length: count }, (_, i) => start + i * step);
  const strides = [10_000, 100, 1];
  const samples = new Int32Array(400_000).map((_, i) => i);
  const property = fc.asyncProperty(fc.tuple(axis, axis, axis), order, async (spans, along) => {
    const read = [];
    async function readChunk(part) {
      read.push(`${part.map((span, a) => [...new Set(indicesOf(span).map((i) => Math.floor(i / spans[a].chunk)))])}`);
      const first = part.reduce((sum, { start }, a) => sum + start * strides[a], 0);
      return { samples, first, strides: part.map(({ step }, a) => step * strides[a]) };
    }
    const array = { type: 'int32', chunk: spans.map(({ chunk }) => chunk), atOnce: 3, readChunk };
    const [xs, ys, zs] = along.map((a) => indicesOf(spans[a]).map((i) => i * strides[a]));
    const expected = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => x + y + z)));
    expect([...(await readChunks(array, spans, along))]).toEqual(expected);
    const [as, bs, cs] = spans.map((span) => [...new Set(indicesOf(span).map((i) => Math.floor(i / span.chunk)))]);
    expect(read).toEqual(as.flatMap((a) => bs.flatMap((b) => cs.map((c) => `${a},${b},${c}`))));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

describe('over 2^31 samples', () => {
  const SIDE = 2000;
  const shape = [SIDE, SIDE, SIDE];
  const corner = { start: [SIDE - 2, SIDE - 1, SIDE - 1], dims: [2, 1, 1] };

  test.each([
    ['HDF5', hdf5(shape, join()), false],
    ['NetCDF', netcdf({ version: 5, shape, samples: join() }), true],
  ])('of %s give their last box', async (_, header, bigEndian) => {
    const size = header.length + 2 * SIDE ** 3;
    function readNow(start, end) {
      expect(end - start).toBeLessThan(2 ** 20);
      const bytes = Buffer.alloc(end - start);
      bytes.set(header.subarray(start, end));
      if (end === size) bytes.set(pack('int16', [-7, 300], bigEndian), bytes.length - 4);
      return bytes;
    }
    const reader = await openGrid([{ name: 'a', size, readNow, read: async (start, end) => readNow(start, end) }]);
    expect([reader.access, await reader.read(corner)]).toEqual(['boxes', Int16Array.of(-7, 300)]);
  });

  function hugePyramid() {
    const array = (side) =>
      zarray({
        shape: [side, side, side],
        chunks: [2, 2, 2],
        compressor: null,
        fill_value: 5,
        dimension_separator: '.',
      });
    const last = file('0/999.999.999', pack('int16', [0, 1, 2, 3, 4, 5, 6, 7]));
    const files = [
      ...pyramid('', 2),
      json('0/.zarray', array(SIDE)),
      json('1/.zarray', array(4)),
      last,
      file('1/0.0.0', pack('int16', Array(8).fill(5))),
    ];
    const asked = [];
    async function read(key) {
      if (!/\.z|json/.test(key)) asked.push(key);
      return files.find(({ name }) => name === key)?.buffer;
    }
    return { asked, sources: [asSource({ read, folders: async () => [] })] };
  }

  test('of Zarr give their last box from one chunk', async () => {
    const { asked, sources } = hugePyramid();
    expect(await (await openGrid(sources)).read(corner)).toEqual(Int16Array.of(6, 7));
    expect(asked).toEqual(['0/999.999.999']);
  });

  test('of Zarr are refused whole before any chunk is read, and a coarser level is offered', async () => {
    const { asked, sources } = hugePyramid();
    const { message, remedy } = await refusal(readField(sources));
    expect(message).toMatch(/too large.*--crop.*--series 1 for Level 1 \(4x4x4\)/);
    expect([remedy.kind, remedy.levels.map(({ id }) => id), asked]).toEqual(['shrink', ['1'], []]);
    expect(valuesOf((await readField(sources, { series: '1' })).field)).toEqual(Array(64).fill(5));
  });
});

describe('a Zarr store', () => {
  const FIRST = [0, 0, 0].map((start) => [start, 1]);

  test('of listed files has none read but those that a crop needs', async () => {
    const read = new Set();
    const sources = zarr2().map(({ name, buffer }) => ({
      name,
      size: buffer.length,
      read: async (start, end) => read.add(name) && buffer.subarray(start, end),
    }));
    expect((await readField(sources, { crop: FIRST })).field.name).toBe('a.zarr');
    expect([...read]).toEqual(['a.zarr/.zarray', 'a.zarr/0.0.0']);
  });

  test('opens from the root of a zip, and two together ask which', async () => {
    const inRoot = zarr3().map(({ name, buffer }) => file(name.replace('a.zarr/', ''), buffer));
    for (const level of [0, 6]) expect(await valuesIn([zip('a.zarr.zip', inRoot, level)])).toEqual(VALUES);
    expect(await messageFor([...zarr2(), ...zarr3('b.zarr')])).toMatch(/1 for a.zarr; 2 for b.zarr/);
  });

  test.each([
    ['float32', '0x3fc00000', 1.5],
    ['float64', '-Infinity', -Infinity],
    ['float16', 0.1, 0.0999755859375],
    ['float16', '0xc000', -2],
    ['bool', true, 1],
    ['int64', -3, -3],
  ])('of %s fills absent chunks with %s', async (data_type, fill_value, value) => {
    expect(await valuesIn(zarr3('a.zarr', { data_type, fill_value }).slice(0, 1), { crop: FIRST })).toEqual([value]);
  });

  test("whose shard's index fails its checksum is refused", async () => {
    const files = zarr3();
    files[1].buffer[files[1].buffer.length - 1] ^= 1;
    expect(await messageFor(files)).toMatch(/chunk \d.\d.\d is cut short or corrupt/);
  });

  test('whose one chunk cannot be held is refused', async () => {
    const files = [json('a.zarr/.zarray', zarray({ chunks: [2000, 2000, 2000] }))];
    expect(await messageFor(files)).toMatch(/one chunk takes 14.9 GiB.*smaller chunks/);
  });

  test('on disk is one file, and its metadata cannot lead out of it', async () => {
    const outside = zarr2('other');
    const files = [...pyramid('a.zarr/', 1, '../other'), ...outside];
    const folder = folderWith(Object.fromEntries(files.map(({ name, buffer }) => [name, buffer])));
    const sources = await listFiles([joinPath(folder, 'a.zarr')]);
    expect((await refusal(readField(sources))).message).toMatch(/none of the arrays/);
    expect(await listFiles([joinPath(folder, 'other')])).toHaveLength(1);
  });
});

describe('a Zarr store behind a link', () => {
  const group = [json('a.zarr/zarr.json', { zarr_format: 3, node_type: 'group' }), ...zarr3('a.zarr/in #1')];
  const addressOf = (server) => {
    onTestFinished(() => void server.close().closeAllConnections());
    return `http://127.0.0.1:${server.address().port}`;
  };
  const readLink = (link, options = {}) => readField([asSource(linkedStore(link))], options);

  test('is served by the command, with its folders and in ranges, and nothing beside it', async () => {
    const files = [...group, file('app/index.html', '</head>'), file('private', 'x'), file('a.zarr/.secret', 'x')];
    const folder = folderWith(Object.fromEntries(files.map(({ name, buffer }) => [name, buffer])));
    const site = await createSite(joinPath(folder, 'app'), [joinPath(folder, 'a.zarr')], {}, {});
    const address = addressOf(await serve(site, 0));
    expect(valuesOf((await readLink(`${address}/files/0/a.zarr%2Fzarr.json`)).field)).toEqual(VALUES);
    const part = await fetch(`${address}/files/0/zarr.json`, { headers: { Range: 'bytes=2-5' } });
    expect([part.status, await part.text()]).toEqual([206, 'zarr']);
    for (const path of ['..%2Fprivate', '.secret'])
      expect((await fetch(`${address}/files/0/${path}`)).status).toBe(404);
    expect((await fetch(`${address}/files/0/..%2F`)).status).toBe(404);
  });

  test('is read from a bucket that wants a token, lists nothing and sends no ranges', async () => {
    let failing = null;
    const server = createServer(({ url }, response) => {
      const found = group.find(({ name }) => decodeURIComponent(url) === `/${name}?token=1`);
      response.writeHead(found ? (found === failing ? 500 : 200) : 403).end(found?.buffer);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const link = `${addressOf(server)}/a.zarr/zarr.json?token=1`;
    expect((await refusal(readLink(link))).message).toMatch(/give --array the path/);
    expect(valuesOf((await readLink(link, { array: 'in #1' })).field)).toEqual(VALUES);
    failing = group.at(-1);
    expect((await refusal(readLink(link, { array: 'in #1' }))).message).toMatch(/c\/0\/1\/1: .*answered 500/);
  });
});
