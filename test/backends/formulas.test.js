// Every distance of the engine, held to its plain formula. A new one fails here until it has an entry in FORMULAS.
import { describe, expect, test } from 'vitest';
import { define } from '../../src/algorithms/define.js';
import { DISTANCES } from '../../src/engine/parts.js';
import { fromSeeds } from '../../src/fitting/search/method.js';
import { createRandom } from '../../src/math/random.js';
import { datasetOf } from '../../src/rows/host-points.js';
import { blobs, largestDifference, rowsOf, total } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { never } from '../support/measured.js';

const random = createRandom(3);
const between = (low, high, length) => Array.from({ length }, () => low + (high - low) * random());
const minus = (x, v) => x.map((value, j) => value - v[j]);
const squared = (vector) => total(vector.map((value) => value ** 2));
const times = (factor, values) => values.map((value) => factor * value);

/** The least squared distance of a point from a curve, by trying places along it. */
function fromCurve([x, y], placeAt) {
  let least = Number.POSITIVE_INFINITY;
  for (let step = 0; step <= 20000; step++) least = Math.min(least, squared(minus([x, y], placeAt(step / 20000))));
  return least;
}

/**
 * `of(x, v, geometry, scalars)` is D for a row x and a center v. The other fields say what differs from the usual:
 * three features, rows and centers about 0, no geometry, scalars of 1, and D = 0 at the center.
 * `enlarge` gives the geometry and the scalars for lengths that are twice as large.
 */
const FORMULAS = {
  euclidean: { of: (x, v) => squared(minus(x, v)) },
  partial: {
    // A session of incomplete rows runs this one when it is asked for the Euclidean distance.
    recipe: { distance: 'euclidean' },
    row: (at) => between(-1, 1, 3).with(at % 3, at % 4 ? Number.NaN : 0),
    of(x, v) {
      const present = minus(x, v).filter(Number.isFinite);
      return (x.length / present.length) * squared(present);
    },
  },
  weighted: {
    geometry: () => between(0.1, 2, 3),
    of: (x, v, weights) => total(minus(x, v).map((difference, j) => weights[j] * difference ** 2)),
  },
  mahalanobis: {
    geometry: () => between(-1, 1, 6),
    of(x, v, [a, b, c, d, e, f]) {
      const [p, q, r] = minus(x, v);
      return squared([a * p + b * q + c * r, d * q + e * r, f * r]);
    },
  },
  kl: {
    row: () => between(0.1, 1, 3),
    of: (x, v) => total(x.map((value, j) => value * Math.log(value / v[j]) - value + v[j])),
  },
  gaussian: {
    geometry: () => between(0.1, 2, 3),
    enlarge: (weights, [rate]) => [weights, [rate / 4]],
    of: (x, v, weights, [rate]) =>
      total(minus(x, v).map((difference, j) => (weights[j] * (1 - Math.exp(-rate * difference ** 2))) / rate)),
  },
  categorical: {
    recipe: { sums: 'counts' },
    categories: 6,
    row: () => [0, 2, 4].map((first) => first + Math.round(random())),
    geometry: () => [...between(0, 1, 6), 0, 0, 1, 1, 2, 2],
    of: (x, _, table) => total(x.map((slot) => table[slot])),
  },
  polyline: {
    recipe: { sums: 'matches', pieces: 2 },
    row: () => between(-1, 1, 2),
    geometry: () => [2, ...[-0.5, 0, 0.5, 0.5, 2], ...[0, 0.5, 1, 0, 1]],
    enlarge: (values, scalars) => [
      values.map((value, at) => (at > 0 && at % 5 === 0 ? value / 4 : 2 * value)),
      scalars,
    ],
    zero: [0.5, 0.5],
    of(x, v, [, ...pieces]) {
      const along = ([left, top, across, down]) => fromCurve(minus(x, v), (t) => [left + t * across, top + t * down]);
      return Math.min(along(pieces), along(pieces.slice(5)));
    },
  },
  ellipse: {
    recipe: { sums: 'matches' },
    row: () => between(-1, 1, 2),
    geometry: () => [0.7, 0.6, 0.8, 0.7, 0.5],
    enlarge: ([radius, cosine, sine, a, b], scalars) => [[2 * radius, cosine, sine, 2 * a, 2 * b], scalars],
    zero: [0.6 * 0.7, 0.8 * 0.7],
    of: (x, v, [, cosine, sine, a, b]) =>
      fromCurve(minus(x, v), (t) => {
        const along = a * Math.cos(2 * Math.PI * t);
        const across = b * Math.sin(2 * Math.PI * t);
        return [cosine * along - sine * across, sine * along + cosine * across];
      }),
  },
  quadric: {
    recipe: { sums: 'monomials' },
    // The sphere ‖y‖² − 0.25 = 0, which lies within the ball of radius 1.
    geometry: () => [1, 0, 0, 0, 1, 0, 0, 0, 1, ...[1, 1, 1], ...[0, 0, 0], -0.25],
    enlarge: (values, [first, ball]) => [values.with(15, 4 * values[15]), [first, 2 * ball]],
    zero: [0.5, 0, 0],
    of(x, v, values, [, ball]) {
      const length = Math.sqrt(squared(minus(x, v)));
      return (length - Math.sqrt(-values[15])) ** 2 + Math.max(0, length - ball) ** 2;
    },
  },
};

