import { DISTANCE, MEMBERSHIP } from './parts';
import { clusters, distances, LINE, membershipFactors, memberships, TILE_ROWS, typicalities, VECTOR } from './tile';

/**
 * Writes a label for each row of whole tiles. Where their addresses are not 0, it also writes each row's sum of
 * typicalities, and the memberships and the typicalities as rows × clusters.
 */
export function assign(
  first: usize,
  rows: i32,
  columns: usize,
  labels: usize,
  totals: usize,
  shares: usize,
  typical: usize,
): void {
  for (let done = 0, tile = first; done < rows; done += TILE_ROWS, tile += columns * LINE) {
    call_indirect<void>(DISTANCE, tile);
    call_indirect<void>(MEMBERSHIP);
    writeLabels(labels + 4 * done, totals !== 0);
    if (totals) writeTotals(totals + 4 * done);
    if (shares) writeRows(memberships, membershipFactors, shares + 4 * done * clusters);
    if (typical) writeRows(typicalities, 0, typical + 4 * done * clusters);
  }
}

function writeTotals(totals: usize): void {
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let total = f32x4.splat(0);
    for (let at = lane; at < clusters * LINE; at += LINE) total = f32x4.add(total, v128.load(typicalities + at));
    v128.store(totals + lane, total);
  }
}

/** Writes the labels. Between equal memberships the nearer center wins, unless the rule has typicalities. */
function writeLabels(labels: usize, typical: bool): void {
  const byDistance = i32x4.splat(typical ? 0 : -1);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let largest = v128.load(memberships + lane);
    let nearest = v128.load(distances + lane);
    let label = i32x4.splat(0);
    for (let cluster: usize = 1; cluster < clusters; cluster++) {
      const u = v128.load(memberships + cluster * LINE + lane);
      const distance = v128.load(distances + cluster * LINE + lane);
      const isNearer = v128.and(byDistance, v128.and(f32x4.eq(u, largest), f32x4.lt(distance, nearest)));
      const wins = v128.or(f32x4.gt(u, largest), isNearer);
      label = v128.bitselect(i32x4.splat(<i32>cluster), label, wins);
      nearest = v128.bitselect(distance, nearest, wins);
      largest = f32x4.pmax(largest, u);
    }
    v128.store(labels + lane, label);
  }
}

function writeRows(plane: usize, factors: usize, matrix: usize): void {
  let out = matrix;
  for (let row: usize = 0; row < LINE; row += 4) {
    const factor: f32 = factors ? load<f32>(factors + row) : 1;
    for (let at = row; at < clusters * LINE; at += LINE, out += 4) store<f32>(out, factor * load<f32>(plane + at));
  }
}
