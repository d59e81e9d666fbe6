// A row's nearest targets, from scores that are lower bounds. Each target that its score cannot rule out is measured.
import { splat } from '../math';
import { VECTOR } from '../tile';
import { klDistance, PARTIAL, partialDistance } from './formulas';
import { CHUNK_BYTES, numberIn, PANEL, PANEL_LINE, ROUNDING } from './panels';
import { distanceInOrder, squaredDistance } from './rows';

/** Two distances that differ by less than this share are compared as `euclidean` would have them. */
const NEAR_TIE: f32 = 1e-4;

// The targets, the length of a list, and a thread's room for the least score of each chunk.
let points: usize = 0;
let pointStride: usize = 0;
let length: usize = 0;
let summary: usize = 0;
/** The address of the targets' prices, or 0. */
let prices: usize = 0;

// The row, its list so far, and how many places of that are filled.
let row: usize = 0;
let numbers: usize = 0;
let distances: usize = 0;
let filled: usize = 0;

/** How many targets have been measured. */
export let measured: i32 = 0;

export function resetMeasured(): void {
  measured = 0;
}

export function aimAtTargets(first: usize, stride: usize, listLength: usize, room: usize, priceList: usize): void {
  prices = priceList;
  points = first;
  pointStride = stride;
  length = listLength;
  summary = room;
}

function priceOf(number: i32): f32 {
  return prices ? load<f32>(prices + 4 * <usize>number) : 0;
}

/** Whether a target at some distance comes before the one in a place of the list. The first wins a tie. */
function precedes(number: i32, distance: f32, place: usize, isEuclidean: bool): bool {
  const rival = load<i32>(numbers + 4 * place);
  const premium = inline.always(priceOf(number)) - inline.always(priceOf(rival));
  let own = distance + premium;
  let other = load<f32>(distances + 4 * place);
  if (!isEuclidean || abs(own - other) > NEAR_TIE * distance) return own < other;
  own = distanceInOrder(row, points + <usize>number * pointStride, pointStride) + premium;
  other = distanceInOrder(row, points + <usize>rival * pointStride, pointStride);
  return own < other || (own === other && number < rival);
}

function measure(number: i32): void {
  measured++;
  inline.always(
    offer(number, inline.always(squaredDistance(row, points + <usize>number * pointStride, pointStride)), true),
  );
}

function offer(number: i32, distance: f32, isEuclidean: bool): void {
  let place = filled;
  for (; place > 0 && inline.always(precedes(number, distance, place - 1, isEuclidean)); place--) {
    if (place === length) continue;
    store<i32>(numbers + 4 * place, load<i32>(numbers + 4 * (place - 1)));
    store<f32>(distances + 4 * place, load<f32>(distances + 4 * (place - 1)));
  }
  if (place === length) return;
  store<i32>(numbers + 4 * place, number);
  store<f32>(distances + 4 * place, distance);
  filled = min(filled + 1, length);
}

/** The highest score that a target may have and still enter the list. `squared` is the row's squared length. */
function reach(squared: f32): f32 {
  if (filled < length) return f32.MAX_VALUE;
  const price = inline.always(priceOf(load<i32>(numbers + 4 * (length - 1))));
  const farthest: f32 = (1 + NEAR_TIE) * load<f32>(distances + 4 * (length - 1));
  return farthest - (1 - ROUNDING) * squared + (price + ROUNDING * abs(price));
}

function leastOfFour(at: usize): v128 {
  return f32x4.pmin(
    f32x4.pmin(v128.load(at), v128.load(at, VECTOR)),
    f32x4.pmin(v128.load(at, 2 * VECTOR), v128.load(at, 3 * VECTOR)),
  );
}

