import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { COMPILED } from './test/support/compile.js';
import { HANG_MS } from './test/support/limits.js';

const SLOW = /test\/(backends|platform|report|cli|docs|package|algorithms\/contract)/;

/** The tests of `npm run test:quick`. They need no browser, Redis or GPU, and start no command. */
const QUICK = [
  'test/{algorithms,data,engine,fitting,metrics,model,vision}/**/*.test.js',
  'test/{io/text,cli/wording,errors,layout}.test.js',
];
const NOT_QUICK = [
  'test/{engine/recovery,data/out-of-core,fitting/checkpoint,algorithms/shells,algorithms/properties,fitting/search,fitting/acceleration}.test.js',
  'test/{data/missing,data/encoding,fitting/metric,fitting/data-warnings}.test.js',
];

/**
 * Without the times of an earlier run, Vitest starts with the longest texts,
 * and would end with one slow file on one core.
 */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

export default defineConfig(({ mode }) => ({
  resolve: { alias: [{ find: /^(\.\.\/)+src(?=\/)/, replacement: COMPILED }] },
  // Dawn is not safe in worker threads. Shaders take seconds to compile on a software adapter.
  // The linter's rule against focused tests mistakes our `fit` for one, so they are forbidden here instead.
  test: {
    allowOnly: false,
    include: { quick: QUICK, mutate: ['test/mutations.js'] }[mode] ?? ['test/**/*.test.js'],
    exclude: mode === 'quick' ? NOT_QUICK : [],
    // The tests import the compiled source, so Vitest cannot tell by itself that they depend on src/.
    forceRerunTriggers: ['**/src/**'],
    globalSetup: 'test/support/compile.js',
    server: { deps: { external: [/\/\.compiled\//] } },
    pool: 'forks',
    // One more than two cores, since many tests wait for a process or a time limit.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    testTimeout: HANG_MS,
    hookTimeout: HANG_MS,
    expect: { poll: { timeout: HANG_MS } },
  },
}));
