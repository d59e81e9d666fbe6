import { VECTOR } from './tile';

/** Rows `from` to `to` of a sparse matrix times a dense one, whose rows take `stride` bytes in whole vectors. */
export function sparseProduct(
  starts: usize,
  columns: usize,
  values: usize,
  dense: usize,
  product: usize,
  stride: usize,
  from: usize,
  to: usize,
): void {
  for (let row = from; row < to; row++) {
    for (let lane: usize = 0; lane < stride; lane += VECTOR) {
      let sum = f32x4.splat(0);
      for (let at: usize = 4 * load<usize>(starts + 4 * row); at < 4 * load<usize>(starts + 4 * row, 4); at += 4) {
        const other = v128.load(dense + load<usize>(columns + at) * stride + lane);
        sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(values + at), other));
      }
      v128.store(product + row * stride + lane, sum);
    }
  }
}
