// Compiles the kernels and bundles the worker, and writes both into one module as strings.
// The engine then has no file to find at run time, in Node or in anybody's bundler.
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';
import { bundleScript } from './bundle.ts';

async function compile(target: string): Promise<string> {
  const { error } = await asc.main(['--target', target], { stderr: process.stderr });
  if (error) throw error;
  return (await readFile(`build/${target}.wasm`)).toString('base64');
}

await mkdir('build', { recursive: true });
const code = {
  SHARED_WASM: await compile('shared'),
  UNSHARED_WASM: await compile('unshared'),
  WORKER_SCRIPT: await bundleScript('src/engine/worker.ts', 'worker'),
};
const lines = Object.entries(code).map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`);
await writeFile('build/engine-code.tmp', lines.join(''));
await rename('build/engine-code.tmp', 'build/engine-code.ts');
