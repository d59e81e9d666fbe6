import { describe, expect, test } from 'vitest';
import { ringAndBall } from '../../../bench/accuracy/generated.js';
import { findAlgorithm } from '../../../src/algorithms/registry.js';
import { runFit } from '../../../src/fitting/fit.js';
import { agreement, fit, kernelFcm, kernelKmeans, kernelSparsePcm, loadModel, validity } from '../../../src/index.js';
import { stopClock } from '../../support/clock.js';
import { blobs, codesOf, iris, largestDifference, rowsOf, squaredDistance, total } from '../../support/data.js';
import { BACKENDS, deviceOf, FIRST_ADAPTER, newDevice, on, watch } from '../../support/devices.js';
import { refusal } from '../../support/errors.js';
import { dot, gaussian, gram, sharesOf } from '../../support/kernels.js';

const overlapping = blobs(600, 3, 3, { noise: 0.6 }).data;

describe.each(BACKENDS)('with the linear kernel on %s', (target) => {
  test.each([
    ['kernel-kmeans', {}],
    ['kernel-fcm', {}],
    ['kernel-fcm', { landmarks: 20 }],
    ['kernel-entropy-fcm', { clusterSizes: true }],
    ['kernel-pcm', {}],
    ['kernel-pcm', { entropy: true }, 'entropy-pcm'],
    ['kernel-sparse-pcm', {}],
    ['kernel-competitive', {}],
    ['kernel-competitive', { mode: 'batch', landmarks: 20 }],
    ['kernel-sequential', {}],
    ['kernel-sequential', { m: 1.5 }],
  ])('%s %j is its plain twin', async (name, options, twin = name.slice('kernel-'.length)) => {
    const common = { tolerance: 0, maxIterations: 4, weights: overlapping.map((_, row) => row % 3) };
    const { landmarks: _landmarks, entropy: _entropy, ...shared } = options;
    const plain = await fit(twin, overlapping, { ...common, ...shared, backend: 'reference' });
    const model = await fit(name, overlapping, { ...common, ...options, kernel: 'linear', ...(await on(target)) });
    expect(largestDifference(model.centers, plain.centers)).toBeLessThan(1e-4);
    expect(model.objective / plain.objective).toBeCloseTo(1, 4);
    expect(model.labels).toEqual(plain.labels);
    expect(
      largestDifference(
        await sharesOf(
          model,
          iris.map((row) => row.slice(1)),
          await on(target),
        ),
        await sharesOf(
          plain,
          iris.map((row) => row.slice(1)),
        ),
      ),
    ).toBeLessThan(1e-3);
  });
});

test('the polynomial kernel is FCM on the monomials', async () => {
  const rows = iris.map((row) => row.slice(2));
  const lift = ([x, y]) => [0.5 * x * x, 0.5 * y * y, Math.SQRT1_2 * x * y, Math.sqrt(3) * x, Math.sqrt(3) * y];
  const init = [rows[0], rows[60], rows[120]];
  const plain = await fit('fcm', rows.map(lift), { m: 2, init: init.map(lift) });
  const model = await kernelFcm(rows, { m: 2, init, kernel: 'polynomial', degree: 2, gamma: 0.5, coef0: 3 });
  expect(model.objective / plain.objective).toBeCloseTo(1, 4);
  expect(largestDifference(await sharesOf(model, rows), await sharesOf(plain, rows.map(lift)))).toBeLessThan(1e-3);
});

test.each(['kernel-kmeans', 'kernel-fcm', 'kernel-entropy-fcm', 'kernel-competitive', 'kernel-sequential'])(
  '%s parts a ring from a ball with its defaults',
  async (name) => {
    const { rows, truth } = ringAndBall(3);
    expect(agreement(await fit(name, rows, { clusters: 2 }), truth).accuracy).toBe(1);
  },
);

test('a scan scores the clusters in feature space', async () => {
  const { data, truth } = blobs(200, 3, 4);
  expect(agreement(await kernelKmeans(data, { clusters: 'auto', maxClusters: 6, restarts: 1 }), truth).accuracy).toBe(
    1,
  );
});

