// Finds a Chromium for the browser tests. Run as a script, it installs one if there is none.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { chromium } from '@playwright/test';

const SETTING = 'TREELINE_CHROMIUM';
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'microsoft-edge'];
const PACKAGED = '@sparticuz/chromium@138';
const PACKAGED_FOLDER = fileURLToPath(new URL('../node_modules/.cache/chromium', import.meta.url));
const PACKAGED_LAUNCHER = join(PACKAGED_FOLDER, 'launch');

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

const onPath = (command: string): string[] =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command));

/** The path of the first of these programs that is installed. */
export function findCommand(...names: string[]): string {
  const found = names.flatMap(onPath).find(isExecutable);
  if (!found) throw new Error(`${names[0]} is not installed. .ci/run lists the Debian packages that the tests need.`);
  return found;
}

function usualPlaces(): string[] {
  const { PROGRAMFILES, LOCALAPPDATA, 'PROGRAMFILES(X86)': olderPrograms } = process.env;
  const mac = ['/Applications', join(homedir(), 'Applications')].flatMap((folder) =>
    ['Google Chrome', 'Chromium', 'Microsoft Edge'].map((app) => join(folder, `${app}.app/Contents/MacOS/${app}`)),
  );
  const windows = [PROGRAMFILES, olderPrograms, LOCALAPPDATA].flatMap((folder) =>
    ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe'].flatMap((program) =>
      folder ? join(folder, program) : [],
    ),
  );
  return [...mac, ...windows, '/opt/google/chrome/chrome'];
}

function search(): string | undefined {
  const chosen = process.env[SETTING];
  if (chosen && !isExecutable(chosen)) throw new Error(`${SETTING} names ${chosen}, which is not a program.`);
  const places = [...COMMANDS.flatMap(onPath), ...usualPlaces(), chromium.executablePath(), PACKAGED_LAUNCHER];
  return chosen || places.find(isExecutable);
}

/** The path of a Chromium, Chrome or Edge. */
export function findChromium(): string {
  const found = search();
  if (!found) throw new Error(`No Chromium was found. Run "npx tsx scripts/browser.ts", or set ${SETTING} to one.`);
  return found;
}

function run(command: string, ...args: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: 'inherit', env, shell: process.platform === 'win32' }).status === 0;
}

function installFromDebian(): void {
  if (process.getuid?.() === 0 && run('apt-get', 'update'))
    run('apt-get', 'install', '-y', '--no-install-recommends', 'chromium');
}

function installFromPlaywright(): void {
  run('npx', 'playwright', 'install', '--no-shell', 'chromium');
}

/** Needs neither root nor any host but the npm registry. The package brings the libraries that a bare system lacks. */
function installFromNpm(): void {
  if (process.platform !== 'linux' || process.arch !== 'x64') return;
  mkdirSync(PACKAGED_FOLDER, { recursive: true });
  if (!run('npm', 'install', '--prefix', PACKAGED_FOLDER, '--ignore-scripts', PACKAGED)) return;
  const unpack = (name: string): Buffer =>
    brotliDecompressSync(readFileSync(join(PACKAGED_FOLDER, 'node_modules/@sparticuz/chromium/bin', `${name}.br`)));
  writeFileSync(join(PACKAGED_FOLDER, 'chromium'), unpack('chromium'), { mode: 0o755 });
  for (const name of ['swiftshader.tar', 'al2023.tar', 'fonts.tar'])
    spawnSync('tar', ['-x', '-C', PACKAGED_FOLDER], { input: unpack(name) });
  const fonts = ['/usr/share/fonts', join(PACKAGED_FOLDER, 'fonts')].map((folder) => `<dir>${folder}</dir>`).join('');
  writeFileSync(join(PACKAGED_FOLDER, 'fonts.conf'), `<fontconfig>${fonts}</fontconfig>\n`);
  const launcher = [
    '#!/bin/sh',
    'here=$(dirname "$0")',
    'FONTCONFIG_PATH="$here" LD_LIBRARY_PATH="$here/lib" exec "$here/chromium" "$@"',
  ];
  writeFileSync(PACKAGED_LAUNCHER, `${launcher.join('\n')}\n`, { mode: 0o755 });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const install of [installFromDebian, installFromPlaywright, installFromNpm]) if (!search()) install();
  console.log(`Browser tests use ${findChromium()}`);
}
