import { spawn } from 'node:child_process';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { InputError } from '../field/errors.ts';
import { checkRecipe } from '../pipeline/recipe.ts';
import { type Settings, settingsFor } from '../pipeline/settings.ts';
import { systemCause } from './files.ts';
import { ADDRESS, serve } from './server.ts';
import { createSite } from './site.ts';
import { asUsage, USUAL_PORT } from './usage.ts';

interface OpenOptions extends Settings {
  port?: number;
  browser: boolean;
}

const ANY_PORT = 0;

/** The build puts the page beside the folder of this command's code. */
const APP_FOLDER = fileURLToPath(new URL(/* @vite-ignore */ '../app', import.meta.url));

export async function open(paths: string[], options: OpenOptions, query: Record<string, string>): Promise<void> {
  asUsage(() => checkRecipe(paths[0] ?? 'open', options));
  const site = await createSite(APP_FOLDER, paths, settingsFor(options, 'read'), query);
  const server = await serve(site, options.port ?? USUAL_PORT).catch((error) => {
    if (options.port === undefined) return serve(site, ANY_PORT);
    throw new InputError(`port ${options.port}`, systemCause(error), 'Give another --port, or leave it out');
  });
  const url = `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`;
  console.log(url);
  console.error('Treeline is at that address until you press Ctrl-C.');
  if (options.browser) launchBrowser(url);
}

function launchBrowser(url: string): void {
  const usual = process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(process.env.BROWSER || usual, [url], { stdio: 'ignore', detached: true })
    .on('error', () => console.error('No browser could be started: open the address in one.'))
    .unref();
}
