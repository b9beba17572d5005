// Firefox and WebKit as Debian packages them. Both need a display: `xvfb-run` gives one.
import { defineConfig } from '@playwright/test';

export default defineConfig({
  outputDir: '../../test-results/other-browsers',
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 60_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
