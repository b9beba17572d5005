import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import react from '@vitejs/plugin-react';
import { createLogger, defineConfig, type Logger, type Plugin, transformWithOxc } from 'vite';
import { ISOLATION_HEADERS } from './src/workers/isolation.ts';

/** Writes the service worker beside the page, with the list of the files that it keeps. */
function serviceWorker(): Plugin {
  let publicFolder = '';
  return {
    name: 'service-worker',
    enforce: 'post',
    configResolved(config) {
      publicFolder = config.publicDir;
    },
    async generateBundle(_, bundle) {
      const copied = (await readdir(publicFolder)).filter((name) => !name.startsWith('.'));
      const files = [...Object.keys(bundle), ...copied].filter((name) => !name.endsWith('.md')).sort();
      const page = bundle['index.html'];
      const hash = createHash('sha256').update(files.join() + (page.type === 'asset' ? page.source : ''));
      // Only the assets are named by their content.
      for (const name of copied.sort()) hash.update(await readFile(join(publicFolder, name)));
      const source = await readFile(new URL('src/app/hosting/service-worker.ts', import.meta.url), 'utf8');
      const { code } = await transformWithOxc(source, 'service-worker.ts');
      const constants = Object.entries({ VERSION: hash.digest('hex').slice(0, 16), FILES: files, ISOLATION_HEADERS })
        .map(([name, value]) => `const ${name} = ${JSON.stringify(value)};\n`)
        .join('');
      this.emitFile({ type: 'asset', fileName: 'service-worker.js', source: constants + code });
    },
  };
}

/**
 * The image codecs name Node's modules, and never use them in a browser. Some modules that the command loads on demand
 * are always needed by a worker of the page.
 */
const HARMLESS = /externalized.*@cornerstonejs|INEFFECTIVE_DYNAMIC_IMPORT/s;

function quietLogger(): Logger {
  const logger = createLogger();
  const { warn } = logger;
  logger.warn = (message, options) => HARMLESS.test(message) || warn(message, options);
  return logger;
}

export default defineConfig({
  base: './',
  plugins: [react(), serviceWorker()],
  worker: { format: 'es' },
  customLogger: quietLogger(),
  build: {
    outDir: 'dist/app',
    emptyOutDir: true,
    target: 'es2023',
    chunkSizeWarningLimit: 1500,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
  },
  server: { headers: ISOLATION_HEADERS },
  preview: { headers: ISOLATION_HEADERS },
});
