import { mulAdd } from '../math';
import { VECTOR } from '../tile';

/**
 * Adds to the line `out` some cells' values, each times the line of a table that its index names. The cells lie from
 * the byte `from` up to `to` in their two arrays. Four are taken at once, so that their lines are fetched together.
 */
export function addProducts(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  table: usize,
  stride: usize,
  out: usize,
): void {
  let at = from;
  for (; at + 16 <= to; at += 16) {
    const a = table + load<usize>(indices + at) * stride;
    const b = table + load<usize>(indices + at, 4) * stride;
    const c = table + load<usize>(indices + at, 8) * stride;
    const d = table + load<usize>(indices + at, 12) * stride;
    const ofA = v128.load32_splat(values + at);
    const ofB = v128.load32_splat(values + at, 4);
    const ofC = v128.load32_splat(values + at, 8);
    const ofD = v128.load32_splat(values + at, 12);
    let lane: usize = 0;
    do {
      const first = mulAdd(ofA, v128.load(a + lane), f32x4.mul(ofB, v128.load(b + lane)));
      const second = mulAdd(ofC, v128.load(c + lane), f32x4.mul(ofD, v128.load(d + lane)));
      v128.store(out + lane, f32x4.add(v128.load(out + lane), f32x4.add(first, second)));
      lane += VECTOR;
    } while (lane < stride);
  }
  for (; at < to; at += 4) {
    const line = table + load<usize>(indices + at) * stride;
    const value = v128.load32_splat(values + at);
    for (let lane: usize = 0; lane < stride; lane += VECTOR)
      v128.store(out + lane, mulAdd(value, v128.load(line + lane), v128.load(out + lane)));
  }
}

/** The bytes of the cells in one run of f32 sums. */
const RUN_BYTES: usize = 4 * 128;

/** `addProducts` in short runs, each of which is summed in the line `spare`. */
export function addInRuns(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  table: usize,
  stride: usize,
  out: usize,
  spare: usize,
): void {
  for (let at = from; at < to; at += RUN_BYTES) {
    memory.fill(spare, 0, stride + VECTOR);
    addProducts(indices, values, at, min(to, at + RUN_BYTES), table, stride, spare);
    addLine(spare, out, stride);
  }
}

export function isOneRun(from: usize, to: usize): bool {
  return to - from <= RUN_BYTES;
}

export function addLine(line: usize, out: usize, bytes: usize): void {
  for (let lane: usize = 0; lane < bytes; lane += VECTOR)
    v128.store(out + lane, f32x4.add(v128.load(out + lane), v128.load(line + lane)));
}
