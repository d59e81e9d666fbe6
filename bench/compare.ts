/** The root mean square deviation of one feature. */
export function spreadOf(values: ArrayLike<number>, features: number): number {
  const rows = values.length / features;
  const means = new Float64Array(features);
  for (let at = 0; at < values.length; at++) means[at % features] += values[at] / rows;
  let squares = 0;
  for (let at = 0; at < values.length; at++) squares += (values[at] - means[at % features]) ** 2;
  return Math.sqrt(squares / values.length);
}

/** The largest difference between two lists of numbers. NaN if they differ in length or hold a NaN. */
export function largestDifference(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let difference = first.length === second.length ? 0 : Number.NaN;
  for (let at = 0; at < first.length; at++) difference = Math.max(difference, Math.abs(first[at] - second[at]));
  return difference;
}
