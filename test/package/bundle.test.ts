// Readers and codecs load on demand, and can break in the bundle while their sources work.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { bytecodePath } from '../../src/cli/bin/scripts.ts';
import { readField } from '../../src/index.ts';
import { folderWith, ROOT, succeed, treeline } from '../cli/helpers.ts';
import { GRIDS, MESHES } from '../io/files/examples.ts';
import { hasShared, sharedPath } from '../shared.ts';

const READ_ALL = `import { readFileSync } from 'node:fs';
  import { readField } from '${pathToFileURL(join(ROOT, 'dist/lib/index.js'))}';
  for (const names of JSON.parse(process.argv[1])) {
    const { field } = await readField(names.map((name) => ({ name, data: readFileSync(name) })));
    console.log(names[0], field.values.length, field.values.slice(0, 999).join());
  }`;

async function expectSameAsSources(folder: string, cases: string[][]): Promise<void> {
  const printed = await succeed(folder, [
    process.execPath,
    '--input-type=module',
    '-e',
    READ_ALL,
    JSON.stringify(cases),
  ]);
  const expected = [];
  for (const names of cases) {
    const { field } = await readField(names.map((name) => ({ name, data: readFileSync(join(folder, name)) })));
    expected.push(`${names[0]} ${field.values.length} ${field.values.slice(0, 999).join()}`);
    // The command is a bundle of its own.
    const told = JSON.parse(await succeed(folder, [...treeline('info --json'), ...names]));
    expect(told.vertices, names[0]).toBe(field.values.length);
  }
  expect(printed.trim().split('\n')).toEqual(expected);
}

it('reads an example of each format as the sources do', async () => {
  const cases = Object.values({ ...GRIDS, ...MESHES }).map((files, i) =>
    Object.fromEntries(files.map(({ name, buffer }) => [`${i}/${name}`, buffer])),
  );
  await expectSameAsSources(folderWith(Object.assign({}, ...cases)), cases.map(Object.keys));
});

it.runIf(hasShared)('reads the corpus as the sources do', async () => {
  const cases = JSON.parse(readFileSync(sharedPath('formats/expected.json'), 'utf8'));
  await expectSameAsSources(
    sharedPath('formats'),
    cases.filter(({ error }) => !error).map(({ files }) => files),
  );
});

it('starts the command from bytecode that this Node accepts', async () => {
  const folder = join(ROOT, 'dist/command');
  const program = join(
    folder,
    readdirSync(folder).find((name) => /^program.*\.cjs$/.test(name)),
  );
  expect(existsSync(bytecodePath(program))).toBe(true);
  const spy = `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        if (/program/.test(options.filename)) console.log('rejected:', this.cachedDataRejected);
      }
    };`;
  const [node, command] = treeline('--version');
  const run = (...flags) =>
    succeed(folderWith({ 'spy.cjs': spy }), [node, ...flags, '-r', './spy.cjs', command, '--version']);
  expect(await run()).toMatch(/^rejected: false\n\d/);
  // Other flags of V8's stand for another Node.
  expect(await run('--no-opt')).toMatch(/^rejected: true\n\d/);
});
