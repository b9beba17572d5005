import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import react from '@vitejs/plugin-react';
import { createLogger, defineConfig, type Logger, type Plugin, transformWithOxc } from 'vite';

/** Without these, browsers give no shared memory and the engine has one thread. */
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** Writes the service worker beside the page, with the list of the files that it keeps. */
function serviceWorker(): Plugin {
  return {
    name: 'service-worker',
    enforce: 'post',
    async generateBundle(_, bundle) {
      const files = Object.keys(bundle)
        .filter((name) => !name.endsWith('.md'))
        .sort();
      const page = bundle['index.html'];
      const hash = createHash('sha256').update(files.join() + (page.type === 'asset' ? page.source : ''));
      const source = await readFile(new URL('src/app/hosting/service-worker.ts', import.meta.url), 'utf8');
      const { code } = await transformWithOxc(source, 'service-worker.ts');
      const constants = `const VERSION = '${hash.digest('hex').slice(0, 16)}';\nconst FILES = ${JSON.stringify(files)};\n`;
      this.emitFile({ type: 'asset', fileName: 'service-worker.js', source: constants + code });
    },
  };
}

/** The image codecs name Node's modules, and never use them in a browser. */
function quietLogger(): Logger {
  const logger = createLogger();
  const { warn } = logger;
  logger.warn = (message, options) => /externalized.*@cornerstonejs/s.test(message) || warn(message, options);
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
  server: { headers },
  preview: { headers },
});
