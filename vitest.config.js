import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '#platform': fileURLToPath(new URL('src/platform/node.ts', import.meta.url)) } },
  // Dawn is not safe in worker threads. Shaders take seconds to compile on a software adapter.
  // The linter's rule against focused tests mistakes our `fit` for one, so they are forbidden here instead.
  test: {
    allowOnly: false,
    include: ['test/**/*.test.js'],
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 120000,
    hookTimeout: 300000,
  },
});
