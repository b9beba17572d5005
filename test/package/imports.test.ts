import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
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
  return [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(statements)].map(([, type, named, loaded]) => {
    const name = named ?? loaded;
    const isOurs = name.startsWith('.');
    return { file, isOurs, isType: Boolean(type), target: isOurs ? posix.join(dirname(file), name) : name };
  });
});

it('gives every source a level', () => {
  expect(sources.filter((file) => levelOf(file) < 0)).toEqual([]);
  expect(imports.length).toBeGreaterThan(sources.length);
});

it('imports one way', () => {
  const across = imports.filter(({ file, target, isOurs }) => isOurs && partOf(target) !== partOf(file));
  expect(across.filter(({ file, target }) => levelOf(target) >= levelOf(file))).toEqual([]);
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
