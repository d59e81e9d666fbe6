// What the kernels for wide rows share. They take x · v in place of gaps, and go back to the gaps where that is not exact enough.
import { mulAdd, splat } from './math';
import { features, fields, LINE, prototypes, quads, secondSpare, VECTOR } from './tile';

const CACHE_LINE: usize = 64;
/** What taking a vector from its gaps costs, beside a cycle for each feature; and what a tile saves for each feature and cluster. */
const RETAKE_CYCLES: usize = 60;
const SAVED_CYCLES: usize = 6;

/** Once so much had to be taken again that gaps are faster, the rest of the block takes those. */
export let givenUp = false;

/** So that the bits of a block do not depend on the block that its thread had before. */
export function beginBlock(): void {
  givenUp = false;
}

export function noteRetaken(vectors: usize): void {
  givenUp = vectors * (features + RETAKE_CYCLES) > SAVED_CYCLES * features * 4 * quads;
}

/** The host's aids follow the prototypes. They begin with each cluster's ‖v‖². */
export function aids(): usize {
  return prototypes + quads * fields * VECTOR;
}

/** The address of the line of ‖x‖². */
export function lengthLine(): usize {
  return secondSpare;
}

/** Begins a tile. */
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

export function addSquare(sum: v128, x: v128): v128 {
  return mulAdd(x, x, sum);
}

/** How far the next tile has been touched, how far it is due, and how much of it goes with each pair of vectors of a quad. */
let ahead: usize = 0;
let aheadEnd: usize = 0;
let aheadStep: usize = 0;

/**
 * WebAssembly has no prefetch. Reading the next tile piece by piece keeps memory at work during the arithmetic. The stored result
 * keeps the compiler from dropping the reads.
 */
export function touchNext(): void {
  let seen = 0;
  let at = ahead;
  aheadEnd += aheadStep;
  for (const end = aheadEnd; at < end; at += CACHE_LINE) seen |= load<i32>(at);
  ahead = at;
  store<i32>(secondSpare + LINE, seen);
}

/** ‖x − v‖² of a vector of rows. It has two sums, so that no addition waits for the one before. */
export function fromGaps(rows: usize, center: usize): v128 {
  const last = rows + (features - 1) * LINE;
  let even = splat(0);
  let odd = even;
  let column = rows;
  let field = center;
  for (; column < last; column += 2 * LINE, field += 2 * VECTOR) {
    even = addSquare(even, f32x4.sub(v128.load(column), v128.load32_splat(field)));
    odd = addSquare(odd, f32x4.sub(v128.load(column, LINE), v128.load32_splat(field, VECTOR)));
  }
  if (column === last) even = addSquare(even, f32x4.sub(v128.load(column), v128.load32_splat(field)));
  return f32x4.add(even, odd);
}
