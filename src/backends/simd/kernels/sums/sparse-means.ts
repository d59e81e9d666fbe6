// Σ w x among many clusters, where most weights are too small to change a sum.
//
// A weight is left out if it is under NEGLIGIBLE times the cluster's mean weight over the block's rows so far.
// Tile t then leaves out at most NEGLIGIBLE / t of the cluster's mass. A block has at most 128 tiles,
// so all that is left out is under 5.5 · NEGLIGIBLE = 1.1e-5 of the mass. The tallies leave out nothing.
import { addTo, mulAdd, splat, storeTransposed } from '../math';
import {
  clusters,
  features,
  LINE,
  ledger,
  ledgerBytes,
  memberships,
  momentsOf,
  spare,
  strip,
  TILE_ROWS,
  tallies,
  VECTOR,
  weights,
} from '../tile';

const NEGLIGIBLE: f32 = 1.0 / 524288;

/** The features that are summed at once, in eight registers, and their bytes in a row. */
const CHUNK: usize = 32;
const CHUNK_BYTES: usize = 4 * CHUNK;

/** The tiles of this block that have been added to the ledger. */
export let tilesInLedger: i32 = 0;

export function forgetTiles(): void {
  tilesInLedger = 0;
}

export function sparseMeans(tile: usize, sums: usize): void {
  const share = NEGLIGIBLE / <f32>(++tilesInLedger * TILE_ROWS);
  for (let cluster: usize = 0; cluster < clusters; cluster++)
    listRows(cluster, splat(share * load<f32>(momentsOf(sums, cluster) - tallies * VECTOR)));
  const entryBytes = ledgerBytes(features);
  for (let first: usize = 0; first < features; first += CHUNK) {
    turnRows(tile + first * LINE);
    for (let cluster: usize = 0; cluster < clusters; cluster++)
      addRows(cluster, ledger + cluster * entryBytes + VECTOR + 4 * first);
  }
}

/** Packs a cluster's weights above `least` into their line, and their rows' addresses into its memberships' line. */
function listRows(cluster: usize, least: v128): void {
  const line = weights + cluster * LINE;
  let end: usize = 0;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    for (let kept = i32x4.bitmask(f32x4.gt(v128.load(line + lane), least)); kept !== 0; kept &= kept - 1, end += 4) {
      const row = lane + 4 * <usize>ctz(kept);
      store<f32>(line + end, load<f32>(line + row));
      store<u32>(memberships + cluster * LINE + end, <u32>(strip + row * CHUNK));
    }
  }
  store<u32>(spare + 4 * cluster, <u32>end);
}

/** Lays a chunk of the tile's features out row by row. Nobody reads the sums past the last feature. */
function turnRows(columns: usize): void {
  for (let feature: usize = 0; feature < CHUNK; feature += 4) {
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const at = columns + feature * LINE + lane;
      storeTransposed(
        strip + lane * CHUNK + 4 * feature,
        CHUNK_BYTES,
        v128.load(at),
        v128.load(at, LINE),
        v128.load(at, 2 * LINE),
        v128.load(at, 3 * LINE),
      );
    }
  }
}

/** Adds a chunk of a cluster's listed rows to its entry. They are summed first, so the entry does not dwarf them. */
function addRows(cluster: usize, out: usize): void {
  const end = <usize>load<u32>(spare + 4 * cluster);
  if (end === 0) return;
  const line = weights + cluster * LINE;
  const rows = memberships + cluster * LINE;
  let s0 = splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (let at: usize = 0; at < end; at += 4) {
    const weight = v128.load32_splat(line + at);
    const row = <usize>load<u32>(rows + at);
    s0 = mulAdd(weight, v128.load(row), s0);
    s1 = mulAdd(weight, v128.load(row, VECTOR), s1);
    s2 = mulAdd(weight, v128.load(row, 2 * VECTOR), s2);
    s3 = mulAdd(weight, v128.load(row, 3 * VECTOR), s3);
    s4 = mulAdd(weight, v128.load(row, 4 * VECTOR), s4);
    s5 = mulAdd(weight, v128.load(row, 5 * VECTOR), s5);
    s6 = mulAdd(weight, v128.load(row, 6 * VECTOR), s6);
    s7 = mulAdd(weight, v128.load(row, 7 * VECTOR), s7);
  }
  addTo(out, s0);
  addTo(out + VECTOR, s1);
  addTo(out + 2 * VECTOR, s2);
  addTo(out + 3 * VECTOR, s3);
  addTo(out + 4 * VECTOR, s4);
  addTo(out + 5 * VECTOR, s5);
  addTo(out + 6 * VECTOR, s6);
  addTo(out + 7 * VECTOR, s7);
}
