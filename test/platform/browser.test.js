import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { fit } from '../../src/index.js';
import { addParity, inPage, openBrowser } from '../support/browser.js';
import { iris, largestDifference } from '../support/data.js';
import { DISTINCT } from '../support/distinct.js';
import { ROOT, scratch } from '../support/shell.js';
import { SHELL_CASES } from '../support/shells.js';

const { folder, write } = scratch();
const { visit, served } = await openBrowser(['--enable-unsafe-webgpu'], folder);
const page = await visit();
await addParity(page);

test.each(DISTINCT.filter(({ name, title }) => name === title))('$title agrees with reference', async ({ title }) => {
  const body =
    "return parity.parityFaults(parity.CASES.find(({ title }) => title === given), [301, 2, 5], { backend: 'webgpu' })";
  expect(await inPage(page, body, title)).toEqual([]);
});

test.each(SHELL_CASES.slice(0, 6))('$title finds the shapes that reference finds', async ({ name, data, options }) => {
  const expected = await fit(name, data, { ...options, backend: 'reference' });
  const model = await inPage(page, 'return (await softmeans.fit(...given)).toJSON()', [
    name,
    data,
    { ...options, backend: 'webgpu' },
  ]);
  const centers = ({ shapes }) => shapes.map(({ center }) => center).sort((a, b) => a[0] - b[0]);
  expect(model.backend).toBe('webgpu');
  expect(largestDifference(centers(model), centers(expected))).toBeLessThan(1e-3);
});

test.each(['pfcm', 'gustafson-kessel', 'kernel-fcm'])('a model of %s from Node predicts the same', async (name) => {
  const model = await fit(name, iris);
  const body =
    'const { labels, memberships } = await softmeans.loadModel(given.model).predict(given.iris); return [[...labels], [...memberships.data]]';
  const { labels, memberships } = await model.predict(iris);
  expect(await inPage(page, body, { model, iris })).toEqual([[...labels], [...memberships.data]]);
});

const SMALL_FIT = "(await fcm([[0], [1], [9]], { init: [[0], [9]], backend })).labels.join('')";
/** It also searches for a start and chooses m, which it does on simd. */
const DEFAULT_FIT = "(await fcm(rows, { backend: 'webgpu' })).sizes.toSorted().join()";

describe('a page that imports only fcm', () => {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/softmeans'), 'junction');
  const entry = (from) =>
    `import { fcm } from '${from}'; export const run = async (backend) => ${SMALL_FIT}; export const runDefault = async (rows) => ${DEFAULT_FIT};`;
  write('plain.js', entry('/dist/browser/algorithms/fcm.js'));
  write('entry.js', entry('softmeans'));
  const BUNDLERS = {
    async esbuild(...names) {
      const entryPoints = names.map((name) => join(folder, `${name}.js`));
      const { warnings } = await esbuild.build({
        entryPoints,
        outdir: join(folder, 'esbuild'),
        bundle: true,
        splitting: true,
        format: 'esm',
        minify: true,
      });
      expect(warnings).toEqual([]);
    },
    // It finds a worker's script by itself.
    vite: (name) =>
      vite.build({
        root: folder,
        base: './',
        logLevel: 'error',
        build: {
          outDir: 'vite',
          rollupOptions: {
            input: join(folder, `${name}.js`),
            preserveEntrySignatures: 'strict',
            output: { entryFileNames: '[name].js' },
          },
        },
      }),
  };

  describe.each(['plain', 'esbuild', 'vite'])('as %s', (way) => {
    beforeAll(() => BUNDLERS[way]?.('entry'));

    test.each([
      [60, 'from given centers', "run('webgpu')", '001'],
      [95, 'with the defaults', `runDefault(${JSON.stringify(iris)})`, '40,50,60'],
    ])('loads at most %i KB for a fit on WebGPU %s', async (most, _, call, result) => {
      const file = way === 'plain' ? 'plain.js' : `${way}/entry.js`;
      const fresh = await visit();
      served.length = 0;
      expect(await fresh.evaluate(`import('/${file}').then((entry) => entry.${call})`)).toBe(result);
      expect(served.reduce((bytes, { body }) => bytes + gzipSync(body).length, 0)).toBeLessThanOrEqual(1000 * most);
      await fresh.close();
    });
  });

  test.each(['plain', 'esbuild', 'vite'])('runs in a worker, as %s', async (way) => {
    write(
      'thread.js',
      `import { run } from './${way === 'plain' ? way : 'entry'}.js'; Promise.all([run('webgpu'), run('simd')]).then((labels) => postMessage(labels));`,
    );
    write(
      'owner.js',
      `export const heard = new Promise((resolve, reject) => Object.assign(new Worker(new URL('./thread.js', import.meta.url), { type: 'module' }), { onmessage: ({ data }) => resolve(data), onerror: reject }));`,
    );
    if (way !== 'plain') await BUNDLERS[way]('owner', 'thread');
    const fresh = await visit();
    expect(
      await fresh.evaluate(`import('/${way === 'plain' ? '' : `${way}/`}owner.js').then(({ heard }) => heard)`),
    ).toEqual(['001', '001']);
    await fresh.close();
  });
});

/** Counts what is made and not yet ended. */
const WATCH = `
  const seen = { buffers: 0, workers: 0, live: 0 };
  const after = (prototype, method, note) => {
    const original = prototype[method];
    prototype[method] = function (...words) { note(); return original.apply(this, words); };
  };
  after(GPUDevice.prototype, 'createBuffer', () => { seen.buffers++; seen.live++; });
  after(GPUBuffer.prototype, 'destroy', () => seen.live--);
  after(Worker.prototype, 'postMessage', () => { seen.workers++; seen.live++; });
  after(Worker.prototype, 'terminate', () => seen.live--);
  const rowsOf = (rows) => ({ data: new Float32Array(rows * 16).map((_, at) => Math.sin(at * at)), rows, cols: 16 });`;

test('fifty fits leak no buffer and no worker', async () => {
  const fresh = await visit('/?isolated');
  const body = `${WATCH}
    for (let fit = 0; fit < 50; fit++) {
      await softmeans.fcm(rowsOf(200), { backend: 'webgpu', maxIterations: 2 });
      await softmeans.kmeans(rowsOf(7000), { backend: 'simd', threads: 2, clusters: 64, init: 'random', maxIterations: 1 });
    }
    return seen;`;
  expect(await inPage(fresh, body)).toEqual({ buffers: expect.toSatisfy((made) => made > 50), workers: 50, live: 0 });
  await expect.poll(() => fresh.workers().length).toBe(0);
  await fresh.close();
});

test('simd has threads only in an isolated page, and the same result either way', async () => {
  const body = `${WATCH}
    const { centers } = await softmeans.fcm(rowsOf(30000), { backend: 'simd', threads: 2, clusters: 32, m: 1.5, maxIterations: 60, tolerance: 0 });
    return [seen.workers, centers];`;
  const isolated = await inPage(await visit('/?isolated'), body);
  const plain = await inPage(await visit(), body);
  expect([isolated[0], plain[0], isolated[1]]).toEqual([1, 0, plain[1]]);
});