/** A score that at least `length` targets reach, and few more: the `length`-th of the least scores of some classes. */
function firstLimit(chunks: usize): f32 {
  const vectors = min((length + 1) / 2, chunks);
  if (vectors * 4 < length) return f32.MAX_VALUE;
  const classes = summary + chunks * VECTOR;
  for (let k: usize = 0; k < vectors; k++) {
    let least = splat(f32.MAX_VALUE);
    for (let chunk = k; chunk < chunks; chunk += vectors)
      least = f32x4.pmin(least, v128.load(summary + chunk * VECTOR));
    v128.store(classes + k * VECTOR, least);
  }
  const end = classes + vectors * VECTOR;
  let limit = splat(f32.MAX_VALUE);
  for (let at = classes; at < end; at += VECTOR) {
    const own = v128.load(at);
    let rank = i32x4.splat(0);
    for (let other = classes; other < end; other += 4) rank = i32x4.sub(rank, f32x4.le(v128.load32_splat(other), own));
    limit = f32x4.pmin(limit, v128.bitselect(own, limit, i32x4.ge_s(rank, i32x4.splat(<i32>length))));
  }
  limit = f32x4.pmin(limit, v128.shuffle<f32>(limit, limit, 2, 3, 0, 1));
  return min(f32x4.extract_lane(limit, 0), f32x4.extract_lane(limit, 1));
}

/** Measures the targets whose scores lie above `floor`, and within both `ceiling` and the list's reach. */
function scan(scores: usize, chunks: usize, panels: usize, squared: f32, floor: f32, ceiling: f32): void {
  let limit = min(ceiling, reach(squared));
  for (let chunk: usize = 0; chunk < chunks; chunk++) {
    const bound = splat(limit);
    if (!v128.any_true(f32x4.le(v128.load(summary + chunk * VECTOR), bound))) continue;
    const first = scores + chunk * CHUNK_BYTES;
    let hits: u32 = 0;
    for (let k: usize = 0; k < CHUNK_BYTES / VECTOR; k++)
      hits |= (<u32>i32x4.bitmask(f32x4.le(v128.load(first + k * VECTOR), bound))) << (<u32>(4 * k));
    for (; hits !== 0; hits &= hits - 1) {
      const offset = chunk * CHUNK_BYTES + 4 * <usize>ctz(hits);
      const own = load<f32>(scores + offset);
      if (own <= floor || own > limit) continue;
      measure(numberIn(load<u32>(panels + 4 * (offset / PANEL_LINE)), (offset / 4) % PANEL));
      limit = min(ceiling, reach(squared));
    }
  }
}

/**
 * Writes a row's list: the numbers of its nearest targets, and their squared distances. `panels` has the address of the
 * panel of each eight scores. If the targets are too few, the last places repeat the first, infinitely far away.
 */
export function select(
  point: usize,
  squared: f32,
  scores: usize,
  end: usize,
  panels: usize,
  toNumbers: usize,
  toDistances: usize,
): void {
  row = point;
  numbers = toNumbers;
  distances = toDistances;
  filled = 0;
  const chunks = (end - scores) / CHUNK_BYTES;
  for (let chunk: usize = 0, at = scores; chunk < chunks; chunk++, at += CHUNK_BYTES) {
    const least = f32x4.pmin(inline.always(leastOfFour(at)), inline.always(leastOfFour(at + 4 * VECTOR)));
    v128.store(summary + chunk * VECTOR, least);
  }
  const limit = firstLimit(chunks);
  scan(scores, chunks, panels, squared, -Infinity, limit);
  if (reach(squared) > limit) scan(scores, chunks, panels, squared, limit, f32.MAX_VALUE);
  for (let place = filled; place < length; place++) {
    store<i32>(numbers + 4 * place, load<i32>(numbers));
    store<f32>(distances + 4 * place, f32.MAX_VALUE / 2);
  }
}

/** Writes a row's list by measuring each of so many targets, under a distance that is not Euclidean. */
export function selectAmongAll(
  point: usize,
  formula: u32,
  features: usize,
  count: i32,
  toNumbers: usize,
  toDistances: usize,
): void {
  numbers = toNumbers;
  distances = toDistances;
  filled = 0;
  for (let number = 0; number < count; number++) {
    const center = points + <usize>number * pointStride;
    offer(
      number,
      formula === PARTIAL ? partialDistance(point, center, features) : klDistance(point, center, features),
      false,
    );
  }
}