test('validity takes the memberships of a kernel model', async () => {
  const model = await kernelFcm(iris);
  const squares = total([...(await sharesOf(model, iris))].map((u) => u * u));
  expect((await validity(model, iris)).partitionCoefficient).toBeCloseTo(squares / iris.length, 6);
});

describe('a precomputed kernel', () => {
  const unseen = iris.slice(0, 30).map((row) => row.map((value) => value + 0.2));
  const matrix = gram(gaussian(1), iris);

  describe.each(BACKENDS)('on %s', (target) => {
    test.each(['kernel-fcm', 'kernel-sequential', 'one-class-pcm'])(
      'gives %s the result of the kernel that it holds',
      async (name) => {
        const where = await on(target);
        const expected = await fit(name, iris, { sigma: 1, ...where });
        const model = await fit(name, matrix, { kernel: 'precomputed', ...where });
        expect(model.labels).toEqual(expected.labels);
        expect(model.objective / expected.objective).toBeCloseTo(1, 4);
        const again = loadModel(JSON.parse(JSON.stringify(model)));
        expect(
          largestDifference(
            await sharesOf(again, gram(gaussian(1), unseen, iris), where),
            await sharesOf(expected, unseen, where),
          ),
        ).toBeLessThan(1e-3);
      },
    );
  });

  test.each([1e-20, 1, 1e20])(
    'needs no diagonal for its own rows, and takes one for new rows, in units of %d',
    async (unit) => {
      const scaled = (x, y) => unit * dot(x, y);
      const own = gram(scaled, iris);
      const picks = [0, 60, 120];
      const expected = await fit('fcm', iris, { m: 2, init: picks.map((row) => iris[row]) });
      const model = await kernelFcm(own, { kernel: 'precomputed', m: 2, init: picks.map((row) => own[row]) });
      expect(model.objective / unit / expected.objective).toBeCloseTo(1, 3);
      expect(largestDifference(await sharesOf(model, own), await sharesOf(expected, iris))).toBeLessThan(1e-3);
      const diagonal = unseen.map((row) => scaled(row, row));
      expect(
        largestDifference(
          await sharesOf(model, gram(scaled, unseen, iris), { diagonal }),
          await sharesOf(expected, unseen),
        ),
      ).toBeLessThan(1e-3);
      await expect(model.predict(own, { diagonal })).rejects.toEqual(refusal(/30 values for 150 rows/));
    },
  );

  test('may be wider than other data', async () => {
    const rows = 4100;
    const data = new Float32Array(rows * rows).map((_, at) => Number((at % rows) % 2 === Math.floor(at / rows) % 2));
    expect((await kernelKmeans({ data, rows, cols: rows }, { kernel: 'precomputed', clusters: 2 })).sizes).toEqual([
      2050, 2050,
    ]);
  });

  test.each([
    ['not square', matrix.slice(1), {}, /square.*149 rows and 150 columns/],
    ['not symmetric', matrix.with(3, matrix[3].with(1, 0)), {}, /Row 3 holds 0 in column 1.*symmetric/],
    ['missing a value', matrix.with(3, matrix[3].with(1, Number.NaN)), { missing: 'skip' }, /Row 3 .*finite/],
    ['infinite', matrix.with(3, matrix[3].with(3, Number.POSITIVE_INFINITY)), {}, /Row 3, column 3 holds Infinity/],
    ['of distances', gram(squaredDistance, iris), {}, /if these are distances/],
    ['negative on its diagonal', matrix.with(0, matrix[0].with(0, -1)), {}, /diagonal/],
    ['scaled', matrix, { scale: 'zscore' }, /cannot be scaled/],
    ['given a sigma', matrix, { sigma: 1 }, /sigma does not go with the precomputed kernel/],
  ])('is refused if it is %s', async (_, data, options, message) => {
    await expect(kernelFcm(data, { kernel: 'precomputed', ...options })).rejects.toEqual(refusal(message));
  });
});

