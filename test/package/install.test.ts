// The package as others get it: installed in an empty folder from a tarball and from a git URL.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from '@playwright/test';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchOptions } from '../../e2e/helpers/browser.ts';
import { ErrorLog } from '../../e2e/helpers/errors.ts';
import { ISOLATION_HEADERS } from '../../src/workers/isolation.ts';
import {
  hills,
  hillsHeader,
  hillsNrrd,
  hillsRaw,
  ROOT,
  startServer,
  succeed,
  treeline,
  writeFiles,
} from '../cli/helpers.ts';
import { DIMS, VALUES } from '../io/files/field.ts';
import { hdf5, zarr3 } from '../io/files/stores.ts';
import { referenceTree } from '../reference.ts';
import { isThorough } from '../thorough.ts';

const work = mkdtempSync(join(tmpdir(), 'treeline-'));
const [clone, fromTarball, fromGit] = ['clone', 'from tarball', 'from git'].map((name) => join(work, name));
const installed = (folder: string): string[] => [join(folder, 'node_modules/.bin/treeline')];
const ARCS = referenceTree(hills, 'contour').arcDown.length;
const INSTALLING = 400_000;

let browser: Browser;

/** A repository of the work tree as it is now, without what git ignores. */
async function makeClone(): Promise<void> {
  const files = await succeed(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0'))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(clone, file));
  const git = 'git -c user.name=Test -c user.email=test@example.invalid -c commit.gpgSign=false'.split(' ');
  for (const step of ['init', 'add .', 'commit --no-verify -m Test'])
    await succeed(clone, [...git, ...step.split(' ')]);
}

async function install(folder: string, ...args: string[]): Promise<void> {
  const detached = { 'head.nhdr': `${hillsHeader}data file: head.data\n`, 'head.data': hillsRaw };
  writeFiles(folder, { 'package.json': '{ "type": "module" }', 'scan.nrrd': hillsNrrd, ...detached });
  await succeed(folder, ['npm', 'install', '--no-audit', '--prefer-offline', ...args]);
}

/** Packs the build at hand. It is the git URL that shows that the package can build itself. */
async function installTarball(): Promise<void> {
  cpSync(join(ROOT, 'dist'), join(clone, 'dist'), { recursive: true });
  await succeed(clone, ['npm', 'pkg', 'delete', 'scripts.prepare']);
  await succeed(clone, ['npm', 'pack', '--pack-destination', work]);
  const tarball = readdirSync(work).find((name) => name.endsWith('.tgz'));
  await install(fromTarball, '--offline', '--ignore-scripts', join(work, tarball));
}

beforeAll(async () => {
  await makeClone();
  await Promise.all([installTarball(), isThorough && install(fromGit, `git+${pathToFileURL(clone)}`)]);
  browser = await chromium.launch(launchOptions());
}, INSTALLING);

afterAll(async () => {
  await browser?.close();
  rmSync(work, { recursive: true });
});

async function visit(url: string) {
  const page = await browser.newPage();
  const errors = new ErrorLog();
  errors.watch(page.context());
  onTestFinished(async () => {
    await page.close();
    expect(errors.unexpected()).toEqual([]);
  });
  await page.goto(url);
  return page;
}

describe.each([['a tarball', fromTarball, 'head.nhdr'], ...(isThorough ? [['a git URL', fromGit, 'scan.nrrd']] : [])])(
  'from %s',
  (_, folder, input) => {
    it('installs nothing else, and builds a tree', async () => {
      expect(readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['treeline']);
      const report = await succeed(folder, treeline(`tree ${input} --json`, installed(folder)));
      expect(JSON.parse(report).arcs).toBe(ARCS);
    });

    it(`opens ${input} in the page`, async () => {
      const url = await startServer(folder, treeline(`open ${input} --port 0 --no-browser`, installed(folder)));
      const page = await visit(url.href);
      await page
        .locator('[data-arc], [role=alert]:not(:empty)')
        .first()
        .waitFor({ state: 'attached', timeout: 60_000 });
      expect((await page.getByRole('alert').allInnerTexts()).join('')).toBe('');
      expect(await page.evaluate('crossOriginIsolated')).toBe(true);
    });
  },
);

it('reads HDF5 and Zarr from a tarball, with the libraries that it brings', async () => {
  const stores = Object.fromEntries(zarr3().map(({ name, buffer }) => [name, buffer]));
  writeFiles(fromTarball, { 'a.h5': hdf5(), ...stores });
  for (const input of ['a.h5', 'a.zarr']) {
    const report = await succeed(fromTarball, treeline(`info ${input} --json`, installed(fromTarball)));
    expect(JSON.parse(report)).toMatchObject({ dims: DIMS, max: Math.max(...VALUES) });
  }
});

describe.each(['README.md', 'docs/reference.md', 'docs/large-fields.md'])('the examples in %s', (document) => {
  const blocks = (language: string): string[] =>
    [...readFileSync(join(ROOT, document), 'utf8').matchAll(/^```(\w*)\n(.*?)^```/gms)].flatMap(([, tag, code]) =>
      tag === language ? code : [],
    );

  it('run as commands', async () => {
    const calls = blocks('sh').flatMap((block) => block.match(/(?<=^treeline )[^#\n]*/gm) ?? []);
    expect(calls.length).toBeGreaterThan(0);
    for (const call of calls) {
      const command = treeline(call, installed(fromTarball));
      if (call.startsWith('open')) await startServer(fromTarball, [...command, '--no-browser']);
      else expect(await succeed(fromTarball, command)).toContain('vertices');
    }
  });

  it('run as programs, and have the right types', async () => {
    expect(blocks('js').length).toBeGreaterThan(0);
    for (const code of blocks('js')) {
      writeFiles(fromTarball, { 'example.js': code, 'example.ts': code });
      const printed = await succeed(fromTarball, [process.execPath, 'example.js']);
      for (const [, promised] of code.matchAll(/console\.log.*\/\/ (.*)/g)) expect(printed).toContain(promised);
      const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
      const settings = '--ignoreConfig --noEmit --strict --module nodenext --target es2022'.split(' ');
      await succeed(fromTarball, [join(ROOT, 'node_modules/.bin/tsc'), ...settings, ...types, 'example.ts']);
    }
  });
});

describe("in somebody else's Vite app", () => {
  const app = {
    'index.html': '<link rel="icon" href="data:,"><script type="module" src="main.js"></script>',
    'main.js': `import { buildTree, readField } from 'treeline';
      async function main() {
        const { field } = await readField({ name: 'scan.nrrd', data: await (await fetch('scan.nrrd')).blob() });
        const tree = await buildTree(field);
        const csv = await new Blob(await tree.simplify({ keep: 3 }).write('branches', 'branches.csv')).text();
        return [crossOriginIsolated, tree.arcs.down.length, csv.trim().split('\\n').length - 1].join();
      }
      main().catch(String).then((text) => document.body.append(Object.assign(new Option(text), { id: 'result' })));`,
    'public/scan.nrrd': hillsNrrd,
  };
  const config = { root: fromTarball, configFile: false, logLevel: 'warn' } as const;
  const address = { host: '127.0.0.1', port: 0 };

  async function resultOf(server): Promise<string> {
    onTestFinished(() => server.close());
    return (await visit(server.resolvedUrls.local[0])).locator('#result').textContent({ timeout: 60_000 });
  }

  beforeAll(() => void writeFiles(fromTarball, app));

  it('works on the development server, with no settings and so with one thread', async () => {
    const server = await createServer({ ...config, server: address });
    expect(await resultOf(await server.listen())).toBe(`false,${ARCS},3`);
  });

  it('works when built, on a host that isolates it', async () => {
    await build(config);
    expect(await resultOf(await preview({ ...config, preview: { ...address, headers: ISOLATION_HEADERS } }))).toBe(
      `true,${ARCS},3`,
    );
  });
});
