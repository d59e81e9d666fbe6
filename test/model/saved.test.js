import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fcm, loadModel } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import { iris, largestDifference } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { circles } from '../support/shells.js';

const folder = new URL('../fixtures/', import.meta.url);
const read = (file) => JSON.parse(readFileSync(new URL(file, folder), 'utf8'));
const saved = read('fcm-format-1.json');

test.each(readdirSync(folder).filter((file) => /format-\d+\.json$/.test(file)))('%s opens whole', async (file) => {
  const model = loadModel(read(file));
  expect(model.toJSON()).toMatchObject(read(file));
  const { adapt = () => circles.data } = CASES.find(({ title }) => title === model.algorithm) ?? {};
  const rows = model.state.categories
    ? iris.map((row) => row.flatMap((value) => [2, 4, 6].map((edge) => (value < edge ? 'low' : 'high'))))
    : adapt(iris);
  const { labels } = await model.predict(rows);
  expect(model.sizes.map((_, cluster) => labels.filter((label) => label === cluster).length)).toEqual(model.sizes);
});

test.each(['limits', 'gower', 'dtw', 'text', 'sparse'])('a stored model with %s predicts as it did', async (kind) => {
  const { model, rows, labels, memberships } = read(`later-fields/${kind}.json`);
  expect(JSON.parse(JSON.stringify(loadModel(model)))).toEqual(model);
  const predicted = await loadModel(model).predict(rows);
  expect([...predicted.labels]).toEqual(labels);
  expect(largestDifference(predicted.memberships.data, memberships)).toBeLessThan(1e-5);
});

test('a stored model gives the memberships of its formula', async () => {
  const inverse = saved.centers.map((center) => {
    return 1 / center.reduce((sum, value, col) => sum + ((iris[70][col] - value) / saved.frame.scale[col]) ** 2, 0);
  });
  const expected = inverse.map((value) => value / inverse.reduce((sum, other) => sum + other));
  expect(largestDifference((await loadModel(saved).predict([iris[70]])).memberships.data, expected)).toBeLessThan(1e-6);
});

test('a model is plain data, whose params repeat the fit', async () => {
  const model = await fcm(iris, { seed: 3, scale: 'minmax' });
  expect(structuredClone(model)).toEqual({ ...model });
  expect(await fcm(iris, model.params)).toEqual({ ...model, backendReason: 'It was asked for.' });
});

test.each([
  [JSON.stringify(saved), /not a saved model/],
  [null, /not a saved model/],
  [{ ...saved, formatVersion: 99 }, /Upgrade softmeans/],
  [{ ...saved, algorithm: 'fmc' }, /no algorithm "fmc"/],
  [{ ...saved, centers: saved.centers.slice(1) }, /should have 3 centers/],
  [{ ...saved, centers: saved.centers.with(0, [1, 2]) }, /differ in length/],
  [{ ...saved, centers: saved.centers.with(0, [1, 2, null, 4]) }, /centers\.0\.2/],
  [{ ...read('pcm-format-1.json'), state: saved.state }, /state is incomplete/],
  [{ ...saved, frame: { ...saved.frame, unit: 0 } }, /frame\.unit/],
  [{ ...saved, params: { ...saved.params, m: 0.5 } }, /m is 0.5/],
  [{ ...saved, params: { ...saved.params, m: 'auto' } }, /params\.m/],
])('a damaged model is refused (%#)', (damaged, message) => {
  expect(() => loadModel(damaged)).toThrow(refusal(message));
});
