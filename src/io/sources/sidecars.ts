import { InputError } from '../../field/errors.ts';
import type { ReadOptions, Source } from '../types.ts';
import { baseName, folderOf } from './paths.ts';

/** Case and the composition of accents change when files move between systems. */
const fold = (path: string): string => path.normalize().toLowerCase();

function resolve(folder: string, name: string): string {
  const parts: string[] = [];
  for (const part of (folder + name).split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** Finds the files that `header` names: among those given, by path and then by name alone, or else through `findSidecar`. */
export function sidecarFinder(
  header: Source,
  given: Source[],
  findSidecar: ReadOptions['findSidecar'],
): (name: string) => Promise<Source> {
  const others = given.filter((source) => source !== header);
  const exact = new Map(others.map((source) => [resolve('', source.name), source]));
  const folded = new Map([...exact].map(([path, source]) => [fold(path), source]));
  const byName = new Map<string, Source | undefined>();
  for (const source of others) {
    const name = fold(baseName(source.name));
    // Of two files of one name in other folders, neither can be taken for the right one.
    byName.set(name, byName.has(name) ? undefined : source);
  }
  return async (written) => {
    const name = written.replace(/^"(.*)"$/, '$1').replaceAll('\\', '/');
    for (const variant of new Set([name, baseName(name), `${name}.gz`, `${name}.bz2`])) {
      const path = resolve(folderOf(header.name), variant);
      const found =
        exact.get(path) ??
        folded.get(fold(path)) ??
        (await findSidecar?.(header, variant)) ??
        byName.get(fold(variant));
      if (found) return found;
    }
    throw new InputError(
      header.name,
      `its data file ${name.slice(0, 200)} is missing`,
      'Keep the two together, and open or drop both',
    );
  };
}
