// The search on a sample, the local search, and when a default fit stops.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { agreement, fcm, fit, kmeans } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import {
  blobs,
  codesOf,
  createNormal,
  largestDifference,
  spreadOf,
  squaredDistance,
  toMatrix,
} from '../support/data.js';
import { FIRST_ADAPTER, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { INTERRUPTED_FITS, overlappingRows } from '../support/released.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder } = scratch();

/** Round clusters on a square grid, 5 deviations apart. */
function grid(side, size) {
  const normal = createNormal(side);
  const means = Array.from({ length: side ** 2 }, (_, i) => [5 * (i % side), 5 * Math.floor(i / side)]);
  return {
    means,
    rows: Array.from({ length: size * side ** 2 }, (_, row) =>
      means[row % side ** 2].map((mean) => mean + 0.6 * normal()),
    ),
  };
}

describe('among many clusters', () => {
  const { rows, means } = grid(6, 40);

  test.each(['kmeans', 'fcm'])('%s finds the best optimum for 19 of 20 seeds', async (name) => {
    const best = (await fit(name, rows, { init: means })).objective;
    const objectives = [];
    for (let seed = 0; seed < 20; seed++) objectives.push((await fit(name, rows, { clusters: 36, seed })).objective);
    expect(objectives.filter((objective) => objective > 1.01 * best).length).toBeLessThanOrEqual(1);
  });

  test("'auto' goes on past 25 while the score rises, but not past maxClusters", async () => {
    expect((await kmeans(rows, { clusters: 'auto' })).clusters).toBe(36);
    const bounded = await kmeans(rows, { clusters: 'auto', maxClusters: 30 });
    expect([bounded.clusters, codesOf(bounded)]).toEqual([30, ['range-too-narrow']]);
  });
});

test.each(['kmeans', 'fcm'])('%s finds a far cluster of 0.05% of the rows, for every seed', async (name) => {
  const normal = createNormal(3);
  const place = (row, col) => (row % 2000 === 1999 ? 60 : col === row % 4 ? 6 : 0);
  const data = {
    data: Float32Array.from({ length: 4 * 600000 }, (_, at) => place(at >> 2, at & 3) + normal()),
    rows: 600000,
    cols: 4,
  };
  for (let seed = 0; seed < 4; seed++)
    expect(Math.min(...(await fit(name, data, { clusters: 5, seed })).sizes)).toBe(300);
});

describe('a large fit', () => {
  const { data: rows, truth } = blobs(20000, 130, 8, { noise: 1.5 });
  const data = toMatrix(rows, Float32Array);
  /** Counts the iterations on all rows. */
  async function watched(name, options, input = data) {
    const phases = [];
    const sweeps = [];
    const onPhase = ({ phase }) => phases.at(-1) !== phase && phases.push(phase);
    const model = await fit(name, input, {
      clusters: 8,
      ...options,
      onPhase,
      onProgress: ({ run }) => phases.at(-1) === 'iterating' && sweeps.push(run),
    });
    return { model, phases, sweeps };
  }

  test.each(['simd', ...FIRST_ADAPTER])(
    'on %s, tries its restarts on a sample, and sweeps all rows a few times',
    async (target) => {
      const { model, phases, sweeps } = await watched('fcm', { restarts: 3, ...(await on(target)) });
      expect(phases).toEqual(['reading', 'loading', 'seeding', 'searching', 'iterating', 'labelling']);
      expect([new Set(sweeps).size, sweeps.length <= 4, model.iterations]).toEqual([1, true, sweeps.length]);
      expect(agreement(model, truth).ari).toBeGreaterThan(0.99);
      expect(model.warnings).toEqual([]);
    },
  );

  test.each(['kmeans', 'fcm'])('of %s reports the tolerance that it has converged to', async (name) => {
    const options = { clusters: 12, ...(name === 'fcm' && { m: 1.05 }) };
    const model = await fit(name, data, options);
    const exact = await fit(name, data, { ...options, tolerance: 1e-5 });
    expect([model.converged, model.params.tolerance > 1e-5, exact.params.tolerance]).toEqual([true, true, 1e-5]);
    expect(model.iterations).toBeLessThan(exact.iterations);
    expect(model.objective / exact.objective).toBeLessThan(1.002);
    const again = await fit(name, data, model.params);
    expect(again.centers).toEqual(model.centers);
    const before = (await fit(name, data, { ...options, init: model.centers, maxIterations: 1 })).centers;
    const moved = Math.max(...before.map((center, i) => Math.sqrt(squaredDistance(center, model.centers[i]))));
    expect(moved).toBeLessThan(model.params.tolerance * Math.sqrt(130) * spreadOf(rows));
  });

  test('with a given maxIterations keeps the default tolerance', async () => {
    expect((await kmeans(data, { clusters: 12, maxIterations: 500 })).params.tolerance).toBe(1e-5);
  });

  test("with effort 'quick' sweeps no more often, and ends within 2%", async () => {
    const quick = await watched('kmeans', { clusters: 40, effort: 'quick' });
    const normal = await watched('kmeans', { clusters: 40 });
    expect(quick.sweeps.length).toBeLessThanOrEqual(normal.sweeps.length);
    expect(quick.model.objective / normal.model.objective).toBeLessThan(1.02);
  });

  test('chooses its number of clusters on the sample, and sweeps all rows for that one alone', async () => {
    const { model, sweeps } = await watched('fcm', { clusters: 'auto', maxClusters: 10 });
    expect([model.clusters, model.scan.candidates.length, new Set(sweeps).size]).toEqual([8, 9, 1]);
  });

  test.each(['reading', 'loading', 'seeding', 'searching', 'iterating', 'labelling'])(
    'can be cancelled while %s',
    async (wanted) => {
      const controller = new AbortController();
      let last;
      const onPhase = ({ phase }) => {
        last = phase;
        if (phase === wanted) controller.abort('enough');
      };
      await expect(fcm(data, { clusters: 8, onPhase, signal: controller.signal })).rejects.toBe('enough');
      expect(last).toBe(wanted);
    },
  );
});

describe('the search on a sample changes no optimum', () => {
  const CHOSEN = ['m', 'damping', 'bounded', 'outlierThreshold'];
  const { data: points, means } = blobs(135000, 4, 3, { noise: 0.25 });
  const sampled = CASES.filter(
    ({ title, name, tags, categorical, quadratic }) =>
      title === name && !tags.findsClusters && !categorical && !quadratic,
  );

  test.each(sampled)('of $title', async ({ name, adapt }) => {
    const data = toMatrix(adapt(points));
    const phases = new Set();
    const model = await fit(name, data, { onPhase: ({ phase }) => phases.add(phase) });
    const start = model.centers.map(
      (center) => adapt(means).toSorted((a, b) => squaredDistance(a, center) - squaredDistance(b, center))[0],
    );
    const exact = await fit(name, data, {
      init: start,
      maxIterations: 30,
      // Given centers have the papers' rules by default.
      ...Object.fromEntries(Object.entries(model.params).filter(([option]) => CHOSEN.includes(option))),
    });
    expect(phases).toContain('searching');
    // Many rows are about as good a medoid as the best.
    if (model.medoids) expect(model.objective / exact.objective).toBeLessThan(1.005);
    else expect(largestDifference(model.centers, exact.centers)).toBeLessThan(0.01);
    expect(agreement(model, exact.labels).accuracy).toBeGreaterThan(0.99);
  });
});

test('a checkpoint of format 2 resumes, in the middle of an extrapolation', async () => {
  const { options } = INTERRUPTED_FITS[1];
  const data = overlappingRows(140000, options.clusters);
  const checkpoint = join(folder, 'second.json');
  cpSync(join(ROOT, 'test/fixtures/checkpoint-2.json'), checkpoint);
  await expect(fcm(data, { ...options, checkpoint, effort: 'quick' })).rejects.toEqual(refusal(/effort was "normal"/));
  const steps = [];
  const model = await fcm(data, { ...options, checkpoint, onProgress: (step) => steps.push(step) });
  expect(steps[0]).toMatchObject({ run: 2, iteration: 4 });
  expect(model.objective / (await fcm(data, options)).objective).toBeCloseTo(1, 6);
});
