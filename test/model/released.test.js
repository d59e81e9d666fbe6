// What a release wrote must open in every later one. The releases made these fixtures, so they are never edited.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createStream, fit, loadModel } from '../../src/index.js';
import { largestDifference, spreadOf } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import {
  INTERRUPTED_FITS,
  INTERRUPTED_SEARCHES,
  overlappingRows,
  rowsOfSearch,
  rowsWithStray,
} from '../support/released.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder } = scratch();
const fixture = (file) => join(ROOT, 'test/fixtures/release-0.1.0', file);
const read = (file) => JSON.parse(readFileSync(fixture(file), 'utf8'));
const rows = read('rows.json');
const expected = read('expected.json');

test('there is a model of each of its 36 algorithms', () => {
  expect(Object.keys(expected.models)).toHaveLength(36);
});

describe.each(Object.entries(expected.models))('its model of %s', (name, fitted) => {
  const saved = read(`models/${name}.json`);

  test('opens whole', () => {
    expect(loadModel(saved).toJSON()).toMatchObject(saved);
  });

  test.each(BACKENDS)('gives the labels of its fit on %s', async (target) => {
    const { labels } = await loadModel(saved).predict(rows[fitted.rows], await on(target));
    expect([...labels]).toEqual(fitted.labels);
  });
});

test('its stream goes on to the clusters that it would have found', async () => {
  const { pushed, centers, labels } = expected.stream;
  const stream = createStream(read('stream.json'));
  expect(stream.rows).toBe(pushed);
  stream.push(rows.stream.slice(pushed));
  const model = stream.snapshot();
  expect(largestDifference(model.centers, centers)).toBeLessThan(1e-9 * spreadOf(rows.stream));
  expect([...(await model.predict(rows.stream)).labels]).toEqual(labels);
});

test.each(INTERRUPTED_FITS)(
  'its unfinished checkpoint "$name" resumes, and ends where it would have',
  async ({ name, algorithm, rows, options }) => {
    const { resumesAt, centers, objective } = expected.checkpoints[name];
    const checkpoint = join(folder, `${name}.json`);
    cpSync(fixture(`checkpoint-${name}.json`), checkpoint);
    const steps = [];
    const data = overlappingRows(rows, options.clusters);
    const model = await fit(algorithm, data, { ...options, checkpoint, onProgress: (step) => steps.push(step) });
    expect(steps[0]).toMatchObject(resumesAt);
    expect(model.converged).toBe(true);
    expect(model.objective / objective).toBeCloseTo(1, 5);
    // The rows have a spread of over 1,000.
    expect(largestDifference(model.centers, centers)).toBeLessThan(0.1);
  },
);

describe('release 816e56d', () => {
  const later = (file) => `../release-816e56d/${file}`;
  const allRows = { ...rows, ...read(later('rows.json')) };
  const { models, streams, checkpoints } = read(later('expected.json'));

  test('saved a model of each of its 37 algorithms', () => {
    expect(new Set(Object.keys(models).map((name) => read(later(`models/${name}.json`)).algorithm)).size).toBe(37);
  });

  test.each(Object.entries(models))('its model "%s" opens whole, and predicts as it did', async (name, fitted) => {
    const saved = read(later(`models/${name}.json`));
    const model = loadModel(saved);
    const data = allRows[fitted.rows];
    expect(model.toJSON()).toMatchObject(saved);
    expect([...(await model.predict(data)).labels]).toEqual(fitted.labels);
    const { memberships, distances } = await model.predict(data.slice(0, 3), { distances: true, backend: 'reference' });
    // JSON has null for the distances of a skipped row.
    const near = (values) => values.map((value) => (value === null ? Number.NaN : expect.closeTo(value, 9)));
    expect([...memberships.data]).toEqual(near(fitted.memberships));
    expect([...distances.data]).toEqual(near(fitted.distances));
  });

  test.each(Object.entries(streams))('its stream "%s" goes on as it would have', async (name, ended) => {
    const saved = read(later(`stream-${name}.json`));
    const stream = createStream(saved);
    expect(stream.toJSON()).toEqual(saved);
    stream.push(rows.stream.slice(ended.pushed));
    const model = stream.snapshot();
    expect(model.params.link).toBe(ended.link);
    expect(largestDifference(model.centers, ended.centers)).toBeLessThan(1e-9 * spreadOf(rows.stream));
    expect([...(await model.predict(rows.stream)).labels]).toEqual(ended.labels);
  });

  test.each(INTERRUPTED_SEARCHES)('its unfinished checkpoint "$name" ends where it would have', async (search) => {
    const { resumesAt, centers, objective } = checkpoints[search.name];
    const checkpoint = join(folder, `search-${search.name}.json`);
    cpSync(fixture(later(`checkpoints/${search.name}.json`)), checkpoint);
    const steps = [];
    const onProgress = (step) => steps.push(step);
    const model = await fit(search.algorithm, rowsOfSearch(search), { ...search.options, checkpoint, onProgress });
    expect(steps[0]).toMatchObject(resumesAt);
    expect(model.objective / objective).toBeCloseTo(1, 6);
    expect(largestDifference(model.centers, centers)).toBeLessThan(1e-3);
  });
});

test('an unfinished checkpoint of format 3 resumes on its rung of a scan, and ends where it would have', async () => {
  const checkpoint = join(folder, 'third.json');
  cpSync(join(ROOT, 'test/fixtures/checkpoint-3.json'), checkpoint);
  const steps = [];
  const options = { clusters: 'auto', maxClusters: 14, checkpoint, onProgress: (step) => steps.push(step) };
  const { scan, objective } = await fit('noise-fcm', rowsWithStray(), options);
  expect(steps[0]).toMatchObject({ run: 18, iteration: 4 });
  expect(scan.candidates.map(({ clusters }) => clusters)).toEqual([2, 3, 4, 5, 6, 7, 8, 10, 13, 14]);
  expect(objective / 254876432).toBeCloseTo(1, 6);
});
