import { settle } from './ledger';
import { addTo, addWide, laneSums, mulAdd, splat } from './math';
import { DISTANCE, MEMBERSHIP, SUMS } from './parts';
import { forgetTiles, tilesInLedger } from './sums/sparse-means';
import {
  costs,
  distances,
  features,
  LINE,
  moments,
  planeBytes,
  quads,
  rowWeights,
  TILE_ROWS,
  tallies,
  VECTOR,
  weightFactors,
  weights,
} from './tile';
import { beginBlock } from './wide';

/** Writes the sums of the `rows` rows whose tiles begin at `first`. */
export function sweep(first: usize, rows: i32, columns: usize, sums: usize): void {
  beginSweep(sums);
  for (let done = 0, tile = first; done < rows; done += TILE_ROWS, tile += columns * LINE) {
    call_indirect<void>(DISTANCE, tile);
    call_indirect<void>(MEMBERSHIP);
    const rowLine = rowWeightsOf(tile, columns, done, rows);
    tally(rowLine, sums);
    for (let k: usize = 2; k < tallies; k++) tallyTerms(costs + (k - 2) * planeBytes, rowLine, sums + k * VECTOR);
    call_indirect<void>(SUMS, tile, sums);
  }
  if (tilesInLedger > 0) settle(sums);
}

export function beginSweep(sums: usize): void {
  memory.fill(sums, 0, quads * (tallies + moments) * VECTOR);
  beginBlock();
  forgetTiles();
}

/** The line of a tile's row weights, after `done` of `rows`. Without weights, a row has 1 and padding has 0. */
export function rowWeightsOf(tile: usize, columns: usize, done: i32, rows: i32): usize {
  if (columns > features) return tile + features * LINE;
  if (done === 0 || rows - done < TILE_ROWS) {
    for (let row = 0; row < TILE_ROWS; row++) store<f32>(rowWeights + 4 * row, done + row < rows ? 1 : 0);
  }
  return rowWeights;
}

/** Adds the sums of a block to the f64 totals. */
export function addSlot(sums: usize, bytes: usize, totals: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) addWide(totals + 2 * at, v128.load(sums + at));
}

function weigh(address: usize, rowWeight: v128): v128 {
  const weight = f32x4.mul(v128.load(address), rowWeight);
  v128.store(address, weight);
  return weight;
}

/** Applies the row weights, and adds up each cluster's mass and scatter. */
function tally(rowLine: usize, sums: usize): void {
  const factors = weightFactors;
  for (let quad: usize = 0; quad < quads; quad++) {
    const weight = weights + 4 * quad * LINE;
    const distance = distances + 4 * quad * LINE;
    let mass0 = splat(0);
    let mass1 = mass0;
    let mass2 = mass0;
    let mass3 = mass0;
    let scatter0 = mass0;
    let scatter1 = mass0;
    let scatter2 = mass0;
    let scatter3 = mass0;
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const rowWeight = f32x4.mul(v128.load(rowLine + lane), v128.load(factors + lane));
      let w = weigh(weight + lane, rowWeight);
      mass0 = f32x4.add(mass0, w);
      scatter0 = mulAdd(w, v128.load(distance + lane), scatter0);
      w = weigh(weight + lane + LINE, rowWeight);
      mass1 = f32x4.add(mass1, w);
      scatter1 = mulAdd(w, v128.load(distance + lane, LINE), scatter1);
      w = weigh(weight + lane + 2 * LINE, rowWeight);
      mass2 = f32x4.add(mass2, w);
      scatter2 = mulAdd(w, v128.load(distance + lane, 2 * LINE), scatter2);
      w = weigh(weight + lane + 3 * LINE, rowWeight);
      mass3 = f32x4.add(mass3, w);
      scatter3 = mulAdd(w, v128.load(distance + lane, 3 * LINE), scatter3);
    }
    const out = sums + quad * (tallies + moments) * VECTOR;
    addTo(out, laneSums(mass0, mass1, mass2, mass3));
    addTo(out + VECTOR, laneSums(scatter0, scatter1, scatter2, scatter3));
  }
}

/** Adds up one of the rule's own planes, times the row weights. */
function tallyTerms(plane: usize, rowLine: usize, sums: usize): void {
  for (let quad: usize = 0; quad < quads; quad++) {
    const lines = plane + 4 * quad * LINE;
    let sum0 = splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const rowWeight = v128.load(rowLine + lane);
      sum0 = mulAdd(rowWeight, v128.load(lines + lane), sum0);
      sum1 = mulAdd(rowWeight, v128.load(lines + lane, LINE), sum1);
      sum2 = mulAdd(rowWeight, v128.load(lines + lane, 2 * LINE), sum2);
      sum3 = mulAdd(rowWeight, v128.load(lines + lane, 3 * LINE), sum3);
    }
    addTo(sums + quad * (tallies + moments) * VECTOR, laneSums(sum0, sum1, sum2, sum3));
  }
}
