// What is done to a block of rows, in place, before a pass reads it. `RowSteps` of data/scanner.ts says what.

/** Turns the values from `low` to `high` into NaN. */
function blank<T>(first: usize, count: usize, low: T, high: T): void {
  const end = first + count * sizeof<T>();
  let at = first;
  for (; at + 16 <= end; at += 16) {
    const values = v128.load(at);
    // A lane with all bits set is a NaN.
    v128.store(
      at,
      v128.or(values, v128.and(v128.ge<T>(values, v128.splat<T>(low)), v128.le<T>(values, v128.splat<T>(high)))),
    );
  }
  for (; at < end; at += sizeof<T>()) if (load<T>(at) >= low && load<T>(at) <= high) store<T>(at, <T>Number.NaN);
}

function laneTotal<T>(values: v128): T {
  const pairs = v128.add<T>(values, v128.shuffle<f64>(values, values, 1, 0));
  const all = sizeof<T>() === 4 ? v128.add<T>(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)) : pairs;
  return v128.extract_lane<T>(all, 0);
}

/** Σ (x − origin) over a row. */
function sumOfDifferences<T>(first: usize, end: usize, origin: T): f64 {
  let sum = v128.splat<T>(0);
  let at = first;
  for (; at + 16 <= end; at += 16) sum = v128.add<T>(sum, v128.sub<T>(v128.load(at), v128.splat<T>(origin)));
  let total = <f64>laneTotal<T>(sum);
  for (; at < end; at += sizeof<T>()) total += <f64>load<T>(at) - <f64>origin;
  return total;
}

/** Σ (x − origin)² over a row. Two sums take turns, so that no addition waits for the one before. */
function sumOfSquares<T>(first: usize, end: usize, origin: T): f64 {
  const origins = v128.splat<T>(origin);
  let even = v128.splat<T>(0);
  let odd = even;
  let at = first;
  for (; at + 32 <= end; at += 32) {
    const a = v128.sub<T>(v128.load(at), origins);
    const b = v128.sub<T>(v128.load(at, 16), origins);
    even = v128.add<T>(even, v128.mul<T>(a, a));
    odd = v128.add<T>(odd, v128.mul<T>(b, b));
  }
  let total = <f64>laneTotal<T>(v128.add<T>(even, odd));
  for (; at < end; at += sizeof<T>()) {
    const difference = <f64>load<T>(at) - <f64>origin;
    total += difference * difference;
  }
  return total;
}

/** `normalise` of data/transforms/directions.ts in f64, for missing values and values of any size. */
function normaliseAny<T>(first: usize, end: usize, isCentered: bool): void {
  let present: f64 = 0;
  let largest: f64 = 0;
  let pivot: f64 = 0;
  for (let at = first; at < end; at += sizeof<T>()) {
    const value = <f64>load<T>(at);
    if (Number.isNaN(value)) continue;
    present++;
    largest = max(largest, abs(value));
    if (isCentered) pivot = value;
  }
  if (largest > f64.MAX_VALUE) return;
  let total: f64 = 0;
  let squares: f64 = 0;
  for (let at = first; at < end; at += sizeof<T>()) {
    const difference = (<f64>load<T>(at) - pivot) / largest;
    if (Number.isNaN(difference)) continue;
    total += difference;
    squares += difference * difference;
  }
  const mean = isCentered ? total / present : 0;
  const factor = sqrt(present / <f64>((end - first) / sizeof<T>()) / (squares - mean * total));
  for (let at = first; at < end; at += sizeof<T>())
    store<T>(at, <T>(((<f64>load<T>(at) - pivot) / largest - mean) * factor));
}

/** Scales each row to length 1. With `isCentered`, its mean is taken away first. */
function normalise<T>(first: usize, rows: usize, features: usize, isCentered: bool): void {
  const stride = features * sizeof<T>();
  for (let start = first; start < first + rows * stride; start += stride) {
    const end = start + stride;
    const pivot = load<T>(start);
    const mean: f64 = isCentered ? <f64>pivot + sumOfDifferences<T>(start, end, pivot) / <f64>features : 0;
    const squares = sumOfSquares<T>(start, end, <T>mean);
    // The quick way is for whole rows of a plain size, whose mean does not swallow their digits.
    if (!(squares > 1e-30 && squares < 1e30 && mean * mean * <f64>features < 1e3 * squares)) {
      normaliseAny<T>(start, end, isCentered);
      continue;
    }
    const factor = <T>(1 / sqrt(squares));
    const means = v128.splat<T>(<T>mean);
    const factors = v128.splat<T>(factor);
    let at = start;
    for (; at + 16 <= end; at += 16) v128.store(at, v128.mul<T>(v128.sub<T>(v128.load(at), means), factors));
    for (; at < end; at += sizeof<T>()) store<T>(at, <T>((<f64>load<T>(at) - mean) * <f64>factor));
  }
}

export function blankF32(first: usize, count: usize, low: f32, high: f32): void {
  blank<f32>(first, count, low, high);
}

export function blankF64(first: usize, count: usize, low: f64, high: f64): void {
  blank<f64>(first, count, low, high);
}

export function normaliseF32(first: usize, rows: usize, features: usize, isCentered: bool): void {
  normalise<f32>(first, rows, features, isCentered);
}

export function normaliseF64(first: usize, rows: usize, features: usize, isCentered: bool): void {
  normalise<f64>(first, rows, features, isCentered);
}
