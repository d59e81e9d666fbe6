// The nearest cluster of wide rows among many, by lower bounds as in Yinyang k-means (Ding et al.
// 2015). Each row keeps its last cluster, and for each group of eight centers a bound on its distance
// from the others of that group. A move of the centers lowers the bounds by no more than its length.
// A group whose bound is still past the row's own center is not looked at.
import { mulAdd, splat } from '../math';
import { clusters, distances, features, LINE, memberships, nearestLine, quads, spare, strip, VECTOR } from '../tile';
import { centerTables, findLengths, fromOwnCenters, lengthLine } from '../wide';
import { centerCodes, choose, encode, factorLine, marginLine, pairs } from './codes';

const GROUP: usize = 8;

/** Room for the rounding of f32, as a share of a length or its square. */
const SLACK: f32 = 1e-4;

let firstTile: usize = 0;
let tileBytes: usize = 0;
let firstState: usize = 0;

/** Sets where the tiles and their states begin. A state is a line of clusters, and one of bounds for each group. */
export function setBounds(tiles: usize, bytes: usize, states: usize): void {
  firstTile = tiles;
  tileBytes = bytes;
  firstState = states;
}

function groups(): usize {
  return (clusters + GROUP - 1) / GROUP;
}

/** The address of each group's longest move since the last pass. It follows the centers in their tables. */
function drifts(): usize {
  return centerCodes(quads) + 4 * clusters * features;
}

/** The address of a row's first code. The next ones follow a `VECTOR` apart. */
function codesOf(row: usize): usize {
  return strip + (row / 4) * pairs() * VECTOR + 4 * (row % 4);
}

/** Gives the result of `nearestByCodes` by way of bounds. A bound of 0 is always right, and spares no group. */
export function nearestByBounds(tile: usize): void {
  const labels = firstState + ((tile - firstTile) / tileBytes) * (1 + groups()) * LINE;
  const centers = centerCodes(quads);
  findLengths(tile);
  memory.copy(spare, labels, LINE);
  for (let at = distances, end = distances + 4 * quads * LINE; at < end; at += VECTOR)
    v128.store(at, splat(f32.MAX_VALUE));
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    v128.store(nearestLine + lane, fromOwnCenters(tile, lane, centers));
    encode(tile, lane, codesOf(lane / 4), VECTOR);
    v128.store(
      marginLine() + lane,
      mulAdd(v128.load(lengthLine() + lane), splat(SLACK), v128.load(marginLine() + lane)),
    );
  }
  for (let row: usize = 0; row < LINE; row += 4)
    store<f32>(
      distances + <usize>load<u32>(spare + row) * LINE + row,
      load<f32>(nearestLine + row) - load<f32>(lengthLine() + row),
    );
  for (let group: usize = 0; group < groups(); group++) scoreGroup(group, labels + (1 + group) * LINE);
  for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) choose(tile, lane);
  for (let group: usize = 0; group < groups(); group++) tighten(group, labels + (1 + group) * LINE);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    if (i32x4.all_true(i32x4.eq(v128.load(spare + lane), v128.load(labels + lane)))) continue;
    v128.store(nearestLine + lane, fromOwnCenters(tile, lane, centers));
  }
  memory.copy(labels, spare, LINE);
}

/** Lowers a group's bounds by its drift. Where a bound no longer holds, it scores the centers and forgets it. */
function scoreGroup(group: usize, bounds: usize): void {
  const list = memberships;
  const drift = v128.load32_splat(drifts() + 4 * group);
  let count: usize = 0;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const bound = f32x4.sub(f32x4.mul(v128.load(bounds + lane), splat(1 - 1e-6)), drift);
    const holds = f32x4.gt(bound, f32x4.mul(f32x4.sqrt(v128.load(nearestLine + lane)), splat(1 + SLACK)));
    v128.store(bounds + lane, v128.bitselect(bound, splat(f32.MAX_VALUE), holds));
    for (let open = ~i32x4.bitmask(holds) & 15; open !== 0; open &= open - 1)
      store<u32>(list + 4 * count++, <u32>(lane / 4) + ctz(open));
  }
  if (count === 0) return;
  // The last row fills up the last four.
  for (let at = count; at % 4 !== 0; at++) store<u32>(list + 4 * at, load<u32>(list + 4 * (count - 1)));
  for (let at: usize = 0; at < count; at += 4) scoreRows(group, list + 4 * at);
}