describe.each(Object.entries(DISTANCES))('the distance %s', (distance, spec) => {
  const own = FORMULAS[distance] ?? {};
  const { of, row = () => between(-1, 1, 3), geometry = () => [], enlarge = (...same) => same, categories } = own;
  const rows = Array.from({ length: 37 }, (_, at) => row(at));
  const centers = Array.from({ length: 5 }, () => row(0));
  const geometries = centers.map(geometry);
  const ones = [1, 1];

  test.each(BACKENDS)('is its formula on %s', async (target) => {
    const values = Float64Array.from(rows.flat());
    const points = { rows: rows.length, features: rows[0].length, values, hasMissing: values.some(Number.isNaN) };
    const dataset = await datasetOf(points, never, categories);
    const session = await dataset.open(5, { backend: 'webgpu', ...(await on(target)) }, []);
    const into = { labels: new Int32Array(rows.length), memberships: new Float64Array(5 * rows.length) };
    // This rule gives the membership 1 / (1 + D).
    const recipe = { distance, rule: { name: 'possibilistic', m: 2 }, sums: 'means', ...own.recipe };
    const prototypes = {
      clusters: 5,
      centers: Float64Array.from(centers.flat()),
      geometry: Float64Array.from(geometries.flat()),
      scalars: ones.map((one) => new Float64Array(5).fill(one)),
    };
    await session.assign(recipe, prototypes, into).finally(() => session.close());
    const expected = rows.flatMap((x) => centers.map((v, i) => of(x, v, geometries[i], ones)));
    expect(geometries[0]).toHaveLength(spec.geometry({ features: points.features, categories }, recipe.pieces));
    expect(
      largestDifference(
        into.memberships.map((share) => 1 / share - 1),
        expected,
      ),
    ).toBeLessThan(1e-4);
  });

  // Categories have no lengths.
  if (categories) return;

  test('has the power of a length that its descriptor gives', () => {
    const larger = of(times(2, rows[1]), times(2, centers[0]), ...enlarge(geometries[0], ones));
    expect(Math.log2(larger / of(rows[1], centers[0], geometries[0], ones))).toBeCloseTo(spec.power, 4);
  });

  test('is quadratic near 0 if its descriptor says so, and is otherwise reported as itself', () => {
    const zero = centers[0].map((value, j) => value + (own.zero?.[j] ?? 0));
    const after = (step) =>
      of(
        zero.map((value) => value + step),
        centers[0],
        geometries[0],
        ones,
      );
    expect(Math.round(Math.log2(after(0.02) / after(0.01))) === 2).toBe(spec.isQuadratic);
    expect(spec.isQuadratic || spec.reported === 'root').toBe(true);
  });

  // The others need their own rows or geometry, and the tests of their algorithms bring those.
  if (own.row || own.geometry) return;

  test.each(BACKENDS)("gives a fit its objective and `distances` in the data's units, on %s", async (target) => {
    const recipe = () => ({ distance, rule: { name: 'hard' }, sums: 'means' });
    const method = () => fromSeeds((solver, start) => ({ recipe: recipe(), update: solver.mean, start }));
    const fit = define({ name: 'trial', summary: 'the plainest algorithm with it', options: {}, recipe, method });
    const data = blobs(60, 3, 3).data.map((x) => x.map((value) => 5000 + 300 * value));
    const model = await fit(data, await on(target));
    const all = data.map((x) => model.centers.map((v) => of(x, v)));
    const { distances } = await model.predict(data, { distances: true, ...(await on(target)) });
    const lengths = data.map((x, at) =>
      model.centers.map((v, i) =>
        spec.reported === 'root' ? all[at][i] ** (1 / spec.power) : Math.sqrt(squared(minus(x, v))),
      ),
    );
    expect(model.objective / total(all.map((values) => Math.min(...values)))).toBeCloseTo(1, 4);
    expect(largestDifference(rowsOf(distances), lengths)).toBeLessThan(0.01);
  });
});
