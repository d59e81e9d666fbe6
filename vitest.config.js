import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { COMPILED } from './test/support/compile.js';

const SLOW = /test\/(parity\/|browser\/|contract|package|cli)/;

/** Without the times of an earlier run, Vitest starts with the longest texts, and would end with one slow file on one core. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

export default defineConfig({
  resolve: { alias: [{ find: /^(\.\.\/)+src(?=\/)/, replacement: COMPILED }] },
  // Dawn is not safe in worker threads. Shaders take seconds to compile on a software adapter.
  // The linter's rule against focused tests mistakes our `fit` for one, so they are forbidden here instead.
  test: {
    allowOnly: false,
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/compile.js',
    server: { deps: { external: [/\/\.compiled\//] } },
    pool: 'forks',
    // One more than two cores, since many tests wait for a process or a time limit.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    testTimeout: 120000,
    hookTimeout: 300000,
  },
});
