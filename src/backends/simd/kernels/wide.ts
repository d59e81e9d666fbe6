// What the kernels for wide rows share. They take x · v in place of differences,
// and go back to the differences where that is not exact enough.
import { mulAdd, splat } from './math';
import { features, fields, LINE, prototypes, quads, secondSpare, spare, VECTOR } from './tile';

const CACHE_LINE: usize = 64;

/** The bytes of one feature of a strip: eight rows of a tile. */
export const STRIP: usize = 2 * VECTOR;
/**
 * What taking a vector from its differences costs, beside a cycle for each feature;
 * and what a tile saves for each feature and cluster.
 */
const RETAKE_CYCLES: usize = 60;
const SAVED_CYCLES: usize = 6;

/** Whether the rest of the block takes its distances from differences, since too many products were retaken. */
export let givenUp = false;

/** How far the next tile has been touched, how far it is due, and how much goes with each pair of vectors. */
let ahead: usize = 0;
let aheadEnd: usize = 0;
let aheadStep: usize = 0;

/** Resets what a block remembers, so that the bits of a block do not depend on the block that its thread had before. */
export function beginBlock(): void {
  givenUp = false;
}

export function noteRetaken(vectors: usize): void {
  givenUp = vectors * (features + RETAKE_CYCLES) > SAVED_CYCLES * features * 4 * quads;
}

/** The host's center tables follow the prototypes. They begin with each cluster's ‖v‖². */
export function centerTables(): usize {
  return prototypes + quads * fields * VECTOR;
}

/** The address of the line of ‖x‖². */
export function lengthLine(): usize {
  return secondSpare;
}

/** Fills the line of ‖x‖² at the start of a tile. */
export function findLengths(tile: usize): void {
  const end = tile + features * LINE;
  ahead = end;
  aheadEnd = end;
  aheadStep = (2 * VECTOR * features) / quads;
  for (let lane: usize = 0; lane < LINE; lane += 4 * VECTOR) {
    let a = splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let column = tile + lane; column < end; column += LINE) {
      a = addSquare(a, v128.load(column));
      b = addSquare(b, v128.load(column, VECTOR));
      c = addSquare(c, v128.load(column, 2 * VECTOR));
      d = addSquare(d, v128.load(column, 3 * VECTOR));
    }
    v128.store(lengthLine() + lane, a);
    v128.store(lengthLine() + lane, b, VECTOR);
    v128.store(lengthLine() + lane, c, 2 * VECTOR);
    v128.store(lengthLine() + lane, d, 3 * VECTOR);
  }
}

function addSquare(sum: v128, x: v128): v128 {
  return mulAdd(x, x, sum);
}

/**
 * WebAssembly has no prefetch. Reading the next tile piece by piece keeps memory at work during the arithmetic.
 * The stored result keeps the compiler from dropping the reads.
 */
function touchNext(): void {
  let seen = 0;
  let at = ahead;
  aheadEnd += aheadStep;
  for (const end = aheadEnd; at < end; at += CACHE_LINE) seen |= load<i32>(at);
  ahead = at;
  store<i32>(secondSpare + LINE, seen);
}

function addProduct<T>(sum: v128, rows: v128, center: v128): v128 {
  return isFloat<T>() ? mulAdd(center, rows, sum) : i32x4.add(sum, i32x4.dot_i16x8_s(rows, center));
}

/**
 * Fills a strip's part of every line of distances, from `products` on, with x · v. The strip has so many pairs of
 * vectors, of f32 or of pairs of i16, one after the other. It stays in the first cache while all centers go by,
 * and the sums of four clusters × eight rows stay in registers. The quads of centers lie `quadBytes` apart.
 */
export function multiply<T>(strip: usize, lines: usize, first: usize, quadBytes: usize, products: usize): void {
  const end = strip + lines * STRIP;
  for (let quad: usize = 0; quad < quads; quad++) {
    inline.always(touchNext());
    let centers = first + quad * quadBytes;
    let column = strip;
    let a0 = splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    do {
      const a = v128.load(column);
      const b = v128.load(column, VECTOR);
      let center = v128.load32_splat(centers);
      a0 = addProduct<T>(a0, a, center);
      b0 = addProduct<T>(b0, b, center);
      center = v128.load32_splat(centers, 4);
      a1 = addProduct<T>(a1, a, center);
      b1 = addProduct<T>(b1, b, center);
      center = v128.load32_splat(centers, 8);
      a2 = addProduct<T>(a2, a, center);
      b2 = addProduct<T>(b2, b, center);
      center = v128.load32_splat(centers, 12);
      a3 = addProduct<T>(a3, a, center);
      b3 = addProduct<T>(b3, b, center);
      centers += VECTOR;
      column += STRIP;
    } while (column < end);
    const out = products + 4 * quad * LINE;
    v128.store(out, a0);
    v128.store(out, b0, VECTOR);
    v128.store(out, a1, LINE);
    v128.store(out, b1, LINE + VECTOR);
    v128.store(out, a2, 2 * LINE);
    v128.store(out, b2, 2 * LINE + VECTOR);
    v128.store(out, a3, 3 * LINE);
    v128.store(out, b3, 3 * LINE + VECTOR);
  }
}

/** ‖x − v‖² of a vector of rows. It adds in the order of `euclidean`, so both give the same bits. */
export function fromDifferences(rows: usize, center: usize): v128 {
  const end = rows + features * LINE;
  let sum = splat(0);
  for (let column = rows, field = center; column < end; column += LINE, field += VECTOR)
    sum = addSquare(sum, f32x4.sub(v128.load(column), v128.load32_splat(field)));
  return sum;
}

function addDifference(sum: v128, column: usize, center: v128): v128 {
  return addSquare(sum, f32x4.sub(v128.load(column), center));
}

/**
 * The distance of each of four rows from its winner, in the spare line.
 * `centers` lie one after the other, and are turned into columns, four features at a time.
 */
export function fromOwnCenters(tile: usize, lane: usize, centers: usize): v128 {
  const bytes: usize = 4 * features;
  const first = centers + bytes * winnerAt(lane);
  const second = centers + bytes * winnerAt(lane + 4);
  const third = centers + bytes * winnerAt(lane + 8);
  const fourth = centers + bytes * winnerAt(lane + 12);
  let even = splat(0);
  let odd = even;
  let column = tile + lane;
  let at: usize = 0;
  for (; at + VECTOR <= bytes; at += VECTOR, column += 4 * LINE) {
    const a = v128.load(first + at);
    const b = v128.load(second + at);
    const c = v128.load(third + at);
    const d = v128.load(fourth + at);
    const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    even = addDifference(even, column, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
    odd = addDifference(odd, column + LINE, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
    even = addDifference(even, column + 2 * LINE, v128.shuffle<f64>(highAb, highCd, 0, 2));
    odd = addDifference(odd, column + 3 * LINE, v128.shuffle<f64>(highAb, highCd, 1, 3));
  }
  for (; at < bytes; at += 4, column += LINE) {
    const center = f32x4(load<f32>(first + at), load<f32>(second + at), load<f32>(third + at), load<f32>(fourth + at));
    even = addDifference(even, column, center);
  }
  return f32x4.add(even, odd);
}

/** The nearest cluster of the row at this place in a line. */
function winnerAt(place: usize): usize {
  return <usize>load<u32>(spare + place);
}
