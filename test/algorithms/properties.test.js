// The constraints of each algorithm, on any small table.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fit, kmeans, loadModel } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import { blobs, largestDifference, rowsOf, total } from '../support/data.js';

const tables = fc.integer({ min: 1, max: 4 }).chain((length) => {
  const row = fc.array(
    fc.integer({ min: -40, max: 40 }).map((value) => value / 16),
    { minLength: length, maxLength: length },
  );
  return fc.uniqueArray(row, { minLength: 4, maxLength: 70, selector: String });
});

describe.each(CASES)('$title', ({ name, options, tags, adapt, rowByRow }) => {
  test.each(['reference', 'simd'])('keeps its constraints on %s', (backend) =>
    fc.assert(
      fc.asyncProperty(tables, fc.integer({ min: 1, max: 4 }), async (points, clusters) => {
        const data = adapt(points);
        fc.pre(new Set(data.map(String)).size >= clusters);
        let objectives = [];
        const onProgress = ({ iteration, objective }) => {
          objectives = [...(iteration === 1 ? [] : objectives), objective];
        };
        const model = await fit(name, data, { ...options, clusters, backend, maxIterations: 40, onProgress });
        const { memberships, typicalities } = await loadModel(JSON.parse(JSON.stringify(model))).predict(data);
        const shares = [...memberships.data, ...(typicalities?.data ?? [])];
        expect(shares.every((share) => share >= 0 && share <= 1 + 1e-5)).toBe(true);
        const sums = tags.membershipSum === 'any' ? [] : rowsOf(memberships).map(total);
        expect(Math.max(...sums)).toBeLessThan(1 + 1e-4);
        if (tags.membershipSum === 'one') expect(Math.min(...sums)).toBeGreaterThan(1 - 1e-4);
        for (const weights of model.featureWeights ? [model.featureWeights.flat()] : []) {
          expect(total(weights)).toBeCloseTo(weights.length / data[0].length, 3);
        }
        if (!tags.isMonotone || rowByRow) return;
        const rounding = 1e-5 * Math.max(...objectives.map(Math.abs), 0.1);
        for (let at = 1; at < objectives.length; at++)
          expect(objectives[at]).toBeLessThanOrEqual(objectives[at - 1] + rounding);
      }),
      { seed: 1, numRuns: 30 },
    ),
  );
});

test('a hard sweep of wide rows on simd is that of the reference, at any lengths of rows and centers', async () => {
  const shapes = fc.tuple(
    fc.integer({ min: 12, max: 41 }),
    fc.integer({ min: 8, max: 70 }),
    fc.nat(),
    fc.constantFrom(1, 8, 100),
  );
  const agree = async ([features, clusters, seed, stretch]) => {
    // The distances are whole numbers that f32 holds, so ties are exact.
    // Some rows are all 0, and some far longer than the others.
    const { data } = blobs(700, features, clusters, { seed, noise: 1 });
    const rows = data.map((row, at) =>
      row.map((value) => Math.round(value) * (at % 50 === 3 ? stretch : Number(at % 9 > 0))),
    );
    const options = { init: rows.slice(1, clusters + 1), maxIterations: 1 };
    const [ours, theirs] = await Promise.all(
      ['simd', 'reference'].map((backend) => kmeans(rows, { ...options, backend })),
    );
    for (const [i, center] of theirs.centers.entries())
      expect(largestDifference(ours.centers[i], center)).toBeLessThan(1e-5 * Math.max(1, ...center.map(Math.abs)));
  };
  await fc.assert(fc.asyncProperty(shapes, agree), { seed: 1, numRuns: 30 });
});
