/**
 * A column's distribution with its modes merged into one, and its skew and tails kept. It is Grenander's estimate: the
 * steps between the sorted values are averaged until they only shrink toward the mode, and only grow beyond it.
 */

/** The places that are tried for the mode. */
const MODES = 12;
/** A column is discrete if it has at most this share of different values. */
const DISCRETE = 0.25;
/** A step between two discrete values is a gap if it is so many times as long as both steps beside it. */
const GAP = 3;

/** Averages neighbouring steps until none is shorter than the one before it. */
function poolRising(steps: Float64Array): void {
  const totals = new Float64Array(steps.length);
  const counts = new Int32Array(steps.length);
  let last = -1;
  for (let at = 0; at < steps.length; at++) {
    last++;
    totals[last] = steps[at];
    counts[last] = 1;
    for (; last > 0 && totals[last] * counts[last - 1] < totals[last - 1] * counts[last]; last--) {
      totals[last - 1] += totals[last];
      counts[last - 1] += counts[last];
    }
  }
  for (let pool = 0, at = 0; pool <= last; at += counts[pool++])
    steps.fill(totals[pool] / counts[pool], at, at + counts[pool]);
}

/** The unimodal values that lie nearest to some sorted ones. */
function nearestUnimodal(sorted: Float64Array): Float64Array {
  let best = { values: sorted, error: Number.POSITIVE_INFINITY };
  const steps = new Float64Array(sorted.length - 1);
  for (let place = 0; place <= MODES; place++) {
    const mode = Math.round((place * steps.length) / MODES);
    for (let at = 0; at < steps.length; at++) steps[at] = sorted[at + 1] - sorted[at];
    const before = steps.subarray(0, mode).reverse();
    poolRising(before);
    before.reverse();
    poolRising(steps.subarray(mode));
    const values = sorted.slice();
    let error = 0;
    for (let at = 1; at < values.length; at++) {
      values[at] = values[at - 1] + steps[at - 1];
      error += Math.abs(values[at] - sorted[at]);
    }
    if (error < best.error) best = { values, error };
  }
  return best.values;
}

/** A value of a discrete column, and the stretch that it stands for. */
interface Level {
  value: number;
  from: number;
  to: number;
}

function levelsOf(distinct: readonly number[]): Level[] {
  const steps = distinct.slice(1).map((value, at) => value - distinct[at]);
  const usual = steps.map((step, at) => {
    const beside = Math.max(steps[at - 1] ?? 0, steps[at + 1] ?? 0) || step;
    return step > GAP * beside ? beside : step;
  });
  return distinct.map((value, at) => ({
    value,
    from: value - (usual[at - 1] ?? usual[at] ?? 0) / 2,
    to: value + (usual[at] ?? usual[at - 1] ?? 0) / 2,
  }));
}

export interface Unimodal {
  /** The column's new values, in rising order. */
  values: Float64Array;
  isDiscrete: boolean;
}

/** A discrete column is spread over the stretches of its values first, and is put back on those values afterwards. */
export function unimodal(sorted: Float64Array): Unimodal {
  const distinct: number[] = [];
  for (const value of sorted) if (value !== distinct.at(-1)) distinct.push(value);
  if (distinct.length < 2) return { values: sorted, isDiscrete: false };
  if (distinct.length > DISCRETE * sorted.length) return { values: nearestUnimodal(sorted), isDiscrete: false };
  const levels = levelsOf(distinct);
  const spread = new Float64Array(sorted.length);
  let first = 0;
  for (const { value, from, to } of levels) {
    let end = first;
    while (sorted[end] === value) end++;
    for (let at = first; at < end; at++) spread[at] = from + ((to - from) * (at - first + 0.5)) / (end - first);
    first = end;
  }
  let level = 0;
  const values = nearestUnimodal(spread).map((value) => {
    while (level < levels.length - 1 && value > levels[level].to) level++;
    return value >= levels[level].from ? levels[level].value : value;
  });
  return { values, isDiscrete: true };
}
