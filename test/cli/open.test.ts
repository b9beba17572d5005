import { rmSync, symlinkSync } from 'node:fs';
import { type IncomingHttpHeaders, request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { serve } from '../../src/cli/server.ts';
import { folderWith, hillsHeader, hillsNrrd, hillsRaw, run, startServer, treeline } from './helpers.ts';

/** Unlike `fetch`, this sends the path and the Host header as they are. */
const ask = (url: URL, path: string, options = {}) =>
  new Promise<{ status: number; headers: IncomingHttpHeaders; body: Buffer }>((resolve, reject) => {
    request(url, { path, ...options }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: await buffer(response) }),
    )
      .on('error', reject)
      .end();
  });

const open = (folder: string, args: string) => startServer(folder, treeline(`open ${args} --port 0 --no-browser`));

it('listens on 127.0.0.1 alone', async () => {
  const server = await serve(async () => undefined, 0);
  expect(server.address()).toMatchObject({ address: '127.0.0.1' });
  server.close();
});

it('serves an isolated page that links to the file, with the reading options', async () => {
  const url = await open(
    folderWith({ 'é#1?.raw': hillsRaw }),
    'é#1?.raw --dims 24x10x6 --type float --array </script>',
  );
  const { headers, body } = await ask(url, '/');
  expect(headers).toMatchObject({
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
  });
  const query = new URLSearchParams(/replaceState\(null, '', '([^'<]*)'\)/.exec(String(body))[1]);
  expect(Object.fromEntries(query)).toMatchObject({ dims: '24x10x6', type: 'float', array: '</script>' });
  expect((await ask(url, `/${query.get('url')}`)).body).toEqual(hillsRaw);
  const script = await ask(url, /src="\.(\/assets\/[^"]*)"/.exec(String(body))[1]);
  expect(script.headers['content-type']).toBe('text/javascript');
});

it("serves a header's data file, and nothing else beside it or beside the app", async () => {
  const header = `${hillsHeader}data file: data/scan.raw\n`;
  const folder = folderWith({ 'scan.nhdr': header, 'data/scan.raw': hillsRaw, 'private.nrrd': hillsNrrd });
  const url = await open(folder, 'scan.nhdr');
  expect((await ask(url, '/files/0/data/scan.raw')).body).toEqual(hillsRaw);
  const others = ['/files/0/private.nrrd', '/private.nrrd', '/files/0/', '/../lib/cli.js', '/..%2Flib%2Fcli.js', '/%'];
  for (const path of others) expect((await ask(url, path)).status, path).toBe(404);
  rmSync(join(folder, 'scan.nhdr'));
  expect((await ask(url, '/files/0/scan.nhdr')).status).toBe(404);
});

it('serves nothing that a store links to outside itself, and does not pass it off as absent', async () => {
  const folder = folderWith({ 'g.zarr/.zgroup': '{}', 'g.zarr/a/0': 'chunk', 'private/notes/key': 'secret' });
  const links = { out: '../private', file: '../private/notes/key', alias: 'a' };
  for (const [name, to] of Object.entries(links)) symlinkSync(to, join(folder, 'g.zarr', name));
  symlinkSync('g.zarr', join(folder, 'named.zarr'));
  const url = await open(folder, 'named.zarr');
  const statuses = {
    'a/0': 200,
    'alias/0': 200,
    'a/1': 404,
    '': 200,
    file: 403,
    'out/': 403,
    'out/notes/key': 403,
    'out/none': 403,
  };
  for (const [key, status] of Object.entries(statuses))
    expect((await ask(url, `/files/0/${key}`)).status, key).toBe(status);
});

it("serves a data file outside its header's folder only if the call names it", async () => {
  const folder = folderWith({ 'in/scan.nhdr': `${hillsHeader}data file: ../other.raw\n`, 'other.raw': hillsRaw });
  const alone = await open(folder, 'in/scan.nhdr');
  for (const name of ['other.raw', '..%2Fother.raw']) expect((await ask(alone, `/files/0/${name}`)).status).toBe(403);
  expect((await ask(await open(folder, 'in/scan.nhdr other.raw'), '/files/1/other.raw')).body).toEqual(hillsRaw);
});

it('refuses a folder with a link to a file outside it, but follows a link that is named', async () => {
  const folder = folderWith({ 'study/IM1': 'one', private: 'secret' });
  symlinkSync('../private', join(folder, 'study/IM2'));
  await expect(open(folder, 'study')).rejects.toThrow(/IM2: it is a link to a file outside/);
  expect(String((await ask(await open(folder, 'study/IM2'), '/files/0/IM2')).body)).toBe('secret');
});

it('lists the files of a folder under names that keep them apart', async () => {
  const url = await open(folderWith({ 'study/a/IM1': 'one', 'study/b/IM1': 'two' }), 'study');
  const links: string[] = JSON.parse(String((await ask(url, '/files/list.json')).body));
  expect(links.map((link) => decodeURIComponent(link.split('/').at(-1)))).toEqual(['a/IM1', 'b/IM1']);
  expect(String((await ask(url, `/${links[1]}`)).body)).toBe('two');
});

it('answers only under its own name, and only to reading', async () => {
  const url = await open(folderWith({ 'scan.nrrd': hillsNrrd }), 'scan.nrrd');
  const statusOf = async (options: object) => (await ask(url, '/files/0/scan.nrrd', options)).status;
  expect(await statusOf({ headers: { host: `localhost:${url.port}` } })).toBe(200);
  for (const host of ['other.test', `127.0.0.1.other.test:${url.port}`, 'localhost.other.test'])
    expect(await statusOf({ headers: { host } })).toBe(403);
  expect(await statusOf({ method: 'PUT' })).toBe(405);
});

it('refuses a port that is taken, but finds a free one by itself', async () => {
  const folder = folderWith({});
  const first = await startServer(folder, treeline('open --no-browser'));
  const second = await startServer(folder, treeline('open --no-browser'));
  expect(second.port).not.toBe(first.port);
  const { status, stderr } = await run(folder, treeline(`open --port ${second.port} --no-browser`));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^treeline: port \d+: address already in use.*\n$/)]);
});
