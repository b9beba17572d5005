// Compiles the kernels and bundles the worker, and writes them into modules as strings.
// The engine then has no file to find at run time, in Node or in anybody's bundler.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';
import { bundleScript } from './bundle.ts';

async function compile(name: string, ...flags: string[]): Promise<string> {
  const { error } = await asc.main(flags, { stderr: process.stderr });
  if (error) throw error;
  return (await readFile(`build/${name}.wasm`)).toString('base64');
}

function writeStrings(name: string, strings: Record<string, string>): Promise<void> {
  const lines = Object.entries(strings).map(
    ([key, text]) => `export const ${key}: string = ${JSON.stringify(text)};\n`,
  );
  return writeFile(`build/${name}.ts`, lines.join(''));
}

await mkdir('build', { recursive: true });
// A module of its own, so that the page can simplify without loading the engine. The worker's script has it too.
await writeStrings('tree-code', { TREE_WASM: await compile('tree', '--config', 'assembly/tree/asconfig.json') });
await writeStrings('tiles-code', { TILES_WASM: await compile('tiles', '--config', 'assembly/tiles/asconfig.json') });
await writeStrings('engine-code', {
  SHARED_WASM: await compile('shared', '--target', 'shared'),
  UNSHARED_WASM: await compile('unshared', '--target', 'unshared'),
  WORKER_SCRIPT: await bundleScript('src/pipeline/pool.worker.ts', 'worker'),
});
