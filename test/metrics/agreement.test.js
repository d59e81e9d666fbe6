import { expect, test } from 'vitest';
import { agreement } from '../../src/index.js';

test('the scores of a small table follow their definitions', () => {
  // The clusters hold aa, ab and bb. Of 15 pairs, 3 share a cluster, 6 a class, and 2 both.
  const scores = agreement([0, 0, 1, 1, 2, 2], [...'aaabbb']);
  expect(scores.accuracy).toBeCloseTo(4 / 6, 12);
  expect(scores).toMatchObject({ purity: 5 / 6, precision: 2 / 3, recall: 2 / 6, jaccard: 2 / 7 });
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

test('the fuzzy adjusted Rand index is the plain one for crisp memberships, and less for vague ones', () => {
  const labels = [0, 0, 1, 1, 1, 1];
  const score = (own) => {
    const data = Float64Array.from(labels.flatMap((label) => (label === 0 ? [own, 1 - own] : [1 - own, own])));
    return agreement({ labels, memberships: { data, rows: 6, cols: 2 } }, [...'aabbbb']).fuzzyAri;
  };
  expect(score(1)).toBe(1);
  // The table is [[1.5, 1], [0.5, 3]]: 3.25 pairs share both, 6.25 a cluster and 7 a class, of 15.
  expect(score(0.75)).toBeCloseTo((3.25 - (6.25 * 7) / 15) / ((6.25 + 7) / 2 - (6.25 * 7) / 15), 12);
});

test('labels and classes must be as many', () => {
  expect(() => agreement([0, 1], ['a'])).toThrow(/2 labels, and true classes for 1 row/);
});
