// Runs the built command once, and keeps the bytecode of the functions that it has used. See src/cli/bin/scripts.ts.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bytecodePath, loadedScripts, loadScript } from '../src/cli/bin/scripts.ts';
import { rehearsal } from '../src/engine/rehearsal.ts';
import { bytesOf } from '../src/field/samples.ts';

const folder = mkdtempSync(join(tmpdir(), 'treeline-'));
const [input, mask, arcs, features] = ['in.nrrd', 'mask.nii.gz', 'arcs.csv', 'features.csv'].map((name) =>
  join(folder, name),
);
const { dims, values } = rehearsal();
const header = `NRRD0004\ntype: uint16\ndimension: 3\nsizes: ${dims.join(' ')}\nendian: little\nencoding: gzip\n\n`;
writeFileSync(input, Buffer.concat([Buffer.from(header), gzipSync(bytesOf(values))]));

process.on('exit', () => {
  rmSync(folder, { recursive: true });
  for (const [path, { script }] of loadedScripts) writeFileSync(bytecodePath(path), script.createCachedData());
});
process.argv.splice(2, Infinity, 'tree', input, '--keep', '9', '--mask', mask, '--arcs', arcs, '--features', features);
console.log = (): void => {};
loadScript(resolve('dist/command/main.cjs'));
