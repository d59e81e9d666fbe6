import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { COMPILED } from './test/support/compile.js';
import { HANG_MS } from './test/support/limits.js';

/** The slowest files, and then the other slow ones. */
const SLOW = [
  /test\/(backends\/parity\/recipes|platform\/consumers|package)/,
  /test\/(platform|report|docs|distributed)/,
];

/** These leave their process as they found it. They share processes, and so devices, shaders and optimised code. */
const SHARING = ['test/{algorithms,fitting,io,metrics,model,vision,backends/parity,backends/simd}/**/*.test.js'];

/** The tests of `npm run test:quick`. They need no browser, Redis or GPU, and start no command. */
const QUICK = [
  'test/{algorithms,data,engine,fitting,metrics,model,vision}/**/*.test.js',
  'test/{io/text,cli/wording,errors,layout}.test.js',
];
const NOT_QUICK = [
  'test/{engine/recovery,data/out-of-core,fitting/checkpoint,algorithms/shells,algorithms/properties,fitting/search,fitting/acceleration}.test.js',
  'test/{data/missing,data/encoding,fitting/metric,fitting/data-warnings}.test.js',
];

/** Starts with the slow files, so that none is left for the end. Those that share processes come last, in a row. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rankOf = ({ moduleId, project }) =>
      [...SLOW.map((pattern) => pattern.test(moduleId)), project.config.isolate, true].indexOf(true);
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

const project = (name, test) => ({
  resolve: { alias: [{ find: /^(\.\.\/)+src(?=\/)/, replacement: COMPILED }] },
  test: {
    name,
    // The linter's rule against focused tests mistakes our `fit` for one, so they are forbidden here instead.
    allowOnly: false,
    server: { deps: { external: [/\/\.compiled\//] } },
    // Dawn is not safe in worker threads.
    pool: 'forks',
    // llvmpipe spends far longer on optimising a test's shaders than on running them.
    env: { GALLIVM_PERF: 'nopt', MODE: name },
    testTimeout: HANG_MS,
    hookTimeout: HANG_MS,
    expect: { poll: { timeout: HANG_MS } },
    ...test,
  },
});

const PROJECTS = {
  quick: [project('quick', { include: QUICK, exclude: NOT_QUICK })],
  mutate: [project('mutate', { include: ['test/mutations.js'] })],
  test: [
    project('sharing', { include: SHARING, isolate: false }),
    project('alone', { include: ['test/**/*.test.js'], exclude: ['**/node_modules/**', ...SHARING] }),
  ],
};

export default defineConfig(({ mode }) => ({
  test: {
    projects: PROJECTS[mode],
    // The tests import the compiled source, so Vitest cannot tell by itself that they depend on src/.
    forceRerunTriggers: ['**/src/**'],
    globalSetup: 'test/support/compile.js',
    // One more than two cores, since many tests wait for a process or a time limit.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
  },
}));
