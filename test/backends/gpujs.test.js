// Chromium without WebGPU.
import { expect, test } from 'vitest';
import { addParity, inPage, openBrowser } from '../support/browser.js';
import { DISTINCT } from '../support/distinct.js';

const { visit } = await openBrowser(['--disable-features=WebGPUService']);
const page = await visit();
await addParity(page);

const faults = (title, shape, options = {}, tuning = {}) =>
  inPage(
    page,
    "return parity.parityFaults(parity.CASES.find(({ title }) => title === given[0]), given[1], { backend: 'gpujs' }, given[2], given[3])",
    [title, shape, options, tuning],
  );
// It has the Euclidean distance alone. Its updates run on the host, so only a new recipe is new to it.
const isEuclidean = ({ hasNewRecipe, recipe, options }) =>
  (hasNewRecipe || options.kernel) && options.kernel !== 'neighbors' && / euclidean .* means$/.test(recipe);

test.each(DISTINCT.filter(isEuclidean))('$title agrees with reference', async ({ title }) => {
  expect(await faults(title, [301, 2, 5])).toEqual([]);
});

test.each([
  ['past 1,000 features', 'fcm', [140, 1100, 3], { m: 1.2, maxIterations: 2 }],
  ['past 1,000 clusters', 'fcm', [1100, 3, 1024], { maxIterations: 2 }],
  ['past one texture', 'fcm', [70000, 64, 3], { m: 1.5, maxIterations: 2 }],
  ['with weights, in many slabs', 'pfcm', [2999, 3, 3], { weights: true, maxIterations: 3 }, { shardBytes: 2 ** 14 }],
  ['past 4,096 targets', 'kernel-fcm', [4200, 2, 2], { maxIterations: 1 }],
  ['from density peaks', 'fcm', [301, 2, 5], { init: 'density-peaks', clusters: 5 }],
])('%s', async (_what, ...given) => {
  expect(await faults(...given)).toEqual([]);
});

test.each([{ missing: 'keep' }, { metric: 'cosine' }, { metric: 'geographic' }])('takes %j', async (options) => {
  const body = `const rows = Array.from({ length: 300 }, (_, at) => [(at % 3) * 9 + Math.sin(at), 5 + Math.cos(at)]);
    if (given[0].missing) for (let at = 5; at < 300; at += 4) rows[at][(at >> 2) % 2] = NaN;
    const options = { ...given[0], init: rows.slice(0, 3), m: 2, tolerance: 0, maxIterations: 5 };
    const on = async (backend) => (await softmeans.fcm(rows, { ...options, backend })).objective;
    return (await on('gpujs')) / (await on('reference'));`;
  expect(await inPage(page, body, [options])).toBeCloseTo(1, 4);
});

test('takes a precomputed kernel', async () => {
  const body = `const places = Array.from({ length: 150 }, (_, at) => (at % 3) * 4 + Math.sin(at));
    const matrix = places.map((a) => places.map((b) => Math.exp(-((a - b) ** 2) / 4)));
    const on = async (backend) => (await softmeans.kernelFcm(matrix, { kernel: 'precomputed', backend })).objective;
    return (await on('gpujs')) / (await on('reference'));`;
  expect(await inPage(page, body)).toBeCloseTo(1, 4);
});

test('says what it cannot do, and gives WebGPU its global back', async () => {
  const body = `const before = globalThis.GPU;
    const error = await softmeans.gustafsonKessel([[0, 1], [1, 0], [9, 3], [4, 4]], { backend: 'gpujs' }).catch((error) => error);
    return [error.name, error.message, globalThis.GPU === before];`;
  expect(await inPage(await visit(), body)).toEqual(['DeviceError', expect.stringMatching(/mahalanobis.*simd/), true]);
});

test('frees its textures, and outlives a lost context', async () => {
  const body = `const { prototype } = WebGL2RenderingContext;
    const live = new Set();
    const { createTexture, deleteTexture } = prototype;
    let context;
    prototype.createTexture = function () { context = this; const made = createTexture.call(this); live.add(made); return made; };
    prototype.deleteTexture = function (texture) { live.delete(texture); deleteTexture.call(this, texture); };
    const fit = (onProgress) => softmeans.fcm([[0], [1], [9], [10]], { init: [[0], [4]], backend: 'gpujs', onProgress });
    const plain = await fit();
    const after = live.size;
    await fit();
    const leaked = live.size - after;
    const hit = await fit(({ iteration }) => iteration === 1 && context.getExtension('WEBGL_lose_context').loseContext());
    return [leaked, hit.warnings.map(({ code }) => code), String(hit.centers) === String(plain.centers)];`;
  expect(await inPage(await visit(), body)).toEqual([0, ['cpu-updates', 'device-replaced'], true]);
});

/** It might run long enough for 'auto' to look for a GPU, but converges at once. */
const LARGE_FIT = `const data = { data: new Float32Array(8200 * 128).map((_, at) => Math.sin(at * at)), rows: 8200, cols: 128 };
  const long = { init: 'random', restarts: 2, maxIterations: 19, tolerance: 100, threads: 1 };
  const { backend, backendReason } = await softmeans.kmeans(data, { clusters: 128, ...long });
  return [backend, backendReason];`;

test.each([
  ['passes over WebGL2 in software', '', 'simd', /No hardware GPU/],
  ['works with no WebGL2', 'OffscreenCanvas.prototype.getContext = () => null;', 'simd', /No hardware GPU/],
  [
    'takes gpujs if the renderer calls itself hardware',
    `const { prototype } = WebGL2RenderingContext; const { getParameter } = prototype;
    prototype.getParameter = function (name) { return name === 0x9246 ? 'Acme 9000' : getParameter.call(this, name); };`,
    'gpujs',
    /only WebGL2/,
  ],
])("'auto' %s", async (_what, setUp, backend, reason) => {
  const fresh = await visit();
  expect(await fresh.evaluate('navigator.gpu?.requestAdapter()')).toBeFalsy();
  expect(await inPage(fresh, setUp + LARGE_FIT)).toEqual([backend, expect.stringMatching(reason)]);
});
