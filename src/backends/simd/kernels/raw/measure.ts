import { LARGEST, loadPair, RUN_ROWS, TABLES, tableBytes } from './rows';

function isValid<T>(address: usize): bool {
  return abs<f64>(<f64>load<T>(address)) <= LARGEST;
}

/** Whether all values from `start` to `end` are numbers within range. */
function areValid<T>(start: usize, end: usize): bool {
  let valid = i32x4.splat(-1);
  let at = start;
  for (; at + 16 <= end; at += 16) {
    const values = v128.load(at);
    if (sizeof<T>() === 4) valid = v128.and(valid, f32x4.le(f32x4.abs(values), f32x4.splat(f32.MAX_VALUE)));
    else valid = v128.and(valid, f64x2.le(f64x2.abs(values), f64x2.splat(LARGEST)));
  }
  for (; at < end; at += sizeof<T>()) if (!isValid<T>(at)) return false;
  return i32x4.all_true(valid);
}

/** Adds a run of rows to the tables. A row of weight 0 takes no part. */
function addRun<T>(first: usize, count: usize, features: usize, weights: usize, tables: usize): void {
  const stride = features * sizeof<T>();
  const bytes = tableBytes(features);
  const end = weights + 8 * count;
  for (let pair: usize = 0; pair < bytes; pair += 16) {
    const out = tables + pair;
    const pivot = v128.load(out);
    let low = v128.load(out + bytes);
    let high = v128.load(out + 2 * bytes);
    let sum = v128.load(out + 3 * bytes);
    let squares = v128.load(out + 4 * bytes);
    for (let at = first + (pair / 8) * sizeof<T>(), weight = weights; weight < end; at += stride, weight += 8) {
      if (load<u64>(weight) === 0) continue;
      const values = inline.always(loadPair<T>(at));
      const differences = f64x2.sub(values, pivot);
      const weighted = f64x2.mul(differences, v128.load64_splat(weight));
      low = f64x2.pmin(low, values);
      high = f64x2.pmax(high, values);
      sum = f64x2.add(sum, weighted);
      squares = f64x2.add(squares, f64x2.mul(weighted, differences));
    }
    v128.store(out + bytes, low);
    v128.store(out + 2 * bytes, high);
    v128.store(out + 3 * bytes, sum);
    v128.store(out + 4 * bytes, squares);
  }
}

/**
 * Checks and measures a block of rows. A row with a missing or too large value gets the weight 0, and is listed.
 *
 * `out` gets, as f64: the total weight, the number of rows with weight, the number of listed rows, and one to spare.
 * Five tables follow: a pivot, which is the first row with weight; the least and the largest values;
 * Σ w g and Σ w g², where g is a row's difference from the pivot. A sixth table is that of `measureIncomplete`.
 * The list comes last, as u32.
 */
function measure<T>(first: usize, rows: usize, features: usize, weights: usize, weighted: bool, out: usize): void {
  const stride = features * sizeof<T>();
  const bytes = tableBytes(features);
  const tables = out + 32;
  let total: f64 = 0;
  let counted: usize = 0;
  let listed: usize = 0;
  memory.fill(tables, 0, 5 * bytes);
  for (let start: usize = 0; start < rows; start += RUN_ROWS) {
    const end = min(rows, start + RUN_ROWS);
    const allValid = areValid<T>(first + start * stride, first + end * stride);
    for (let row = start; row < end; row++) {
      const at = first + row * stride;
      let weight: f64 = weighted ? load<f64>(weights + 8 * row) + 0 : 1;
      if (!allValid && !areValid<T>(at, at + stride)) {
        store<u32>(tables + TABLES * bytes + 4 * listed++, <u32>row);
        weight = 0;
      }
      store<f64>(weights + 8 * row, weight);
      if (weight === 0) continue;
      total += weight;
      if (counted++ > 0) continue;
      for (let pair: usize = 0; pair < bytes; pair += 16) {
        const values = loadPair<T>(at + (pair / 8) * sizeof<T>());
        for (let table: usize = 0; table < 3; table++) v128.store(tables + table * bytes + pair, values);
      }
    }
    addRun<T>(first + start * stride, end - start, features, weights + 8 * start, tables);
  }
  store<f64>(out, total);
  store<f64>(out, <f64>counted, 8);
  store<f64>(out, <f64>listed, 16);
}

export function measureF32(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
): void {
  measure<f32>(first, rows, features, weights, weighted, out);
}

export function measureF64(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
): void {
  measure<f64>(first, rows, features, weights, weighted, out);
}
