// What holds for every algorithm in the registry.
import { describe, expect, test } from 'vitest';
import * as softmeans from '../../src/index.js';
import { CASES, EVERY_KIND, named } from '../support/cases.js';
import { blobs, codesOf, largestDifference, spreadOf } from '../support/data.js';
import { ADAPTERS, BACKENDS, on } from '../support/devices.js';

const { agreement, fit, loadModel, ...exported } = softmeans;

/** Leaves out a test that has no meaning for an algorithm. */
const testIf = (applies) => (applies ? test : () => {});

/** One for each kind of loop on a device: among points, in a feature space, and with its update on the host. */
const ON_DEVICE = named('pfcm', 'kernel-fcm', 'gustafson-kessel');

/** Offsets and units that must not change a partition. */
const FRAMES = [
  { shift: 1e9, unit: 1 },
  { shift: 0, unit: 1e-20 },
  { shift: -3e21, unit: 1e20 },
];

describe.each(CASES)('$title', (which) => {
  const { name, options: own, tags, adapt, lengths, rowByRow, quadratic, found, categorical } = which;
  const { findsClusters: finds, isOnePass: onePass } = tags;
  const size = 240;
  const { data: points, truth } = blobs(size, 4, 3);
  const data = adapt(points);
  const close = 1e-4 * spreadOf(data);

  test('is exported under its name in camel case', async () => {
    const direct = exported[name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())];
    expect(await direct(data, own)).toEqual(await fit(name, data, own));
  });

  // The parity tests take the rest through the other back ends.
  describe.each(EVERY_KIND.includes(which) ? BACKENDS : ['simd'])('on %s', (target) => {
    const run = async (rows, options) =>
      fit(name, rows, { clusters: found, ...own, ...(await on(target)), ...options });
    const updatesOnHost = rowByRow || tags.updatesOnHost;
    const isSaid = ADAPTERS.includes(target) ? updatesOnHost : rowByRow && !quadratic && target === 'simd';
    const notices = isSaid ? ['cpu-updates'] : [];
    let baseline;
    /** The fit that others are held to. It is made once. */
    const plainFit = () => {
      baseline ??= run(data);
      return baseline;
    };
    const predict = async (model, rows) => model.predict(rows, await on(target));

    test('finds well separated clusters with its defaults, and says what ran', async () => {
      const model = await plainFit();
      const kept = (_, row) => model.labels[row] >= 0;
      expect(
        agreement(
          model.labels.filter(kept),
          truth.filter(kept).map((kind) => kind % found),
        ).accuracy,
      ).toBeGreaterThan(0.99);
      expect(model.outliers).toBeLessThan(0.4 * data.length);
      expect(codesOf(model)).toEqual(notices);
      expect(model).toMatchObject({ algorithm: name, clusters: found });
      // cdibm takes a fixed number of iterations.
      if (name !== 'cdibm') expect(model.converged).toBe(true);
      expect(model.backend).toBe((await on(target)).backend ?? 'webgpu');
    });

    // The rest is the host's work. A device bears on it only by keeping its loop and its buffers.
    if (target === 'reference' || (target !== 'simd' && !ON_DEVICE.includes(which))) return;

    // Where each row takes a step of its own, two rows are two steps.
    const weighing = onePass ? (row) => Number(row % 4 > 0) : (row) => row % 4;

    test('a row of weight 2 equals that row twice, and one of weight 0 equals none', async () => {
      const weights = data.map((_, row) => weighing(row));
      const repeated = data.flatMap((row, at) => Array(weights[at]).fill(row));
      const weighted = await run(data, { weights });
      const plain = await run(repeated);
      expect(largestDifference(weighted.centers, plain.centers)).toBeLessThan(close);
      expect(weighted.objective / plain.objective).toBeCloseTo(1, 3);
    });

    test.each(lengths ? FRAMES : [])(
      'gives the same partition at $shift in units of $unit',
      async ({ shift, unit }) => {
        const moved = data.map((row) => row.map((value) => shift + unit * value));
        const plain = await plainFit();
        const model = await run(moved);
        const back = model.centers.map((center) => center.map((value) => (value - shift) / unit));
        expect(model.labels).toEqual(plain.labels);
        expect(largestDifference(back, plain.centers)).toBeLessThan(close);
      },
    );

    test('the same seed gives the same bits', async () => {
      const options = { seed: 7, init: 'random', restarts: 2 };
      expect(await run(data, options)).toEqual(await run(data, options));
    });

    test('predict on the training rows gives the labels', async () => {
      const overlapping = adapt(blobs(size, 4, 3, { noise: 1 }).data);
      const model = await run(overlapping);
      const { labels, memberships } = await predict(model, overlapping);
      expect(labels).toEqual(model.labels);
      expect(memberships).toMatchObject({ rows: size, cols: finds ? model.clusters : 3 });
      expect(memberships.data.every((share) => share >= 0 && share <= 1 + 1e-6)).toBe(true);
    });

    test('a saved model opens whole, and predicts the same', async () => {
      const model = await plainFit();
      const again = loadModel(JSON.parse(JSON.stringify(model)));
      const unseen = adapt(blobs(50, 4, 5, { noise: 0.5 }).data);
      expect(again.toJSON()).toEqual(model.toJSON());
      expect(await predict(again, unseen)).toEqual(await predict(model, unseen));
    });

    // Among categories, an empty cell is one more.
    testIf(!categorical)('a skipped row is labelled -1, and changes nothing else', async () => {
      const holes = [0, 1, 100, size + 3];
      const holed = [...data];
      for (const row of holes) holed.splice(row, 0, data[0].with(row % 4, row === 1 ? null : Number.NaN));
      const plain = await plainFit();
      const model = await run(holed, { missing: 'skip' });
      expect(model.centers).toEqual(plain.centers);
      expect(holes.map((row) => model.labels[row])).toEqual([-1, -1, -1, -1]);
      expect(model.labels.filter((_, row) => !holes.includes(row))).toEqual(plain.labels);
      expect(codesOf(model)).toEqual(['skipped-rows', ...notices]);
      expect((await predict(model, holed)).labels).toEqual(model.labels);
    });

    testIf(!onePass)('tolerance 0 runs exactly maxIterations, and reports each', async () => {
      const seen = [];
      const model = await run(data, {
        tolerance: 0,
        maxIterations: 9,
        onProgress: (progress) => seen.push(progress),
      });
      expect(model).toMatchObject({ iterations: 9, converged: false });
      expect(seen.slice(-9).map(({ iteration }) => iteration)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    });

    testIf(!onePass)('can be cancelled before it starts, from its progress, and by a timer', async () => {
      const endless = { tolerance: 0, maxIterations: 1e9 };
      const reason = new Error('enough');
      const controller = new AbortController();
      const onProgress = () => controller.abort(reason);
      await expect(run(data, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
      await expect(run(data, { ...endless, signal: controller.signal, onProgress })).rejects.toBe(reason);
      await expect(run(data, { ...endless, signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
        name: 'TimeoutError',
      });
    });

    test("leaves the caller's data and options alone", async () => {
      const frozen = (rows) => Object.freeze(rows.map((row) => Object.freeze([...row])));
      const model = await run(frozen(data), {
        clusters: 3,
        init: frozen(data.slice(0, 3)),
        weights: Object.freeze(data.map(() => 2)),
      });
      if (finds) return expect(codesOf(model)).toContain('unused-option');
      const { data: shares } = (await predict(model, data.slice(0, 3))).memberships;
      // Cluster i comes from init[i].
      expect([0, 1, 2].map((i) => shares[4 * i] === Math.max(...shares.subarray(3 * i, 3 * i + 3)))).toEqual([
        true,
        true,
        true,
      ]);
    });
  });
});
