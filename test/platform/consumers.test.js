// The packed package in a project of its own, under the bundlers, runtimes and linters of tools/.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vite from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { openBrowser } from '../support/browser.js';
import { FITS, faultsOf, withLavapipe } from '../support/lavapipe.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder, run } = scratch();
const [packed, project, site] = ['packed', 'project', 'site'].map((name) => join(folder, name));
const { visit } = await openBrowser(['--enable-unsafe-webgpu'], site);
const QUIET = { NEXT_TELEMETRY_DISABLED: '1', DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1' };
let tarball;

function must(command, words, { cwd = project, env = process.env } = {}) {
  const result = run(command, words, { cwd, env: { ...env, ...QUIET, NODE_ENV: undefined } });
  expect(result.status, result.stderr + result.stdout).toBe(0);
  return result;
}

const tool = (name, words, options) => must(join(project, 'node_modules/.bin', name), words, options);

function put(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}

const RUN = `globalThis.run = (backend) => fcm([[0], [1], [9]], { init: [[0], [9]], backend }).then(
  (model) => model.backend + ' ' + model.labels.join(''),
  (error) => error.code,
);`;

beforeAll(() => {
  // The build is there already. Packing the checkout itself would build again, under the other tests.
  for (const name of ['dist', 'docs', 'README.md', 'LICENSE'])
    cpSync(join(ROOT, name), join(packed, name), { recursive: true });
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  put(join(packed, 'package.json'), JSON.stringify(manifest));
  tarball = join(packed, must('npm', ['pack', '--silent'], { cwd: packed }).stdout.trim());
  cpSync(join(ROOT, 'test/platform/tools'), project, { recursive: true });
  must('npm', ['install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--include=dev', tarball]);
  put(join(project, 'src/index.js'), `import { fcm } from 'softmeans';\n${RUN}`);
  put(
    join(project, 'index.html'),
    '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/src/index.js"></script>',
  );
  // Its webpack mode would spend most of its time in the minifier that its usual mode runs too.
  const webpack = '(config) => ({ ...config, optimization: { ...config.optimization, minimize: false } })';
  put(join(project, 'next.config.js'), `module.exports = { output: 'export', turbopack: {}, webpack: ${webpack} };`);
  put(
    join(project, 'app/layout.js'),
    'export default ({ children }) => <html lang="en"><head><link rel="icon" href="data:," /></head><body>{children}</body></html>;',
  );
  put(
    join(project, 'app/page.js'),
    `'use client';\nimport { fcm } from 'softmeans';\n${RUN}\nexport default () => <p>Clusters</p>;`,
  );
});

function next(...flags) {
  const { stdout, stderr } = tool('next', ['build', ...flags]);
  cpSync(join(project, 'out'), site, { recursive: true });
  return (stdout + stderr)
    .split('\n')
    .filter((line) => /warn|⚠/i.test(line) && !/No build cache|minification-disabled/.test(line));
}

/** Each builds index.html into the site, with no setting for this package, and gives its warnings. */
const BUNDLERS = {
  webpack() {
    const code = `require('webpack')({ mode: 'production', output: { path: process.argv[1] } }, (error, stats) => {
      const { errors, warnings } = stats.toJson();
      console.log(JSON.stringify([...errors, ...warnings].map(({ message }) => message)));
    })`;
    put(join(site, 'index.html'), '<!doctype html><link rel="icon" href="data:,"><script src="/main.js"></script>');
    return JSON.parse(must(process.execPath, ['--eval', code, site]).stdout);
  },
  'Next.js': () => next(),
  'Next.js with webpack': () => next('--webpack'),
  async Vite() {
    const warnings = [];
    const customLogger = Object.assign(vite.createLogger('silent'), { warn: (text) => warnings.push(text) });
    await vite.build({ root: project, customLogger, build: { outDir: site, emptyOutDir: true } });
    return warnings;
  },
};

async function resultsOf(bundler, backends) {
  rmSync(site, { recursive: true, force: true });
  const warnings = await BUNDLERS[bundler]();
  const page = await visit('/index.html');
  await page.waitForFunction('globalThis.run');
  const results = await page.evaluate(`Promise.all(${JSON.stringify(backends)}.map(run))`);
  await page.close();
  return { warnings, results };
}

test.each(Object.keys(BUNDLERS))('without gpu.js, %s builds a page with no warning, and it runs', async (bundler) => {
  expect(await resultsOf(bundler, ['webgpu', 'simd', 'gpujs'])).toEqual({
    warnings: [],
    results: ['webgpu 001', 'simd 001', 'no-gpujs'],
  });
});

describe('with gpu.js', () => {
  beforeAll(() => {
    for (const name of ['package.json', 'dist'])
      cpSync(join(ROOT, 'node_modules/gpu.js', name), join(project, 'node_modules/gpu.js', name), { recursive: true });
    for (const cache of ['.next', 'node_modules/.cache'])
      rmSync(join(project, cache), { recursive: true, force: true });
  });

  // The search for gpu.js is webpack's own, so its page stands for that of Next.js with webpack.
  test.each(['webpack', 'Next.js', 'Vite'])('gpujs runs in a page of %s', async (bundler) => {
    expect((await resultsOf(bundler, ['gpujs', 'webgpu'])).results).toEqual(['gpujs 001', 'webgpu 001']);
  });
});

describe('in Deno', () => {
  const deno = (...words) =>
    tool('deno', ['run', '--allow-all', '--unstable-webgpu', '--cached-only', ...words], { env: withLavapipe() });

  test.each(['softmeans', './node_modules/softmeans/dist/browser/index.js'])(
    "fits from %s run on Deno's own WebGPU",
    (from) => {
      put(
        join(project, 'fits.mjs'),
        `import * as softmeans from '${from}';${FITS}\nconsole.log(JSON.stringify(results));`,
      );
      expect(faultsOf(JSON.parse(deno('fits.mjs').stdout))).toEqual([]);
    },
  );

  test('devices names that adapter', () => {
    expect(deno('node_modules/softmeans/dist/node/cli.js', 'devices').stdout).toMatch(/webgpu +yes +navigator\.gpu/);
  });
});

test('publint finds no fault in the tarball', () => {
  expect(tool('publint', ['run', '--strict', tarball]).stdout).toContain('All good');
});

test('its types resolve wherever ESM does', () => {
  expect(
    JSON.parse(tool('attw', [tarball, '--profile', 'esm-only', '--format', 'json', '--no-definitely-typed']).stdout)
      .analysis.types,
  ).toMatchObject({ kind: 'included' });
});
