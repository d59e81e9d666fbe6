// The kernel product. The targets take the place of the prototypes, a run at a time, and their kernel values that of
// the distances.
import { addWide, mulAdd, splat } from './math';
import { DISTANCE } from './parts';
import { aimAt, distances, features, fields, LINE, prototypes, quads, VECTOR } from './tile';

/** The quads of targets in a run, which is summed in f32 and whose plane stays in the first cache. */
export const RUN_QUADS: usize = 16;

export let rate: f32 = 1;
export let offset: f32 = 0;
export let degree: i32 = 1;

export function setKernel(kernelRate: f32, kernelOffset: f32, kernelDegree: i32): void {
  rate = kernelRate;
  offset = kernelOffset;
  degree = kernelDegree;
}

function fillRun(tile: usize, targets: usize, first: usize, count: usize): void {
  aimAt(targets + first * fields * VECTOR, min<usize>(RUN_QUADS, count - first));
  call_indirect<void>(DISTANCE, tile);
}

/** Writes a tile's line of kernel values for each target of `count` quads. */
export function matrix(tile: usize, targets: usize, count: usize, lines: usize): void {
  for (let first: usize = 0; first < count; first += RUN_QUADS) {
    fillRun(tile, targets, first, count);
    memory.copy(lines + 4 * first * LINE, distances, 4 * quads * LINE);
  }
}

/** R ← R · diag(keep) + K · W for one tile. `results` is [column][row] in f64, like `keep`. */
export function product(tile: usize, targets: usize, count: usize, results: usize, keep: usize): void {
  const columns = fields - features;
  for (let column: usize = 0; column < columns; column++) {
    const factor = v128.load64_splat(keep + 8 * column);
    for (let at = results + 2 * column * LINE; at < results + 2 * (column + 1) * LINE; at += VECTOR) {
      v128.store(at, v128.and(f64x2.mul(v128.load(at), factor), f64x2.ne(factor, f64x2.splat(0))));
    }
  }
  for (let first: usize = 0; first < count; first += RUN_QUADS) {
    fillRun(tile, targets, first, count);
    for (let column: usize = 0; column < columns; column++) {
      const coefficients = prototypes + (features + column) * VECTOR;
      addTerms(distances, coefficients, results + 2 * column * LINE);
      addTerms(distances + LINE / 2, coefficients, results + (2 * column + 1) * LINE);
    }
  }
}

/**
 * Adds the terms of one column of half a tile, whose 32 sums stay in registers. Most quads of a hard partition have no
 * part in it.
 */
function addTerms(plane: usize, coefficients: usize, out: usize): void {
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let g = a;
  let h = a;
  const stride = fields * VECTOR;
  const end = plane + 4 * quads * LINE;
  for (let lines = plane, quad = coefficients; lines < end; lines += 4 * LINE, quad += stride) {
    if (!v128.any_true(v128.load(quad))) continue;
    for (let line = lines, at = quad; at < quad + VECTOR; line += LINE, at += 4) {
      const coefficient = v128.load32_splat(at);
      a = mulAdd(coefficient, v128.load(line), a);
      b = mulAdd(coefficient, v128.load(line, VECTOR), b);
      c = mulAdd(coefficient, v128.load(line, 2 * VECTOR), c);
      d = mulAdd(coefficient, v128.load(line, 3 * VECTOR), d);
      e = mulAdd(coefficient, v128.load(line, 4 * VECTOR), e);
      f = mulAdd(coefficient, v128.load(line, 5 * VECTOR), f);
      g = mulAdd(coefficient, v128.load(line, 6 * VECTOR), g);
      h = mulAdd(coefficient, v128.load(line, 7 * VECTOR), h);
    }
  }
  addWide(out, a);
  addWide(out + 2 * VECTOR, b);
  addWide(out + 4 * VECTOR, c);
  addWide(out + 6 * VECTOR, d);
  addWide(out + 8 * VECTOR, e);
  addWide(out + 10 * VECTOR, f);
  addWide(out + 12 * VECTOR, g);
  addWide(out + 14 * VECTOR, h);
}
