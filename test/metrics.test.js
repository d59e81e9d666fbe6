import { expect, test } from 'vitest';
import { agreement } from '../src/metrics/agreement.js';

test('the scores of a small table, worked by hand', () => {
  // The clusters hold aa, ab and bb. Of 15 pairs, 3 share a cluster, 6 a class, and 2 both.
  const scores = agreement([0, 0, 1, 1, 2, 2], [...'aaabbb']);
  expect(scores.accuracy).toBeCloseTo(4 / 6, 12);
  expect(scores.rand).toBeCloseTo(10 / 15, 12);
  expect(scores.ari).toBeCloseTo((2 - 18 / 15) / (4.5 - 18 / 15), 12);
  expect(scores.nmi).toBeCloseTo(((2 / 3) * Math.LN2) / (Math.log(6) / 2), 12);
});

test('accuracy takes the best matching, not the greedy one', () => {
  expect(agreement([0, 0, 0, 0, 0, 1, 1], [...'aaabbaa']).accuracy).toBeCloseTo(4 / 7, 12);
});

test.each([
  [[0, 0, 1], [...'bba']],
  [[0, 0], [...'aa']],
  [[0], [...'a']],
])('the same partition scores 1 (%#)', (labels, truth) => {
  expect(agreement(labels, truth)).toMatchObject({ accuracy: 1, ari: 1, nmi: 1, rand: 1 });
});
