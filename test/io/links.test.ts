// Servers that fail as real ones do.
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { readField } from '../../src/io/read.ts';
import { linkedStore } from '../../src/io/sources/browser-stores.ts';
import { fetchBeside, fetchInput } from '../../src/io/sources/links.ts';
import { blobSource } from '../../src/io/sources/source.ts';
import { isStoreFile } from '../../src/io/sources/store.ts';
import { GRIDS } from './files/examples.ts';
import { VALUES } from './files/field.ts';
import { json, zarr2, zarr3 } from './files/stores.ts';
import { refusal, valuesOf } from './helpers.ts';

const BRIEF = { silence: 60_000, pauses: [1, 1, 1] };
const isChunk = (path) => /\d$/.test(path);

/** Serves the files, with ranges. `intercept` may answer first, and says so. */
async function serve(files, intercept = (_path, _request, _response): unknown => false) {
  const asked = [];
  const server = createServer((request, response) => {
    const path = request.url.slice(1).split('?')[0];
    asked.push(path);
    if (intercept(path, request, response)) return;
    const bytes = files.find(({ name }) => name === path)?.buffer;
    if (!bytes) return void response.writeHead(404).end();
    const [, start, last] = /(\d+)-(\d*)/.exec(request.headers.range) ?? [];
    if (start >= bytes.length) return void response.writeHead(416).end();
    const body = start ? bytes.subarray(Number(start), last ? Number(last) + 1 : undefined) : bytes;
    response.writeHead(start ? 206 : 200, { 'Content-Length': body.length }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}`, asked };
}

/** As the page does. */
async function readLink(link, options = {}, patience = BRIEF) {
  const waiting = { patience, signal: options.signal };
  const found = await fetchInput(link, waiting);
  const store = isStoreFile(found.name) ? linkedStore(found.url, options.signal, patience) : undefined;
  async function findSidecar(_, name) {
    const blob = await fetchBeside(found, name, waiting);
    return blob && blobSource(name, blob);
  }
  return readField([{ ...blobSource(found.name, found.blob), store }], { ...options, findSidecar });
}

const answering = (status, isMeant) => (path, _, response) => isMeant(path) && response.writeHead(status).end();
const messageOf = async (reading) => (await refusal(reading)).message;

test('403 from some chunk on is a warning, apart from the chunks that are absent', async () => {
  const files = zarr2().filter(({ name }) => !name.endsWith('0.0.1'));
  const { address } = await serve(
    files,
    answering(403, (path) => /1\.\d\.\d$/.test(path)),
  );
  expect((await readLink(`${address}/a.zarr`)).notes).toEqual([
    expect.stringMatching(/^Warning: the server answered 403 .* for 4 of the 8 chunks.*expired/),
    expect.stringMatching(/^1 of the 8 chunks that were read is absent/),
  ]);
});

test('403 for a shard counts all its chunks', async () => {
  const { address } = await serve(
    zarr3(),
    answering(403, (path) => path.endsWith('c/0/0/1')),
  );
  expect((await readLink(`${address}/a.zarr`)).notes.join()).toMatch(/403 .* for 4 of the 18 chunks/);
});

test('403 for every chunk is an error, in a crop too', async () => {
  const { address } = await serve(zarr2(), answering(403, isChunk));
  for (const options of [{}, { crop: [0, 0, 0].map(() => [0, 2]) }])
    expect(await messageOf(readLink(`${address}/a.zarr`, options))).toMatch(/no chunk could be read.*403/);
});

test.each([
  ['a.zarr', zarr2()],
  ['a.zarr', zarr3()],
  ['a.nhdr', GRIDS['NRRD, detached']],
])('a redirect to a signed address applies to one request, for %s', async (name, files) => {
  const bucket = await serve(
    files,
    (path, { url }, response) => !url.endsWith(`?for=${path}`) && response.writeHead(403).end(),
  );
  const { address } = await serve([], (path, _, response) =>
    response.writeHead(302, { Location: `${bucket.address}/${path}?for=${path}` }).end(),
  );
  const { field, notes } = await readLink(`${address}/${name}`);
  expect([valuesOf(field), notes]).toEqual([VALUES, []]);
});

test("a short link's header has its data beside where the link leads", async () => {
  const { address } = await serve(
    GRIDS['NRRD, detached'],
    (path, _, response) => path === 'short/x' && response.writeHead(302, { Location: '/a.nhdr' }).end(),
  );
  expect(valuesOf((await readLink(`${address}/short/x`)).field)).toEqual(VALUES);
});

test.each([
  ['answers 503', (response) => response.writeHead(503).end()],
  [
    'breaks off',
    (response) => response.writeHead(200, { 'Content-Length': 99 }).write('x', () => response.destroy()) || 1,
  ],
])('a server that %s once for each file is asked again', async (_, fail) => {
  const failed = new Set();
  const { address } = await serve(
    zarr2(),
    (path, _, response) => !failed.has(path) && failed.add(path) && fail(response),
  );
  expect(valuesOf((await readLink(`${address}/a.zarr`)).field)).toEqual(VALUES);
});

test('a server that stays in trouble is asked four times', async () => {
  const { address, asked } = await serve(
    zarr2(),
    answering(503, (path) => path.endsWith('1.1.1')),
  );
  expect(await messageOf(readLink(`${address}/a.zarr`))).toMatch(/1\.1\.1: .*answered 503/);
  expect(asked.filter((path) => path.endsWith('1.1.1'))).toHaveLength(4);
});

test.each([
  ['never answers', () => true],
  ['stops within an answer', (_, __, response) => response.writeHead(200).write('x') || true],
])('a server that %s gives a message', async (_, stall) => {
  const { address } = await serve([], stall);
  const patience = { ...BRIEF, silence: 50 };
  expect(await messageOf(readLink(`${address}/a.zarr`, {}, patience))).toMatch(/the server does not answer/);
  await expect(linkedStore(`${address}/.zarray`, undefined, patience).read('0.0')).rejects.toThrow(/does not answer/);
});

test('progress is told by chunks, and a read that waits for one can be cancelled', async () => {
  const { address } = await serve(zarr2(), (path) => path.endsWith('1.1.1'));
  const [controller, reason, told] = [new AbortController(), new Error('Enough'), []];
  function onChunks(done, total) {
    told.push(`${done}/${total}`);
    if (done === 7) controller.abort(reason);
  }
  await expect(readLink(`${address}/a.zarr`, { onChunks, signal: controller.signal })).rejects.toBe(reason);
  expect(told.join(' ')).toBe('0/8 1/8 2/8 3/8 4/8 5/8 6/8 7/8');
});

test.each([0.3, 1.05, 40])('a shard is read where HEAD gives %d times its length, as if gzipped', async (factor) => {
  const files = zarr3();
  const { address } = await serve(files, (path, { method }, response) => {
    const length = Math.round(factor * files.find(({ name }) => name === path)?.buffer.length);
    return method === 'HEAD' && response.writeHead(200, { 'Content-Length': length }).end();
  });
  expect(valuesOf((await readLink(`${address}/a.zarr`)).field)).toEqual(VALUES);
});

test.each([
  ['a.zarr', '.zgroup', 500, [json('a.zarr/.zgroup', { zarr_format: 2 })]],
  ['a.nhdr', 'a.raw', 500, GRIDS['NRRD, detached']],
  ['a.nhdr', 'a.raw', 401, GRIDS['NRRD, detached']],
])('%s gives the true status where its %s gets %i', async (name, failing, status, files) => {
  const { address } = await serve(
    files,
    answering(status, (path) => path.endsWith(failing)),
  );
  expect(await messageOf(readLink(`${address}/${name}`))).toContain(`${failing}: the server answered ${status}`);
});

test('a chunk without end is not read to its end', async () => {
  const { address } = await serve(
    zarr2(),
    (path, _, response) => isChunk(path) && (response.write(Buffer.alloc(2 ** 16)) || true),
  );
  expect(await messageOf(readLink(`${address}/a.zarr`))).toMatch(/chunk .* is cut short or corrupt/);
});
