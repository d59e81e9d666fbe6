import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ringAndBall } from '../../../bench/accuracy/generated.js';
import { agreement, fit, kernelFcm, loadModel, oneClassPcm } from '../../../src/index.js';
import { createRandom } from '../../../src/math/random.js';
import { blobs, codesOf, createNormal } from '../../support/data.js';
import { BACKENDS, on } from '../../support/devices.js';
import { refusal } from '../../support/errors.js';

/** Three rings around one center. Row i is on ring i mod 3. */
function rings(rows, seed = 1) {
  const random = createRandom(seed);
  const normal = createNormal(seed + 100);
  const truth = Array.from({ length: rows }, (_, row) => row % 3);
  const data = truth.map((ring) => {
    const angle = 2 * Math.PI * random();
    const radius = ring + 1 + 0.07 * normal();
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  return { data, truth };
}

const { data, truth } = rings(1200);
const options = { kernel: 'neighbors', clusters: 3 };

test.each(BACKENDS)('on %s, it parts rings, and a saved model places new rows on them', async (target) => {
  const model = await kernelFcm(data, { ...options, ...(await on(target)) });
  expect([agreement(model, truth).ari, codesOf(model), model.params.neighbors]).toEqual([1, [], 15]);
  const { labels } = await loadModel(JSON.parse(JSON.stringify(model))).predict(rings(300, 2).data, await on(target));
  expect(labels).toEqual(model.labels.slice(0, 300));
});

test.each(['kernel-kmeans', 'kernel-entropy-fcm', 'kernel-competitive', 'kernel-sequential'])(
  '%s parts the rings too',
  async (name) => {
    expect(agreement(await fit(name, data, options), truth).ari).toBe(1);
  },
);

test('more copies of each row than it has neighbours change nothing', async () => {
  const model = await kernelFcm(Array(20).fill(data).flat(), options);
  expect(agreement(model, Array(20).fill(truth).flat()).ari).toBe(1);
});

test('each piece of a graph is a cluster, and too few clusters for them are reported', async () => {
  const pieces = blobs(1500, 8, 30, { noise: 0.02 });
  const enough = await kernelFcm(pieces.data, { ...options, clusters: 30 });
  const few = await kernelFcm(pieces.data, options);
  expect([agreement(enough, pieces.truth).ari, codesOf(enough)]).toEqual([1, []]);
  expect(few.warnings).toMatchObject([
    { code: 'disconnected-graph', message: expect.stringMatching(/in 30 separate/) },
  ]);
  expect(new Set(pieces.truth.map((piece, row) => `${piece} ${few.labels[row]}`)).size).toBe(30);
});

test('a few strays between two clusters do not join them', async () => {
  const scene = ringAndBall(0, 20000);
  expect(agreement(await kernelFcm(scene.rows, { ...options, clusters: 2 }), scene.truth).accuracy).toBeGreaterThan(
    0.999,
  );
});

/** A tight group of rows, far outside the rings. */
function clump(rows, seed) {
  const angle = 2 * Math.PI * createRandom(seed)();
  const normal = createNormal(seed);
  return Array.from({ length: rows }, () => [Math.cos(angle), Math.sin(angle)].map((x) => 9 * x + 0.05 * normal()));
}

test.each([2, 5, 8, 11, 14])('far groups of %i rows take no cluster from the rings', async (rows) => {
  const model = await kernelFcm([...data, ...clump(rows, rows), ...clump(rows, rows + 50)], options);
  expect([agreement(model.labels.slice(0, truth.length), truth).ari, codesOf(model)]).toEqual([1, []]);
});

test('a far group takes a spare cluster beside round ones, and beside rings if it has more rows than neighbors', async () => {
  for (const [scene, neighbors] of [
    [blobs(600, 2, 3, { noise: 0.02 }), undefined],
    [{ data, truth }, 11],
  ]) {
    const far = clump(12, 1).map((row) => row.map((x) => 10 * x));
    const model = await kernelFcm([...scene.data, ...far], { ...options, clusters: 4, neighbors });
    expect(agreement(model, [...scene.truth, ...far.map(() => 3)]).ari).toBe(1);
  }
});

test('a tiny cluster is reported by its final number, and the remedy parts the rings', async () => {
  const rows = [...clump(25, 1), ...data];
  const model = await kernelFcm(rows, { ...options, order: 'size' });
  expect(model.warnings).toContainEqual(
    expect.objectContaining({ code: 'tiny-cluster', message: expect.stringMatching(/Cluster 2 has only .* by 1\./) }),
  );
  expect(agreement((await kernelFcm(rows, { ...options, clusters: 4 })).labels.slice(25), truth).ari).toBe(1);
});

test('a far row gets memberships that add up to 1', async () => {
  const { memberships } = await (await kernelFcm(data, options)).predict([[1e6, 0]]);
  expect(memberships.data[0] + memberships.data[1] + memberships.data[2]).toBeCloseTo(1, 5);
});

test('a stored model with a damaged graph is refused', () => {
  const saved = JSON.parse(readFileSync(new URL('../../fixtures/kernel-neighbors-format-1.json', import.meta.url)));
  saved.state.graph.widths.pop();
  expect(() => loadModel(saved)).toThrow(/incomplete/);
});

test('what it cannot do is refused', async () => {
  await expect(kernelFcm(data, { ...options, clusters: 'auto' })).rejects.toEqual(refusal(/needs a number/));
  await expect(kernelFcm(data, { neighbors: 5 })).rejects.toEqual(refusal(/neighbors/));
  await expect(kernelFcm(data, { ...options, sigma: 1 })).rejects.toEqual(refusal(/sigma/));
  await expect(kernelFcm(data, { ...options, landmarks: 16 })).rejects.toEqual(refusal(/landmarks/));
  await expect(oneClassPcm(data, { kernel: 'neighbors' })).rejects.toEqual(refusal(/kernel/));
});
