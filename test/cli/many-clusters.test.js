import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadModel } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { scratch } from '../support/shell.js';

const { folder, here, softmeans, write, read } = scratch();
const random = createRandom(1);
const rows = Array.from({ length: 5000 }, () => [random(), random(), random()]);
write('rows.csv', `a,b,c\n${rows.join('\n')}\n`);
const headerOf = (name) => read(name).split('\n')[0].split(',');

test('past 1,024 clusters the outputs have the nearest few, and a .npz model repeats them', async () => {
  const { stdout } = await here('fit rows.csv -k 1100 --model model.npz -o fit.csv --report report.html');
  expect(stdout).toMatch(/1,100 clusters\n.*least.*median.*most/);
  expect(stdout.split('\n').length).toBeLessThan(100);
  expect(headerOf('fit.csv').filter((name) => /^top\d+_cluster$/.test(name))).toHaveLength(16);
  expect(loadModel(readFileSync(join(folder, 'model.npz'))).centers).toHaveLength(1100);
  await here('predict model.npz rows.csv -o again.csv');
  expect(read('again.csv')).toBe(read('fit.csv'));
});

test('an algorithm with the lower limit names those that go further', () => {
  const { status, stderr } = softmeans('fit rows.csv -k 1100 --algorithm pfcm');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/kmeans, fcm, entropy-fcm and noise-fcm/)]);
});

test('a model too large for JSON is refused before the fit', () => {
  write('wide.csv', `${Array.from({ length: 3 }, () => Array.from({ length: 100 }, random)).join('\n')}\n`);
  expect(softmeans('fit wide.csv -k 250000 --model model.json').stderr).toMatch(/too many for JSON.*\.npz/);
});