/** Scores a group for four listed rows. The sums of those × its two quads stay in registers. */
function scoreRows(group: usize, list: usize): void {
  const quad: usize = 2 * group;
  // A last group of one quad takes that one twice.
  const other = min(quad + 1, quads - 1);
  const low = centerCodes(quad);
  const high = centerCodes(other);
  const first = codesOf(load<u32>(list));
  const second = codesOf(load<u32>(list, 4));
  const third = codesOf(load<u32>(list, 8));
  const fourth = codesOf(load<u32>(list, 12));
  const end = pairs() * VECTOR;
  let a0 = splat(0);
  let a1 = a0;
  let a2 = a0;
  let a3 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  let b3 = a0;
  let at: usize = 0;
  do {
    const a = v128.load(low + at);
    const b = v128.load(high + at);
    let row = v128.load32_splat(first + at);
    a0 = i32x4.add(a0, i32x4.dot_i16x8_s(a, row));
    b0 = i32x4.add(b0, i32x4.dot_i16x8_s(b, row));
    row = v128.load32_splat(second + at);
    a1 = i32x4.add(a1, i32x4.dot_i16x8_s(a, row));
    b1 = i32x4.add(b1, i32x4.dot_i16x8_s(b, row));
    row = v128.load32_splat(third + at);
    a2 = i32x4.add(a2, i32x4.dot_i16x8_s(a, row));
    b2 = i32x4.add(b2, i32x4.dot_i16x8_s(b, row));
    row = v128.load32_splat(fourth + at);
    a3 = i32x4.add(a3, i32x4.dot_i16x8_s(a, row));
    b3 = i32x4.add(b3, i32x4.dot_i16x8_s(b, row));
    at += VECTOR;
  } while (at < end);
  putScores(load<u32>(list), quad, other, a0, b0);
  putScores(load<u32>(list, 4), quad, other, a1, b1);
  putScores(load<u32>(list, 8), quad, other, a2, b2);
  putScores(load<u32>(list, 12), quad, other, a3, b3);
}

function putScores(row: usize, quad: usize, other: usize, low: v128, high: v128): void {
  putQuad(row, quad, low);
  putQuad(row, other, high);
}

/** Writes about ‖v‖² − 2 x · v for one row and a quad of centers. */
function putQuad(row: usize, quad: usize, products: v128): void {
  const factor = v128.load32_splat(factorLine() + 4 * row);
  const scores = mulAdd(f32x4.convert_i32x4_s(products), factor, v128.load(centerTables() + quad * VECTOR));
  const out = distances + 4 * quad * LINE + 4 * row;
  v128.store32_lane(out, scores, 0);
  v128.store32_lane(out, scores, 1, LINE);
  v128.store32_lane(out, scores, 2, 2 * LINE);
  v128.store32_lane(out, scores, 3, 3 * LINE);
}

/** Takes a group's scores into its bounds, but for that of each row's winner. */
function tighten(group: usize, bounds: usize): void {
  const end = min(clusters, (group + 1) * GROUP);
  const far = splat(f32.MAX_VALUE);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const winner = v128.load(spare + lane);
    let least = far;
    for (let cluster = group * GROUP; cluster < end; cluster++) {
      const score = v128.load(distances + cluster * LINE + lane);
      least = f32x4.pmin(least, v128.bitselect(far, score, i32x4.eq(winner, i32x4.splat(<i32>cluster))));
    }
    const squared = f32x4.add(least, f32x4.sub(v128.load(lengthLine() + lane), v128.load(marginLine() + lane)));
    const bound = f32x4.sqrt(f32x4.pmin(f32x4.pmax(splat(0), squared), far));
    v128.store(bounds + lane, f32x4.pmin(v128.load(bounds + lane), bound));
  }
}
