/** Quantiles by selection, in linear time. They reorder their arrays. */

import { sum } from './arrays.js';

/** The least value up to which the weights add up to more than `rank`. Without weights, each value has 1. */
function valueAt(values: Float64Array, weights: Float64Array | null, rank: number): number {
  const swap = (first: number, second: number): void => {
    const value = values[first];
    values[first] = values[second];
    values[second] = value;
    if (!weights) return;
    const weight = weights[first];
    weights[first] = weights[second];
    weights[second] = weight;
  };
  const weightOf = (from: number, to: number): number => (weights ? sum(weights.subarray(from, to)) : to - from);
  let from = 0;
  let to = values.length;
  let left = rank;
  for (let turn = 1; ; turn++) {
    // The golden ratio's multiples follow no order that data has.
    const pivot = values[from + Math.floor(((turn * 0.618034) % 1) * (to - from))];
    let below = from;
    let above = to;
    for (let at = from; at < above; ) {
      if (values[at] < pivot) swap(at++, below++);
      else if (values[at] > pivot) {
        above--;
        swap(at, above);
      } else at++;
    }
    const lower = weightOf(from, below);
    const upTo = lower + weightOf(below, above);
    if (left < lower) to = below;
    else if (left < upTo || above === to) return pivot;
    else {
      left -= upTo;
      from = above;
    }
  }
}

/** The share of the total weight that stands for one row, where weights are no counts. */
const GRAIN = 1e-9;

/**
 * The quantile of values that are not NaN, interpolated as NumPy and R do, or NaN if there are none.
 * A whole weight of 2 equals that value twice.
 */
export function quantile(values: Float64Array, weights: Float64Array | null, share: number): number {
  if (values.length === 0) return Number.NaN;
  const total = weights ? sum(weights) : values.length;
  const unit = !weights || weights.every(Number.isInteger) ? 1 : GRAIN * total;
  const place = share * (total / unit - 1);
  const before = Math.floor(place);
  const low = valueAt(values, weights, (before + 0.5) * unit);
  return place === before ? low : low + (place - before) * (valueAt(values, weights, (before + 1.5) * unit) - low);
}
