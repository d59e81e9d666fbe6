// The sweep of the hard rule with plain means. A row belongs to one cluster,
// so its cost does not grow with the clusters once its distances are known. Rows are added to the ledger.

import { settle } from '../ledger';
import { addTo } from '../math';
import { DISTANCE } from '../parts';
import { beginSweep, rowWeightsOf } from '../sweep';
import { clusters, features, LINE, ledger, ledgerBytes, nearestLine, spare, TILE_ROWS, VECTOR } from '../tile';

/** The rows after which the ledger is emptied. It takes its rows one by one, and its sums must not dwarf them. */
function runRows(): i32 {
  // Among many clusters each entry gets few of them, and emptying costs more.
  return (clusters < 64 ? 8 : 32) * TILE_ROWS;
}

/**
 * The sweep of the hard rule, with the arguments of `sweep`. Its hole fills the line of smallest distances, and the
 * spare line with the clusters that have them.
 */
export function sweepHard(first: usize, rows: i32, columns: usize, sums: usize): void {
  beginSweep(sums);
  for (let done = 0, tile = first; done < rows; tile += columns * LINE) {
    call_indirect<void>(DISTANCE, tile);
    enter(tile, rowWeightsOf(tile, columns, done, rows));
    done += TILE_ROWS;
    if (done % runRows() === 0 || done >= rows) settle(sums);
  }
}

/** Adds each row to its winner's entry, four features at a time. Nobody reads the sums past the last feature. */
function enter(tile: usize, rowLine: usize): void {
  const entries = spare;
  const step = i32x4.splat(<i32>ledgerBytes(features));
  const start = i32x4.splat(<i32>ledger);
  for (let at = entries; at < entries + LINE; at += VECTOR)
    v128.store(at, i32x4.add(start, i32x4.mul(step, v128.load(at))));
  const end = tile + features * LINE;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const first = <usize>load<u32>(entries + lane);
    const second = <usize>load<u32>(entries + lane, 4);
    const third = <usize>load<u32>(entries + lane, 8);
    const fourth = <usize>load<u32>(entries + lane, 12);
    const weight = v128.load(rowLine + lane);
    const scatter = f32x4.mul(weight, v128.load(nearestLine + lane));
    const low = v128.shuffle<f32>(weight, scatter, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(weight, scatter, 2, 6, 3, 7);
    addTo(first, low);
    addTo(second, v128.shuffle<f64>(low, low, 1, 1));
    addTo(third, high);
    addTo(fourth, v128.shuffle<f64>(high, high, 1, 1));
    for (let at = VECTOR, column = tile + lane; column < end; at += VECTOR, column += 4 * LINE) {
      const a = f32x4.mul(weight, v128.load(column));
      const b = f32x4.mul(weight, v128.load(column, LINE));
      const c = f32x4.mul(weight, v128.load(column, 2 * LINE));
      const d = f32x4.mul(weight, v128.load(column, 3 * LINE));
      const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      addTo(first + at, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
      addTo(second + at, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
      const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      addTo(third + at, v128.shuffle<f64>(highAb, highCd, 0, 2));
      addTo(fourth + at, v128.shuffle<f64>(highAb, highCd, 1, 3));
    }
  }
}
