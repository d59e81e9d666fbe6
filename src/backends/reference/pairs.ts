import type { PairBackend, SumMetric, WarpingMetric } from '../../engine/pairs.js';
import type { Points } from '../../math/arrays.js';

function summed({ name, gaps }: SumMetric, x: Float64Array, y: Float64Array): number {
  let total = 0;
  let present = 0;
  let whole = 0;
  for (let j = 0; j < x.length; j++) {
    const weight = gaps?.weights[j] ?? 1;
    const term = name === 'manhattan' ? Math.abs(x[j] - y[j]) : (x[j] - y[j]) ** 2;
    whole += weight;
    if (Number.isNaN(term)) continue;
    total += weight * Math.min(term, gaps?.caps[j] ?? term);
    present += weight;
  }
  const sum = gaps && present === 0 ? gaps.unknown : total * (whole / present);
  return name === 'euclidean' ? Math.sqrt(sum) : sum;
}

function warped({ band }: WarpingMetric, x: Float64Array, y: Float64Array): number {
  const [a] = x;
  const [b] = y;
  // The least sums that end at each step of y, after an empty start.
  let before = new Float64Array(b + 1).fill(Number.POSITIVE_INFINITY, 1);
  for (let i = 1; i <= a; i++) {
    const sums = new Float64Array(b + 1).fill(Number.POSITIVE_INFINITY);
    const last = Math.min(b, i + band + Math.max(0, b - a));
    for (let j = Math.max(1, i - band - Math.max(0, a - b)); j <= last; j++)
      sums[j] = (x[i] - y[j]) ** 2 + Math.min(before[j - 1], before[j], sums[j - 1]);
    before = sums;
  }
  return Math.sqrt(before[b]);
}

export function open(): PairBackend {
  const pointOf = ({ features, values }: Points, row: number): Float64Array =>
    values.subarray(row * features, (row + 1) * features);
  return {
    backend: 'reference',
    epsilon: Number.EPSILON,
    compare: async ({ metric, rows, targets, count }) =>
      new Float64Array(rows.rows * count).map((_, at) => {
        const x = pointOf(rows, Math.floor(at / count));
        const y = pointOf(targets, at % count);
        return metric.name === 'dtw' ? warped(metric, x, y) : summed(metric, x, y);
      }),
    close: async (): Promise<void> => {},
  };
}
