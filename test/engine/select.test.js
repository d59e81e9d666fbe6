// 'auto' looks for a GPU where the whole job repays its start.

import { expect, test } from 'vitest';
import { fit } from '../../src/index.js';

const SMALL = 'The job is too small to repay the start of a GPU.';

function waves(rows, cols) {
  return { data: new Float32Array(rows * cols).map((_, at) => Math.sin(at * at)), rows, cols };
}

/** Whether a fit on one thread looked for a GPU. Its tolerance ends each run at once, whatever was expected of it. */
async function looksForGpu(algorithm, data, options) {
  const model = await fit(algorithm, data, { init: 'random', restarts: 1, tolerance: 100, threads: 1, ...options });
  return model.backendReason !== SMALL;
}

// One sweep of these is 2²⁷ rows × features × clusters.
const data = waves(4096, 128);

test.each([
  ['a default search', { init: 'kmeans++', effort: 'quick', maxIterations: 300 }, false],
  ['a few iterations', { maxIterations: 19 }, false],
  ['the same from several starts', { maxIterations: 19, restarts: 2 }, true],
])('the same rows and clusters, in %s', async (_, options, expected) => {
  expect(await looksForGpu('kmeans', data, { clusters: 256, ...options })).toBe(expected);
});

test("a distance with a covariance counts for its matrix's terms", async () => {
  const options = { clusters: 8, m: 2, maxIterations: 19 };
  expect([await looksForGpu('fcm', data, options), await looksForGpu('gustafson-kessel', data, options)]).toEqual([
    false,
    true,
  ]);
});
