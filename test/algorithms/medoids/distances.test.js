// The distances that medoids take, and the forms in which their data may come.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { agreement, kmedoids, loadModel } from '../../../src/index.js';
import { blobs, codesOf, largestDifference, rowsOf, total } from '../../support/data.js';
import { BACKENDS, on } from '../../support/devices.js';
import { refusal } from '../../support/errors.js';
import { manhattan, matrixOf, shiftedShapes, warpingDistance } from '../../support/medoids.js';
import { ROOT } from '../../support/shell.js';

const cellsOf = (name) =>
  readFileSync(join(ROOT, 'test/fixtures/medoids', name), 'utf8')
    .replaceAll('"', '')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').slice(1));

const distancesOf = async (model, rows, options) =>
  rowsOf((await model.predict(rows, { ...options, distances: true })).distances);
const columnsOf = (matrix, { medoids }) => matrix.map((row) => medoids.map((medoid) => row[medoid]));
const reopened = (model, options) => loadModel(JSON.parse(JSON.stringify(model)), options);

const { data, truth } = blobs(45, 3, 3);
const matrix = matrixOf(data);

describe.each(BACKENDS)('on %s', (target) => {
  const people = cellsOf('people.csv').map(([age, income, town, pet]) => ({
    age: age ? Number(age) : null,
    income: income ? Number(income) : null,
    town: town || null,
    pet,
  }));

  test.each([
    ['daisy.csv', {}],
    ['daisy-weighted.csv', { columnWeights: { age: 2, town: 0.5 } }],
  ])("Gower's distance equals R's %s", async (file, options) => {
    const where = await on(target);
    const model = await kmedoids(people, { clusters: 12, metric: 'gower', ...options, ...where });
    const expected = columnsOf(cellsOf(file), model);
    for (const own of [model, reopened(model)])
      expect(largestDifference(await distancesOf(own, people, where), expected.flat().map(Number))).toBeLessThan(1e-6);
  });

  test('the cosine distance is 1 less the cosine', async () => {
    const dot = (x, y) => total(x.map((value, at) => value * y[at]));
    const cosine = matrixOf(data, (x, y) => 1 - dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)));
    const model = await kmedoids(data, { clusters: 3, metric: 'cosine', ...(await on(target)) });
    expect(largestDifference(await distancesOf(model, data), columnsOf(cosine, model))).toBeLessThan(1e-5);
  });

  test('series may be ragged or end in gaps, and new ones may be longer', async () => {
    const where = await on(target);
    const { series, truth: shapes } = shiftedShapes(45, 50, { ragged: true });
    const model = await kmedoids(series, { clusters: 3, metric: 'dtw', ...where });
    expect(agreement(model, shapes).ari).toBe(1);
    const padded = series.map((own) => [...own, ...Array(50 - own.length).fill(Number.NaN)]);
    expect((await kmedoids(padded, { clusters: 3, metric: 'dtw', ...where })).medoids).toEqual(model.medoids);
    const unseen = [...shiftedShapes(3, 64).series, [0.5, 1]];
    const expected = unseen.map((own) => model.medoids.map((medoid) => warpingDistance(own, series[medoid], 5)));
    expect(largestDifference(await distancesOf(reopened(model), unseen, where), expected)).toBeLessThan(1e-4);
  });
});

test('a gap inside a series is closed, with a warning', async () => {
  const { series } = shiftedShapes(30, 40);
  series[4][7] = Number.NaN;
  expect(codesOf(await kmedoids(series, { clusters: 3, metric: 'dtw' }))).toEqual(['closed-gaps']);
});

test.each([
  [{ metric: 'dtw', scale: 'zscore' }, /scale.*steps of a series/],
  [{ metric: 'precomputed', scale: 'minmax' }, /scale.*matrix of distances/],
  [{ window: 0.3 }, /band of time warping/],
  [{ metric: () => -1 }, /gave -1.*0 or more/],
  [{ metric: () => undefined }, /gave undefined/],
])('%o is refused', async (options, message) => {
  await expect(kmedoids(matrix, options)).rejects.toEqual(refusal(message));
});

test('a function gives what its metric does, and is needed to open the model', async () => {
  const model = await kmedoids(data, { clusters: 3, metric: manhattan });
  const builtIn = await kmedoids(data, { clusters: 3, metric: 'manhattan' });
  expect(model).toMatchObject({ medoids: builtIn.medoids, objective: expect.closeTo(builtIn.objective, 3) });
  expect(() => reopened(model)).toThrow(/loadModel\(saved, \{ metric \}\)/);
  expect((await reopened(model, { metric: manhattan }).predict(data)).labels).toEqual(model.labels);
});

describe('a matrix of distances', () => {
  const fitted = (given) => kmedoids(given, { clusters: 3, metric: 'precomputed' });
  const changed = (row, col, value) => matrix.with(row, matrix[row].with(col, value));
  const condensed = matrix.flatMap((row, at) => row.slice(at + 1));

  test.each([
    ['square', matrix],
    ['condensed', condensed],
    ['condensed and typed', Float32Array.from(condensed)],
    [
      'as records',
      matrix.map((row, at) => ({ name: `r${at}`, ...Object.fromEntries(row.map((d, j) => [`r${j}`, d])) })),
    ],
  ])('gives what its rows give: %s', async (_, given) => {
    const model = await fitted(given);
    expect(model.medoids).toEqual((await kmedoids(data, { clusters: 3, metric: 'manhattan' })).medoids);
    expect(agreement(model, truth).ari).toBe(1);
    expect(model.warnings).toEqual([]);
  });

  test('labels new rows by their distances from the rows, or from the medoids', async () => {
    const model = reopened(await fitted(matrix));
    const unseen = blobs(9, 3, 3).data.map((row) => data.map((other) => manhattan(row, other) + 0.01));
    const expected = (await model.predict(matrix)).labels.slice(0, 9);
    for (const given of [unseen, columnsOf(unseen, model)])
      expect((await model.predict(given)).labels).toEqual(expected);
    await expect(model.predict([[1, 2, 3, 4]])).rejects.toEqual(refusal(/4 .*45|45.*4 /));
  });

  test.each([
    ['not square', matrix.slice(1), /must be square.*44 rows and 45 columns/],
    ['negative', changed(3, 7, -2), /[Rr]ow 3.*7.*-2/],
    ['with a gap', changed(5, 1, Number.NaN), /[Rr]ow 5.*1.*missing/],
    ['of similarities', matrix.map((row) => row.map((value) => 20 - value)), /from itself is 0/],
    ['with one triangle', matrix.map((row, at) => row.map((value, col) => (col < at ? value : 0))), /transpose/],
    ['condensed and cut short', condensed.slice(1), /989/],
  ])('is refused if %s', async (_, given, message) => {
    await expect(fitted(given)).rejects.toEqual(refusal(message));
  });

  test('that is not symmetric is used as it is, with a warning', async () => {
    const uneven = matrix.map((row) => row.map((value, col) => value * (1 + (col % 5))));
    const model = await fitted(uneven);
    expect(codesOf(model)).toEqual(['asymmetric-distances']);
    expect(model.objective).toBeCloseTo(total(columnsOf(uneven, model).map((row) => Math.min(...row))), 3);
  });
});