describe('warnings', () => {
  test.each([
    [1e-30, 'identity-kernel'],
    [0.01, 'identity-kernel'],
    [200, 'constant-kernel'],
    [1e30, 'constant-kernel'],
  ])('sigma %d gets %s, with a value that gets none', async (sigma, code) => {
    for (const name of ['kernel-fcm', 'one-class-pcm']) {
      const model = await fit(name, iris, { sigma, maxIterations: 20 });
      expect((await sharesOf(model, iris)).every(Number.isFinite)).toBe(true);
      const [, better] = /Try sigma: (.*)\.$/.exec(model.warnings.find((warning) => warning.code === code).message);
      expect(codesOf(await fit(name, iris, { sigma: Number(better) }))).toEqual([]);
    }
  });

  test('a large exact job gives its cost before it starts, and is not approximated', async () => {
    const controller = new AbortController();
    const fitting = kernelFcm(blobs(40000, 2, 3).data, {
      signal: controller.signal,
      onWarning: (warning) => controller.abort(warning),
    });
    await expect(fitting).rejects.toMatchObject({
      code: 'large-kernel',
      message: expect.stringMatching(/1.6 billion.*landmarks/),
    });
  });

  test('too few landmarks are named', async () => {
    expect(codesOf(await kernelKmeans(overlapping, { sigma: 0.4, landmarks: 5 }))).toContain('few-landmarks');
  });
});

describe('landmarks', () => {
  test.each(['kernel-kmeans', 'kernel-fcm', 'kernel-entropy-fcm', 'kernel-pcm', 'kernel-sparse-pcm', 'one-class-pcm'])(
    'give %s nearly the exact labels, from a small model',
    async (name) => {
      const model = await fit(name, overlapping, { landmarks: 100 });
      expect(agreement(model, (await fit(name, overlapping)).labels).ari).toBeGreaterThan(0.95);
      expect([model.converged, model.params.landmarks]).toEqual([true, 100]);
      expect(model.state.expansion.points.length).toBeLessThanOrEqual(100);
    },
  );

  test.each(['kernel-sequential', 'kernel-competitive'])('are refused by %s', async (name) => {
    await expect(fit(name, iris, { landmarks: 10 })).rejects.toEqual(refusal(/steps after each row/));
  });
});

test('kernel-sparse-pcm keeps only its active rows', async () => {
  const rows = overlapping;
  const model = await kernelSparsePcm(rows, { mu: 0.05, m: 2 });
  const active = rowsOf((await model.predict(rows)).typicalities).filter((row) => Math.max(...row) > 0.1 + 1e-6).length;
  expect(active).toSatisfy((count) => count > 0 && count < rows.length / 2);
  expect(model.state.expansion.points).toHaveLength(active);
});

describe.each(FIRST_ADAPTER)('steps after each row on %s', (adapter) => {
  const rows = blobs(1500, 2, 3, { noise: 0.6 }).data;
  const options = { m: 2, init: rows.slice(0, 3), tolerance: 0, maxIterations: 3 };

  test('are read back a batch at a time', async () => {
    stopClock();
    const { device, seen } = watch(await deviceOf(adapter));
    await fit('kernel-sequential', rows, { ...options, device });
    expect(seen.readbacks).toBeLessThan((3 * rows.length) / 100);
    expect(seen.live).toBe(0);
  });

  test('go on from the middle of an epoch when the device is lost', async () => {
    const real = await newDevice(adapter);
    const submit = real.queue.submit.bind(real.queue);
    let left = Number.POSITIVE_INFINITY;
    real.queue.submit = (commands) => (--left === 0 ? real.destroy() : submit(commands));
    const onProgress = ({ iteration }) => {
      if (iteration === 1) left = 3;
    };
    const model = await runFit(findAlgorithm('kernel-sequential'), rows, { ...options, device: real, onProgress });
    const expected = await fit('kernel-sequential', rows, options);
    expect(codesOf(model)).toEqual(['cpu-updates', 'backend-changed']);
    expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-5);
  });
});
