import { defineConfig } from '@playwright/test';
import { APP_FOLDER, launchOptions } from './e2e/helpers/browser.ts';
import { isThorough } from './test/thorough.ts';

const port = Number(process.env.TREELINE_PORT ?? 4317);
const baseURL = `http://127.0.0.1:${port}/`;

export default defineConfig({
  testDir: 'e2e',
  testIgnore: 'other-browsers/**',
  outputDir: `test-results/${port}`,
  grep: isThorough ? undefined : /@quick/,
  // `npm test` asks for two. More would gain little, as the engine and the software rasteriser use every core.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { baseURL, viewport: { width: 1280, height: 800 }, launchOptions: launchOptions(), serviceWorkers: 'block' },
  webServer: {
    command: `npx vite preview --outDir "${APP_FOLDER}" --host 127.0.0.1 --port ${port} --strictPort`,
    url: baseURL,
  },
});
