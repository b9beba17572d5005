// Compiles all the WebAssembly, in one process because the compiler is slow to start.
import { readFile, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';
import './build-engine.ts';

// assembly/tree is a module of its own, so that the page can simplify without loading the engine.
const { error } = await asc.main(['--config', 'assembly/tree/asconfig.json'], { stderr: process.stderr });
if (error) throw error;
const code = (await readFile('build/tree.wasm')).toString('base64');
await writeFile('build/tree-code.ts', `export const TREE_WASM: string = '${code}';\n`);
