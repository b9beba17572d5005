// Loads the command's scripts with the bytecode that the build has kept, which spares every start their compilation.
import type { Script } from 'node:vm';

// Importing one of Node's modules would load all that it otherwise loads on demand.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { dirname, join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const vm = process.getBuiltinModule('node:vm');

/** Bytecode is good only for the Node that made it. Any other compiles the script. */
export const bytecodePath = (script: string): string =>
  `${script}.${process.version}-${process.platform}-${process.arch}`;

/** By path. */
export const loadedScripts = new Map<string, { script: Script; exports: unknown }>();

const [OPENING, CLOSING] = ['(function (exports, require, module, __url) {', '\n})'].map((text) => Buffer.from(text));

function compileScript(filename: string): Script {
  const kept = bytecodePath(filename);
  const source = Buffer.concat([OPENING, readFileSync(filename), CLOSING]).toString();
  return new vm.Script(source, { filename, cachedData: existsSync(kept) ? readFileSync(kept) : undefined });
}

/** Runs it once, and gives its exports. */
export function loadScript(path: string): unknown {
  let module = loadedScripts.get(path);
  if (!module) {
    module = { script: compileScript(path), exports: {} };
    loadedScripts.set(path, module);
    const require = (name: string): unknown => process.getBuiltinModule(name) ?? loadScript(join(dirname(path), name));
    module.script.runInThisContext()(module.exports, require, module, pathToFileURL(path).href);
  }
  return module.exports;
}
