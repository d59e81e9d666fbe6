// The passes over the lines of the tables, from the feature `first` up to `end`. Each writes a sum for each cluster
// to `out`, in f64.
import { addWide, log2, splat } from '../math';
import { VECTOR } from '../tile';
import { Tables } from './layout';

/** Adds the squares of four f32 to four f64. */
function addSquares(address: usize, values: v128): void {
  const low = f64x2.promote_low_f32x4(values);
  const high = f64x2.promote_low_f32x4(v128.shuffle<f64>(values, values, 1, 1));
  v128.store(address, f64x2.add(v128.load(address), f64x2.mul(low, low)));
  v128.store(address, f64x2.add(v128.load(address, VECTOR), f64x2.mul(high, high)), VECTOR);
}

/** The squares of the table at some address. */
export function sumSquares(tables: Tables, first: usize, end: usize, out: usize, table: usize): void {
  const bytes = tables.lineBytes;
  for (let line = table + first * bytes; line < table + end * bytes; line += bytes)
    for (let lane: usize = 0; lane < bytes; lane += VECTOR)
      inline.always(addSquares(out + 2 * lane, v128.load(line + lane)));
}

/** Fills the logarithms, and sums c − floor · ln(1 + c / floor). */
export function sumLogs(tables: Tables, first: usize, end: usize, out: usize, floor: f32): void {
  const bytes = tables.lineBytes;
  for (let line = first * bytes; line < end * bytes; line += bytes) {
    for (let lane: usize = 0; lane < bytes; lane += VECTOR) {
      const center = v128.load(tables.centers + line + lane);
      const ratio = f32x4.add(splat(1), f32x4.div(center, splat(floor)));
      const logarithm = f32x4.mul(inline.always(log2(ratio)), splat(Mathf.LN2));
      v128.store(tables.logs + line + lane, logarithm);
      addWide(out + 2 * lane, f32x4.sub(center, f32x4.mul(splat(floor), logarithm)));
    }
  }
}

/**
 * A center's value below this is 0, which keeps products away from the subnormal numbers, on which processors crawl.
 */
const LEAST_VALUE: f32 = 1e-30;

/** Moves the centers, and sums the squares of their moves. */
export function moveLines(tables: Tables, first: usize, end: usize, out: usize): void {
  const bytes = tables.lineBytes;
  const centers = tables.centers;
  const moments = tables.moments;
  const factors = tables.factors;
  for (let line = first * bytes; line < end * bytes; line += bytes) {
    for (let lane: usize = 0; lane < bytes; lane += VECTOR) {
      const factor = v128.load(factors + lane);
      const before = v128.load(centers + line + lane);
      const mean = f32x4.mul(factor, v128.load(moments + line + lane));
      const flushed = v128.and(mean, f32x4.gt(f32x4.abs(mean), splat(LEAST_VALUE)));
      const after = v128.bitselect(flushed, before, f32x4.gt(factor, splat(0)));
      v128.store(centers + line + lane, after);
      inline.always(addSquares(out + 2 * lane, f32x4.sub(after, before)));
    }
  }
}

export function clearLines(tables: Tables, first: usize, end: usize): void {
  memory.fill(tables.moments + first * tables.lineBytes, 0, (end - first) * tables.lineBytes);
}
