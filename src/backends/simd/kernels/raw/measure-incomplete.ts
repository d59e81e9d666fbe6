import { LARGEST, loadPair, RUN_ROWS, TABLES, tableBytes } from './rows';

/** The number of a row's missing values, or all of them if one is too large. */
function countMissing<T>(first: usize, features: usize): usize {
  let missing: usize = 0;
  for (let j: usize = 0; j < features; j++) {
    const value = <f64>load<T>(first + j * sizeof<T>());
    if (abs(value) > LARGEST) return features;
    missing += <usize>Number.isNaN(value);
  }
  return missing;
}

/** Adds the values that a run of rows has to the tables. A feature's pivot is NaN until its first value. */
function addPresent<T>(first: usize, count: usize, features: usize, weights: usize, tables: usize): void {
  const bytes = tableBytes(features);
  for (let out = tables; out < tables + bytes; out += 16) {
    let pivot = v128.load(out);
    let low = v128.load(out + bytes);
    let high = v128.load(out + 2 * bytes);
    let sum = v128.load(out + 3 * bytes);
    let squares = v128.load(out + 4 * bytes);
    let total = v128.load(out + 5 * bytes);
    for (let row: usize = 0; row < count; row++) {
      if (load<u64>(weights + 8 * row) === 0) continue;
      const values = inline.always(loadPair<T>(first + (row * features + (out - tables) / 8) * sizeof<T>()));
      const has = f64x2.eq(values, values);
      const weight = v128.and(has, v128.load64_splat(weights + 8 * row));
      pivot = v128.bitselect(pivot, values, f64x2.eq(pivot, pivot));
      const differences = v128.and(has, f64x2.sub(values, pivot));
      low = f64x2.pmin(low, values);
      high = f64x2.pmax(high, values);
      sum = f64x2.add(sum, f64x2.mul(weight, differences));
      squares = f64x2.add(squares, f64x2.mul(f64x2.mul(weight, differences), differences));
      total = f64x2.add(total, weight);
    }
    v128.store(out, pivot);
    v128.store(out + bytes, low);
    v128.store(out + 2 * bytes, high);
    v128.store(out + 3 * bytes, sum);
    v128.store(out + 4 * bytes, squares);
    v128.store(out + 5 * bytes, total);
  }
}

/**
 * `measure` for rows that are kept although they lack values. Only a row with no value,
 * or with one that is too large, is listed. The fourth number of `out` is 1 if a kept row lacks a value,
 * and the sixth table has the weight of the rows that have each feature.
 */
function measureIncomplete<T>(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
): void {
  const stride = features * sizeof<T>();
  const bytes = tableBytes(features);
  const tables = out + 32;
  memory.fill(out, 0, 32 + TABLES * bytes);
  for (let at = tables; at < tables + bytes; at += 8) {
    store<f64>(at, Number.NaN);
    store<f64>(at + bytes, Number.POSITIVE_INFINITY);
    store<f64>(at + 2 * bytes, Number.NEGATIVE_INFINITY);
  }
  let listed: usize = 0;
  for (let row: usize = 0; row < rows; row++) {
    const missing = countMissing<T>(first + row * stride, features);
    const weight: f64 = missing === features ? 0 : weighted ? load<f64>(weights + 8 * row) + 0 : 1;
    if (missing === features) store<u32>(tables + TABLES * bytes + 4 * listed++, <u32>row);
    else if (missing > 0) store<f64>(out, 1, 24);
    store<f64>(weights + 8 * row, weight);
    store<f64>(out, load<f64>(out) + weight);
    if (weight > 0) store<f64>(out, load<f64>(out, 8) + 1, 8);
  }
  store<f64>(out, <f64>listed, 16);
  for (let row: usize = 0; row < rows; row += RUN_ROWS)
    addPresent<T>(first + row * stride, min(RUN_ROWS, rows - row), features, weights + 8 * row, tables);
}

export function measureIncompleteF32(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
): void {
  measureIncomplete<f32>(first, rows, features, weights, weighted, out);
}

export function measureIncompleteF64(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
): void {
  measureIncomplete<f64>(first, rows, features, weights, weighted, out);
}
