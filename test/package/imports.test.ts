import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { parseAst } from 'vite';
import { expect, it } from 'vitest';
import { ROOT } from '../cli/helpers.ts';

/** Each part imports only from itself and from those of lower levels. */
const LEVELS = [
  ['field'],
  ['workers'],
  ['io'],
  ['engine'],
  ['filters'],
  ['tree'],
  ['features'],
  ['export'],
  ['pipeline'],
  ['examples'],
  ['render'],
  ['app', 'cli', 'index.ts'],
];

const partOf = (path: string): string => path.split('/')[0];
const levelOf = (path: string): number => LEVELS.findIndex((parts) => parts.includes(partOf(path)));

const sources = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => file.replaceAll('\\', '/'));

const imports = sources.flatMap((file) => {
  const statements =
    /^(?:import|export)( type)?\s(?:[^;]*?from )?'([^']+)';|(?:import|new URL)\('(\.[^']+|node:[^']+)'/gm;
  return [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(statements)].map(([whole, type, named, loaded]) => {
    const name = named ?? loaded;
    const isOurs = name.startsWith('.');
    const [isType, isBare, isUrl] = [Boolean(type), whole.startsWith("import '"), whole.startsWith('new URL')];
    return { file, isOurs, isType, isBare, isUrl, target: isOurs ? posix.join(dirname(file), name) : name };
  });
});

it('gives every source a level', () => {
  expect(sources.filter((file) => levelOf(file) < 0)).toEqual([]);
  expect(imports.length).toBeGreaterThan(sources.length);
});

it('gives each exported type a name of its own, but for the narrower ones of the library', () => {
  const names = sources
    .filter((file) => file !== 'index.ts')
    .flatMap(
      (file) =>
        readFileSync(join(ROOT, 'src', file), 'utf8').match(/(?<=^export (?:interface|type|class) )\w+/gm) ?? [],
    );
  expect(names.filter((name, i) => names.indexOf(name) < i)).toEqual([]);
});

it('imports one way', () => {
  const across = imports.filter(({ file, target, isOurs }) => isOurs && partOf(target) !== partOf(file));
  expect(across.filter(({ file, target }) => levelOf(target) >= levelOf(file))).toEqual([]);
});

it('loads no module in a circle', () => {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]): void => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (path.includes(file) || done.has(file)) return;
    for (const { target } of imports.filter((each) => each.isOurs && !each.isType && each.file === file))
      visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of sources) visit(file, []);
  expect(circles).toEqual([]);
});

/** Where a thread starts. Only these may do something when they are loaded. */
const isEntry = (file: string): boolean => /(^|[/.-])(main|worker)\.tsx?$/.test(file);

it('has no import with side effects', () => {
  const doings = sources
    .filter((file) => !isEntry(file))
    .flatMap((file) => {
      const text = readFileSync(join(ROOT, 'src', file), 'utf8');
      const { body } = parseAst(text, { lang: file.endsWith('x') ? 'tsx' : 'ts' });
      return body
        .filter(({ type }) => !type.endsWith('Declaration'))
        .map(({ start }) => [file, text.slice(start, start + 60)]);
    });
  expect(doings).toEqual([]);
  // Style sheets, and vtk.js's own way to register its classes.
  expect(imports.filter(({ isBare, target }) => isBare && !/\.css$|^@kitware/.test(target))).toEqual([]);
  expect(imports.filter(({ isOurs, target, isType, isUrl }) => isOurs && isEntry(target) && !isType && !isUrl)).toEqual(
    [],
  );
});

it('starts the workers of the page through the one client', () => {
  const starters = sources.filter((file) =>
    /new Worker\(|\bwrap(<.*>)?\(.*(worker|endpoint)/.test(readFileSync(join(ROOT, 'src', file), 'utf8')),
  );
  const isClient = (file: string): boolean =>
    imports.some((each) => each.file === file && each.target === 'workers/client.ts');
  // The engine's workers run in Node too, and share a memory, so they live and die together.
  expect(starters.filter((file) => !isClient(file) && partOf(file) !== 'workers')).toEqual(['engine/pool.ts']);
});

it.each([
  ['Node', /^node:/, ['cli']],
  ['React', /^(react|zustand)/, ['app']],
  ['vtk.js', /^@kitware/, ['render']],
])('keeps %s to its own part', (_, name, parts) => {
  const users = imports.filter(({ target, isType }) => !isType && name.test(target)).map(({ file }) => partOf(file));
  expect([...new Set(users)]).toEqual(parts);
});

it('has one input for text, which never loses what is being typed', () => {
  const forText = /<textarea|<input\s(?![^>]*type="(range|radio|checkbox|file|color)")/;
  const having = sources.filter((file) => forText.test(readFileSync(join(ROOT, 'src', file), 'utf8')));
  expect(having).toEqual(['app/widgets/TextInput.tsx']);
});
