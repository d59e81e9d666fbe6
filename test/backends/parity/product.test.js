// The kernel product against its definition, on every back end.
import { describe, expect, test } from 'vitest';
import { openMultiplier } from '../../../src/backends/open-for-work.js';
import { BATCH_ROWS, sparseCoefficients } from '../../../src/engine/kernel-product.js';
import { blobs, createNormal, largestDifference, squaredDistance, total } from '../../support/data.js';
import { ADAPTERS, ALL_TARGETS, deviceOf, on, watch } from '../../support/devices.js';
import { dot } from '../../support/kernels.js';

const KERNELS = {
  gaussian: (x, y, { rate }) => Math.exp(-rate * squaredDistance(x, y)),
  polynomial: (x, y, { rate, offset }) => (rate * dot(x, y) + offset) ** 3,
  precomputed: (x, _y, _kernel, column) => x[column],
};

const pointsOf = (rows) => ({ rows: rows.length, features: rows[0].length, values: Float64Array.from(rows.flat()) });

function problem(name, rows, targets, features, columns) {
  const kernel = { name, rate: 0.3 / features, offset: 0.5, degree: 3 };
  const x = blobs(rows, name === 'precomputed' ? targets : features, 3, { noise: 0.5 }).data;
  const y = blobs(targets, features, 3, { seed: 2, noise: 0.5 }).data;
  const matrix = x.map((row) => y.map((target, column) => KERNELS[name](row, target, kernel, column)));
  const draw = createNormal(3);
  const next = () => {
    const dense = y.map((_, at) => Array.from({ length: columns }, () => (at % 5 === 1 ? 0 : draw() / targets)));
    const product = matrix.flatMap((row) =>
      dense[0].map((_, k) => total(row.map((value, at) => value * dense[at][k]))),
    );
    return [sparseCoefficients(Float64Array.from(dense.flat()), columns), product];
  };
  return { operands: { kernel, rows: pointsOf(x), targets: pointsOf(y) }, next };
}

async function using(place, use) {
  const multiplier = await openMultiplier(2 ** 26, async () => {}, { backend: 'auto', ...place }, []);
  await multiplier.attempt(use).finally(() => multiplier.close());
}

describe.each(ALL_TARGETS)('on %s', (target) => {
  const places = {
    'as it is': () => on(target),
    'in small pieces': async () => ({ ...(await on(target)), tuning: { pieceWork: 2 ** 16, sliceMs: 0 } }),
    'with the tiles of a hardware GPU': async () => ({ ...(await on(target)), tuning: { tiles: 'hardware' } }),
  };

  test.each([
    ['gaussian', 1, 1, 1, 1, 'as it is'],
    ['gaussian', 601, 333, 3, 2, 'in small pieces'],
    ['gaussian', 301, 290, 37, 45, 'with the tiles of a hardware GPU'],
    ['polynomial', 130, 701, 5, 2, 'as it is'],
    ['precomputed', 333, 203, 1, 2, 'in small pieces'],
  ])('%s, %i rows × %i targets of %i features, %i columns, %s', async (name, rows, targets, features, columns, how) => {
    const { operands, next } = problem(name, rows, targets, features, columns);
    await using(await places[how](), async (multiplier) => {
      for (const given of [operands, { ...operands, reused: true }]) {
        for (const [terms, expected] of [next(), next()]) {
          expect(largestDifference(await multiplier.kernelProduct(given, terms), expected)).toBeLessThan(1e-6);
        }
      }
    });
  });

  test('rank-one updates build on the last result', async () => {
    const { operands, next } = problem('gaussian', 601, 40, 3, 2);
    const keep = Float64Array.of(0.25, 1.5);
    await using(await places['in small pieces'](), async (multiplier) => {
      let [terms, expected] = next();
      await multiplier.kernelProduct(operands, terms);
      for (const [first, rows] of [
        [BATCH_ROWS, BATCH_ROWS],
        [2 * BATCH_ROWS, 89],
      ]) {
        const [more, added] = next();
        expected = expected.map((value, at) => keep[at % 2] * value + added[at]);
        const results = await multiplier.kernelProduct(operands, more, { keep, first, rows });
        expect(largestDifference(results, expected.slice(2 * first, 2 * (first + rows)))).toBeLessThan(1e-6);
      }
    });
  });
});

test('a matrix that is larger than a binding is kept in several buffers, and all are freed', async () => {
  const { device, seen } = watch(await deviceOf(ADAPTERS[0]), {
    maxBufferSize: 2 ** 17,
    maxStorageBufferBindingSize: 2 ** 17,
  });
  const { operands, next } = problem('gaussian', 601, 333, 3, 2);
  const [terms, expected] = next();
  await using({ device }, async (multiplier) => {
    expect(
      largestDifference(await multiplier.kernelProduct({ ...operands, reused: true }, terms), expected),
    ).toBeLessThan(1e-6);
  });
  expect(seen.live).toBe(0);
});

test('llvmpipe finishes the loops of the widest rows', async () => {
  const { operands, next } = problem('gaussian', 5, 300, 4096, 1);
  const [terms, expected] = next();
  await using(await on(ADAPTERS[0]), async (multiplier) => {
    expect(largestDifference(await multiplier.kernelProduct(operands, terms), expected)).toBeLessThan(1e-6);
  });
});
