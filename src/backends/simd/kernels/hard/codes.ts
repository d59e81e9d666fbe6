// The nearest cluster of wide rows. Rows and centers are scaled and rounded to 16-bit codes,
// of which an instruction multiplies eight, where it would four f32.
// The error of that has a bound, so the codes only rule clusters out, and the differences decide the rest.
import { mulAdd, splat } from '../math';
import {
  clusters,
  distances,
  features,
  fieldsOf,
  LINE,
  nearestLine,
  quads,
  spare,
  strip,
  VECTOR,
  weights,
} from '../tile';
import {
  centerTables,
  findLengths,
  fromDifferences,
  fromOwnCenters,
  givenUp,
  lengthLine,
  multiply,
  noteRetaken,
  STRIP,
} from '../wide';
import { nearestByDifferences } from './distances';

/** One of the constants in the table of quantised centers. */
function given(k: usize): v128 {
  return v128.load32_splat(centerTables() + quads * VECTOR + 4 * k);
}
const LONGEST: usize = 0;
const CODE_LENGTH: usize = 1;
const SHORTEST: usize = 2;

export function pairs(): usize {
  return (features + 1) / 2;
}

export function centerCodes(quad: usize): usize {
  return centerTables() + (quads + 1 + quad * pairs()) * VECTOR;
}

/**
 * The address of two lines: what turns a row's product of codes into −2 x · v, and by how much two of its scores may
 * be out of order.
 */
export function factorLine(): usize {
  return weights;
}

export function marginLine(): usize {
  return weights + LINE;
}

/** Finds each row's nearest center as `nearestByDifferences` does, after ruling most out by their 16-bit codes. */
export function nearestByCodes(tile: usize): void {
  if (givenUp) {
    nearestByDifferences(tile);
    return;
  }
  findLengths(tile);
  for (let lane: usize = 0; lane < LINE; lane += STRIP) {
    encode(tile, lane, strip, STRIP);
    encode(tile, lane + VECTOR, strip + VECTOR, STRIP);
    multiply<i16>(strip, pairs(), centerCodes(0), pairs() * VECTOR, distances + lane);
  }
  for (let cluster: usize = 0; cluster < clusters; cluster++) score(cluster);
  let retaken: usize = 0;
  for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) retaken += choose(tile, lane);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR)
    v128.store(nearestLine + lane, fromOwnCenters(tile, lane, centerCodes(quads)));
  noteRetaken(retaken);
}

/**
 * Rounding moves a vector of codes by at most √features / 2.
 * That makes a score wrong by at most 2 √features ‖x‖ L / CODE_LENGTH, where L is the longest center's length.
 * The margin is twice that, with room for the rounding of f32.
 */
export function encode(tile: usize, lane: usize, codes: usize, step: usize): void {
  const longest = given(LONGEST);
  const length = f32x4.pmax(f32x4.sqrt(v128.load(lengthLine() + lane)), given(SHORTEST));
  const quantum = f32x4.div(length, given(CODE_LENGTH));
  const unit = f32x4.mul(quantum, longest);
  v128.store(factorLine() + lane, f32x4.div(f32x4.mul(unit, splat(-2)), given(CODE_LENGTH)));
  const rounding = f32x4.mul(f32x4.mul(longest, longest), splat(1e-6));
  v128.store(marginLine() + lane, mulAdd(unit, splat(4.1 * Mathf.sqrt(<f32>features)), rounding));

  const scale = f32x4.div(splat(1), quantum);
  // Adding 1.5 · 2²³ rounds to a whole number, and leaves it in the low bits.
  const shifter = splat(12582912);
  const end = tile + features * LINE;
  let column = tile + lane;
  let out = codes;
  do {
    // After an odd number of features comes a line of something else, which the centers have a 0 for.
    const low = mulAdd(v128.load(column), scale, shifter);
    const high = i32x4.shl(mulAdd(v128.load(column, LINE), scale, shifter), 16);
    v128.store(out, v128.shuffle<i16>(low, high, 0, 9, 2, 11, 4, 13, 6, 15));
    column += 2 * LINE;
    out += step;
  } while (column < end);
}

/** Turns a cluster's line of products into about ‖v‖² − 2 x · v, which is in the order of the distances. */
function score(cluster: usize): void {
  const line = distances + cluster * LINE;
  const length = v128.load32_splat(centerTables() + 4 * cluster);
  const factors = factorLine();
  for (let lane: usize = 0; lane < LINE; lane += VECTOR)
    v128.store(line + lane, mulAdd(f32x4.convert_i32x4_s(v128.load(line + lane)), v128.load(factors + lane), length));
}

/** Finds the winners of two vectors of rows. Gives the number of vectors that it took from their differences. */
export function choose(tile: usize, lane: usize): usize {
  const end = distances + clusters * LINE;
  const one = i32x4.splat(1);
  let cluster = i32x4.splat(0);
  let winnerA = cluster;
  let winnerB = cluster;
  let bestA = splat(f32.MAX_VALUE);
  let bestB = bestA;
  let secondA = bestA;
  let secondB = bestA;
  let at = distances + lane;
  do {
    const a = v128.load(at);
    const b = v128.load(at, VECTOR);
    winnerA = i32x4.max_u(winnerA, v128.and(cluster, f32x4.lt(a, bestA)));
    winnerB = i32x4.max_u(winnerB, v128.and(cluster, f32x4.lt(b, bestB)));
    secondA = f32x4.pmin(secondA, f32x4.pmax(bestA, a));
    secondB = f32x4.pmin(secondB, f32x4.pmax(bestB, b));
    bestA = f32x4.pmin(bestA, a);
    bestB = f32x4.pmin(bestB, b);
    cluster = i32x4.add(cluster, one);
    at += LINE;
  } while (at < end);
  v128.store(spare + lane, winnerA);
  v128.store(spare + lane, winnerB, VECTOR);
  const reachA = f32x4.add(bestA, v128.load(marginLine() + lane));
  const reachB = f32x4.add(bestB, v128.load(marginLine() + lane, VECTOR));
  const doubtA = v128.any_true(f32x4.le(secondA, reachA));
  const doubtB = v128.any_true(f32x4.le(secondB, reachB));
  return (doubtA ? decide(tile, lane, reachA) : 0) + (doubtB ? decide(tile, lane + VECTOR, reachB) : 0);
}

/**
 * Finds the nearest by the differences, among the clusters whose scores are within some row's reach.
 * Gives the number of those.
 */
function decide(tile: usize, lane: usize, reach: v128): usize {
  let nearest = splat(f32.MAX_VALUE);
  let winner = i32x4.splat(0);
  let rivals: usize = 0;
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    if (!v128.any_true(f32x4.le(v128.load(distances + cluster * LINE + lane), reach))) continue;
    const distance = fromDifferences(tile + lane, fieldsOf(cluster));
    winner = v128.bitselect(i32x4.splat(<i32>cluster), winner, f32x4.lt(distance, nearest));
    nearest = f32x4.pmin(nearest, distance);
    rivals++;
  }
  v128.store(spare + lane, winner);
  return rivals;
}
