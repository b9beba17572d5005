// Installs the locked dependencies unless they are there already. Plain JavaScript, as it runs before anything else can.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));

const least = read('package.json').engines.node.replace('>=', '');
if (process.versions.node.localeCompare(least, 'en', { numeric: true }) < 0) {
  console.error(`Treeline needs Node ${least} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

const isInstalled = ([folder, { version, optional }]) =>
  !folder || optional || (existsSync(`${folder}/package.json`) && read(`${folder}/package.json`).version === version);

if (!Object.entries(read('package-lock.json').packages).every(isInstalled)) {
  // The flags override what an outer `npm install --global` or `npm pack --dry-run` hands down.
  const flags = '--no-save --ignore-scripts --include=dev --no-global --location=project --prefix=. --no-dry-run';
  process.exitCode = spawnSync(`npm install ${flags}`, { stdio: 'inherit', shell: true }).status ?? 1;
}
