import { readFileSync } from 'node:fs';
import { tableFromArrays } from '@uwdata/flechette';
import fc from 'fast-check';
import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { diagonalCovariance, fullCovariance } from '../../src/algorithms/streaming/structures/covariance.js';
import { withoutGaps } from '../../src/algorithms/streaming/structures/numbering.js';
import { agreement, createStream, loadModel, spc } from '../../src/index.js';
import { blobs, chainedRings, iris, largestDifference, toMatrix } from '../support/data.js';

const { data, truth } = blobs(900, 2, 3, { noise: 0.1 });
const throughJson = (value) => JSON.parse(JSON.stringify(value));

function streamOf(rows, options) {
  const stream = createStream(options);
  stream.push(rows);
  return stream;
}

test('a snapshot is a model that labels the rows as a fit does', async () => {
  const snapshot = streamOf(data).snapshot();
  const model = await spc(data);
  expect([snapshot.centers, snapshot.state, snapshot.objective]).toEqual([model.centers, model.state, model.objective]);
  const { labels } = await loadModel(throughJson(snapshot)).predict(data);
  expect(labels).toEqual(model.labels);
  expect(agreement(labels, truth).accuracy).toBeGreaterThan(0.98);
});

test('however rows are chunked, and wherever it is saved or looked at, a stream equals one never stopped', () => {
  const spoilt = data.slice(0, 300).map((row, at) => (at % 41 === 0 ? [row[0], Number.NaN] : row));
  const options = fc.record({
    warmup: fc.integer({ min: 1, max: 400 }),
    gamma: fc.constantFrom(0, 0.1),
    beta: fc.constantFrom(0, 0.05),
    covariance: fc.constantFrom('full', 'diagonal', 'spherical'),
    scale: fc.constantFrom('none', 'zscore'),
  });
  const property = fc.property(options, fc.array(fc.integer({ min: 0, max: 300 })), (given, cuts) => {
    let stream = createStream(given);
    for (const [at, end] of [...cuts.sort((a, b) => a - b), 300].entries()) {
      const chunk = spoilt.slice(cuts[at - 1] ?? 0, end);
      stream.push(at % 2 && chunk.length > 0 ? toMatrix(chunk) : chunk);
      if (stream.rows > 1) stream.snapshot();
      stream = createStream(throughJson(stream));
    }
    const whole = streamOf(spoilt, given);
    expect([stream.toJSON(), stream.snapshot()]).toEqual([whole.toJSON(), whole.snapshot()]);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('records, Arrow tables and row sources are the same rows', async () => {
  const expected = streamOf(data, { features: ['x', 'y'] }).snapshot();
  const stream = streamOf(data.slice(0, 300).map(([x, y]) => ({ x, name: 'a', y })));
  stream.push(tableFromArrays({ y: data.slice(300, 600).map(([, y]) => y), x: data.slice(300, 600).map(([x]) => x) }));
  await stream.push({ features: ['y', 'x'], chunks: () => [toMatrix(data.slice(600).map((row) => row.toReversed()))] });
  expect([stream.snapshot().features, stream.snapshot().state]).toEqual([['x', 'y'], expected.state]);
});

test.each([0, 3, 700])('bad rows at place %i are skipped, counted and reported, and change nothing', (place) => {
  const bad = [
    [1, 2, 3],
    [1],
    [],
    null,
    'text',
    [1, '2'],
    [null, 1],
    [Number.NaN, 1],
    [1e200, 0],
    [1, Number.POSITIVE_INFINITY],
  ];
  const options = { radius: 0.3 };
  const clean = streamOf(data, options).snapshot();
  const stream = streamOf(data.toSpliced(place, 0, ...bad), options);
  const { centers, sizes, skipped, warnings } = stream.snapshot();
  expect(largestDifference(centers, clean.centers)).toBeLessThan(1e-9);
  expect([sizes, skipped, stream.skipped, stream.rows]).toEqual([clean.sizes, 10, 10, 910]);
  expect(warnings).toEqual([{ code: 'skipped-rows', message: expect.stringMatching(/10 bad rows out of 910/) }]);
});

test('with forgetting, the clusters are where the rows now are', () => {
  const moved = data.map(([x, y]) => [x + 1e7, y]);
  const { centers } = streamOf([...data, ...moved], { gamma: 0.01, beta: 0.05 }).snapshot();
  expect(centers.map(([x]) => x > 1e6)).toEqual([true, true, true]);
});

test('the state does not grow once its sample is full', () => {
  const stream = streamOf([...data, ...data, ...data]);
  const size = JSON.stringify(stream).length;
  for (let round = 0; round < 10; round++) stream.push(data);
  expect(JSON.stringify(stream).length).toBeLessThan(1.1 * size);
});

test('labels go by the typicality of equation 2', async () => {
  const stream = streamOf(iris, { warmup: 150, maxSubclusters: 1, m: 1.4 });
  const {
    frame,
    structures: [{ mean, covariance }],
  } = stream.toJSON().begun;
  const gap = Matrix.rowVector(iris[70].map((value, j) => (value - frame.offset[j]) / frame.unit - mean[j]));
  const distance = gap.mmul(inverse(Matrix.from1DArray(4, 4, covariance))).dot(gap);
  const { typicalities } = await stream.snapshot().predict([iris[70]], { backend: 'reference' });
  expect(typicalities.data[0]).toBeCloseTo(1 / (1 + distance ** 2.5), 10);
});

describe('the numbers of clusters', () => {
  const { means } = blobs(900, 2, 3, { noise: 0.1 });
  const numbersOf = async (stream, places = means) => [...(await stream.snapshot().predict(places)).labels];

  test('stay while the clusters outgrow each other, also through a save', async () => {
    let stream = streamOf(data);
    const first = await numbersOf(stream);
    for (const growing of [2, 1, 1, 0, 0, 0]) {
      stream.push(data.filter((_, row) => truth[row] === growing));
      stream = createStream(throughJson(stream));
      expect(await numbersOf(stream)).toEqual(first);
    }
    expect(first.toSorted()).toEqual([0, 1, 2]);
  });

  test('give a new cluster the next one, though it is the largest', async () => {
    const stream = streamOf(data);
    const first = await numbersOf(stream);
    stream.push(blobs(600, 2, 1, { noise: 0.1 }).data.map(([x, y]) => [x + 20, y]));
    expect(await numbersOf(stream, [...means, [means[0][0] + 20, means[0][1]]])).toEqual([...first, 3]);
  });

  test('fill the place of a lost cluster with the last one', () => {
    expect(withoutGaps([3, -1, 0, 2, 3])).toEqual([1, -1, 0, 2, 1]);
  });
});

describe('wide rows', () => {
  test.each([
    [32, 5, 0.5, 2],
    [48, 20, 0.5, 3],
    [200, 8, 0.7, 4],
    [400, 4, 0.8, 1],
  ])('of %i features give their %i clusters, in any order', async (features, clusters, noise, seed) => {
    const made = blobs(1600, features, clusters, { noise, seed });
    const mixed = [...made.data.keys()];
    for (const order of [mixed, mixed.toSorted((a, b) => made.truth[a] - made.truth[b])]) {
      const model = await spc(order.map((row) => made.data[row]));
      expect(model.params.covariance).toBe('spherical');
      expect(
        agreement(
          model,
          order.map((row) => made.truth[row]),
        ).ari,
      ).toBeGreaterThan(0.98);
    }
  });

  test('give the topics of embeddings', async () => {
    const lines = readFileSync(new URL('../fixtures/cases/stream-vectors.csv', import.meta.url), 'utf8')
      .trim()
      .split('\n');
    const cells = lines.slice(1).map((line) => line.split(','));
    const rows = cells.map((row) => row.slice(0, -1).map(Number));
    const { labels } = await streamOf(rows).snapshot().predict(rows);
    expect(
      agreement(
        labels,
        cells.map((row) => row.at(-1)),
      ).ari,
    ).toBeGreaterThan(0.99);
  });

  test('that lie in a plane keep the covariance union', async () => {
    const axes = blobs(40, 2, 1, { noise: 1 }).data;
    const model = await spc(data.map(([x, y]) => axes.map(([a, b]) => a * x + b * y)));
    expect([model.params.covariance, model.clusters]).toEqual(['diagonal', 3]);
  });

  test('go on from a stored stream', () => {
    const saved = JSON.parse(readFileSync(new URL('../fixtures/stream-1-spherical.json', import.meta.url), 'utf8'));
    const stream = createStream(saved);
    expect(stream.toJSON()).toEqual(saved);
    stream.push(blobs(150, 12, 2, { noise: 0.4 }).data);
    expect(stream.snapshot().sizes).toEqual([150, 150]);
  });
});

test('a single cluster is reported, with the options that part it', async () => {
  const expected = [
    { code: 'single-cluster', option: 'radius', message: expect.stringMatching(/lower radius from 9, or epsilon/) },
  ];
  expect(streamOf(data, { radius: 9 }).snapshot().warnings).toEqual(expected);
  expect((await spc(data, { radius: 9 })).warnings).toEqual(expected);
});

describe('the covariance union', () => {
  const least = (matrix) => Math.min(...new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues);
  const vectors = (length) => fc.array(fc.integer({ min: -9, max: 9 }), { minLength: length, maxLength: length });

  test('holds both matrices, and is no larger than it must be', () => {
    const property = fc.property(vectors(9), vectors(9), (...roots) => {
      const both = roots
        .map((root) => Matrix.from1DArray(3, 3, root))
        .map((root) => root.mmul(root.transpose()).add(Matrix.eye(3)));
      const [first, second] = both.map((matrix) => Float64Array.from(matrix.to1DArray()));
      fullCovariance(3).unite(first, second);
      const slack = both.map((matrix) => Matrix.from1DArray(3, 3, first).sub(matrix));
      expect(Math.min(...slack.map(least))).toBeGreaterThan(-1e-8);
      // In each direction it touches one of the two.
      expect(slack[0].mmul(inverse(both[1])).mmul(slack[1]).norm()).toBeLessThan(1e-6);
    });
    fc.assert(property, { seed: 1 });
  });

  test('of diagonals holds the step to the new mean', () => {
    const property = fc.property(vectors(5), (gap) => {
      const padded = new Float64Array(5);
      diagonalCovariance(5).pad(padded, Float64Array.from(gap));
      expect(least(Matrix.diag([...padded]).sub(Matrix.columnVector(gap).mmul(Matrix.rowVector(gap))))).toBeGreaterThan(
        -1e-9,
      );
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a saved stream', () => {
  const saved = JSON.parse(readFileSync(new URL('../fixtures/stream-1.json', import.meta.url), 'utf8'));

  test('of format 1 opens whole, and goes on', () => {
    const stream = createStream(saved);
    expect(stream.toJSON()).toEqual(saved);
    stream.push(iris);
    expect([stream.rows, stream.snapshot().sizes.toSorted()]).toEqual([300, [100, 200]]);
  });

  const [first] = saved.begun.structures;
  const withFirst = (structure) => ({
    ...saved,
    begun: { ...saved.begun, structures: saved.begun.structures.with(0, { ...first, ...structure }) },
  });
  test.each([
    [{ ...saved, streamVersion: 2 }, /Upgrade/],
    [{ ...saved, options: { ...saved.options, maxSubclusters: 2 } }, /too many structures/],
    [withFirst({ mean: [1] }), /do not suit/],
    [withFirst({ covariance: first.covariance.with(0, -1) }), /do not suit/],
    [withFirst({ weight: null }), /structures\.0\.weight/],
  ])('is refused if it is damaged (%#)', (damaged, message) => {
    expect(() => createStream(damaged)).toThrow(message);
  });
});

test('misuse gets a clear error', async () => {
  expect(() => createStream().snapshot()).toThrow(/no complete row yet/);
  expect(() => createStream().push([1, 2])).toThrow(/list of rows/);
  expect(() => createStream({ radios: 1 })).toThrow(/Did you mean "radius"/);
  await expect(spc(data, { checkpoint: 'file' })).rejects.toThrow(/Use a stream/);
});

describe('links by density', () => {
  test('follow two interlocked rings, which the typicality cuts up', async () => {
    const { rows, truth: rings } = chainedRings(1200);
    const model = await spc(rows);
    expect([model.params.link, agreement(model, rings).ari]).toEqual(['density', 1]);
    const paper = await spc(rows, { epsilon: 0.95 });
    expect(paper.params).toMatchObject({ link: 'typicality', maxSubclusters: 30 });
  });

  test('report a single cluster', () => {
    expect(streamOf(blobs(900, 2, 1).data).snapshot().warnings).toMatchObject([
      { code: 'single-cluster', option: 'link' },
    ]);
  });

  test('go on from a stored stream', () => {
    const saved = JSON.parse(readFileSync(new URL('../fixtures/stream-1-density.json', import.meta.url), 'utf8'));
    const stream = createStream(saved);
    expect(stream.toJSON()).toEqual(saved);
    stream.push(data.slice(150));
    expect(stream.snapshot().sizes).toEqual([300, 300, 300]);
  });
});
