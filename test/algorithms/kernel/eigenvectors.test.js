import fc from 'fast-check';
import { EigenvalueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { dot } from '../../../src/math/arrays.js';
import { topEigenvectors } from '../../../src/math/top-eigenvectors.js';
import { largestDifference } from '../../support/data.js';

// Zeros and faint entries make blocks with equal or nearly equal eigenvalues, as the pieces of a graph do.
const entry = fc.oneof(fc.constantFrom(0, 0, 1, 1e-10, 1e-170), fc.double({ min: -1, max: 1, noNaN: true }));
const symmetric = fc
  .integer({ min: 1, max: 24 })
  .chain((size) =>
    fc.array(fc.array(entry, { minLength: size, maxLength: size }), { minLength: size, maxLength: size }),
  )
  .map((rows) => rows.map((row, i) => row.map((_, j) => rows[Math.min(i, j)][Math.max(i, j)])));

test('the top eigenvectors are orthonormal, and belong to the greatest eigenvalues', () => {
  const property = fc.property(symmetric, fc.integer({ min: 1, max: 24 }), (matrix, count) => {
    const vectors = topEigenvectors(matrix, count);
    const rounded = matrix.map((row) => row.map((value) => (Math.abs(value) < 1e-30 ? 0 : value)));
    const values = new EigenvalueDecomposition(rounded, { assumeSymmetric: true }).realEigenvalues.toReversed();
    expect(vectors).toHaveLength(Math.min(count, matrix.length));
    for (const [at, vector] of vectors.entries()) {
      expect(
        largestDifference(
          matrix.map((row) => dot(row, vector)),
          vector.map((value) => values[at] * value),
        ),
      ).toBeLessThan(1e-13);
      expect(
        largestDifference(
          vectors.map((other) => dot(vector, other)),
          vectors.map((_, other) => Number(other === at)),
        ),
      ).toBeLessThan(1e-13);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
