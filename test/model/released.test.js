// What release 0.1.0 wrote must open in every later one. That release made these fixtures, so they are never edited.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createStream, fit, loadModel } from '../../src/index.js';
import { largestGap, spreadOf } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { INTERRUPTED_FITS, overlappingRows } from '../support/released.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder } = scratch();
const fixture = (file) => join(ROOT, 'test/fixtures/release-0.1.0', file);
const read = (file) => JSON.parse(readFileSync(fixture(file), 'utf8'));
const [rows, expected] = [read('rows.json'), read('expected.json')];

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
  expect(largestGap(model.centers, centers)).toBeLessThan(1e-9 * spreadOf(rows.stream));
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
    expect(largestGap(model.centers, centers)).toBeLessThan(0.1);
  },
);
