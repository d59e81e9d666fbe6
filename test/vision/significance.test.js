import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { texture } from '../../bench/accuracy/pictures.js';
import { surprise } from '../../src/algorithms/shells/common/significance.js';
import { templateShells } from '../../src/index.js';
import { decodeImage, edgePoints } from '../../src/vision/index.js';
import { disc } from '../support/pictures.js';

test.each(['grass', 'gravel', 'wall', 'noise'])('%s has no circle and no ellipse', async (kind) => {
  const points = edgePoints(texture(kind, 7, 160));
  for (const template of ['circle', 'ellipse']) expect((await templateShells(points, { template })).shapes).toEqual([]);
});

test('all of a hundred small discs are found', async () => {
  const image = await decodeImage(readFileSync(new URL('../fixtures/cases/hundred-discs.png', import.meta.url)));
  expect((await templateShells(edgePoints(image))).shapes).toHaveLength(100);
});

test('a shape reports its significance, which the gradients raise and the bar is set against', async () => {
  const points = edgePoints(disc(200, 30));
  const [[own], [copied]] = await Promise.all(
    [points, [...points]].map(async (rows) => (await templateShells(rows)).shapes),
  );
  expect([copied.significance > 0, own.significance > copied.significance]).toEqual([true, true]);
  expect((await templateShells(points, { minSignificance: own.significance + 5 })).shapes).toEqual([]);
});

test('the surprise is never above that of the binomial tail, and near it', () => {
  const choose = (n, k) => (k === 0 ? 1 : (choose(n, k - 1) * (n - k + 1)) / k);
  for (const successes of [5, 12, 20]) {
    const trials = Array.from({ length: 20 }, (_, at) => ({ succeeded: at < successes, chance: 0.05 }));
    let tail = 0;
    for (let k = successes; k <= 20; k++) tail += choose(20, k) * 0.05 ** k * 0.95 ** (20 - k);
    const slack = -Math.log10(tail) - surprise(trials);
    expect([slack > -1e-9, slack < 1]).toEqual([true, true]);
  }
});
