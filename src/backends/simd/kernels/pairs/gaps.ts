// Sums over the features that two points both have, as `Gaps` in engine/pairs.ts defines them.
import { FLOAT, LINE, VECTOR } from './lines';

/** `terms` has each feature's weight and then its cap, and `whole` is the sum of the weights. */
export function sumWithGaps(
  first: usize,
  rows: usize,
  rowBytes: usize,
  tile: usize,
  out: usize,
  stride: usize,
  root: bool,
  squares: bool,
  terms: usize,
  whole: f32,
  unknown: f32,
): void {
  for (let part: usize = 0; part < 2 * rows; part++) {
    const row = first + (part >> 1) * rowBytes;
    const half = (part & 1) * VECTOR;
    let total = f32x4.splat(0);
    let present = total;
    for (
      let at = row, line = tile + half, own = terms;
      at < row + rowBytes;
      at += FLOAT, line += LINE, own += 2 * FLOAT
    ) {
      const size = f32x4.abs(f32x4.sub(v128.load32_splat(at), v128.load(line)));
      const weight = v128.and(v128.load32_splat(own), f32x4.eq(size, size));
      // Against NaN, this gives the cap.
      const term = f32x4.pmin(v128.load32_splat(own + FLOAT), squares ? f32x4.mul(size, size) : size);
      total = f32x4.add(total, f32x4.mul(weight, term));
      present = f32x4.add(present, weight);
    }
    const scaled = f32x4.mul(total, f32x4.div(f32x4.splat(whole), present));
    const sum = v128.bitselect(scaled, f32x4.splat(unknown), f32x4.gt(present, f32x4.splat(0)));
    v128.store(out + (part >> 1) * stride + half, root ? f32x4.sqrt(sum) : sum);
  }
}
