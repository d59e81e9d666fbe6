/**
 * Gower's distance (1971): the mean, over the columns that two rows both have, of each number's difference over its
 * range, and of 1 for each category that differs.
 */

import type { Dataset } from '../../../data/dataset.js';
import { type Frame, factors } from '../../../data/frame.js';
import { columnVaries } from '../../../data/stats/constant.js';
import { NO_CAP, type SumMetric } from '../../../engine/pairs.js';
import { type Points, sum } from '../../../math/arrays.js';
import { encodedWidth } from '../../../model/modes.js';
import type { GowerSpec } from '../model/state.js';

/** `featureWeights` has one for each feature, and so the same for all categories of a column. */
export function gowerSpec({ stats, frame, features }: Dataset, featureWeights: readonly number[]): GowerSpec {
  const { encoding } = stats.schema;
  const ranges = Array.from(factors(frame).subarray(0, features - encodedWidth(encoding)), (factor, col) =>
    columnVaries(stats, col) ? factor * (stats.max[col] - stats.min[col]) : factor,
  );
  const categories = encoding.map(({ categories: own }) => ({
    count: own.length,
    blanks: [...own.keys()].filter((at) => String(own[at] ?? '').trim() === ''),
  }));
  const weights = [
    ...featureWeights.slice(0, ranges.length),
    ...encoding.map((_, at) => featureWeights[ranges.length + encodedWidth(encoding.slice(0, at))]),
  ];
  return { name: 'gower', ranges, categories, weights: weights.map((weight) => weight / sum(weights)) };
}

/** Two rows that share no column are as far apart as can be. */
export function gowerMetric({ ranges, weights }: GowerSpec): SumMetric {
  return {
    name: 'manhattan',
    gaps: { weights, caps: weights.map((_, col) => (col < ranges.length ? NO_CAP : 1)), unknown: 1 },
  };
}

/** The numbers over their ranges, and a code for each column of categories. All that the model lacks share −1. */
export function gowerPoints({ ranges, categories, weights }: GowerSpec, frame: Frame, points: Points): Points {
  const { rows, features, values } = points;
  const width = weights.length;
  const ones = factors(frame).map((factor, col) => (1 - frame.offset[col]) * factor);
  const prepared = new Float64Array(rows * width);
  for (let row = 0, at = 0; row < rows; row++) {
    let col = 0;
    for (; col < ranges.length; col++) prepared[at++] = values[row * features + col] / ranges[col];
    for (const { count, blanks } of categories) {
      let code = count - 1;
      while (code >= 0 && values[row * features + col + code] !== ones[col + code]) code--;
      prepared[at++] = blanks.includes(code) ? Number.NaN : code;
      col += count;
    }
  }
  return { rows, features: width, values: prepared };
}
