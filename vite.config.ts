import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

/** Without these, browsers give no shared memory and the engine has one thread. */
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

export default defineConfig({
  base: './',
  plugins: [react()],
  worker: { format: 'es' },
  build: { outDir: 'dist/app', emptyOutDir: true, target: 'es2023', chunkSizeWarningLimit: 1500 },
  server: { headers },
  preview: { headers },
});
