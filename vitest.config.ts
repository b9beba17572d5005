import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vitest would leave a core free, and so use only one of two.
  test: { include: ['test/**/*.test.ts'], maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 },
});
