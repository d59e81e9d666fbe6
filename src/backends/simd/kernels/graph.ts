// The passes of a graph of neighbours. In a search, the targets take the place of the prototypes, a run at a time.
import { euclidean } from './distance/euclidean';
import { RUN_QUADS } from './product';
import { aimAt, distances, fields, LINE, nearestLine, TILE_ROWS, VECTOR } from './tile';

/** Puts a target into a row's list of k, which is a distance and an index for each, and gives the list's new bound. */
function insert(list: usize, k: usize, distance: f32, target: usize): f32 {
  let at = list + 8 * (k - 1);
  for (; at > list && distance < load<f32>(at - 8); at -= 8) store<u64>(at, load<u64>(at - 8));
  store<f32>(at, distance);
  store<u32>(at, <u32>target, 4);
  return load<f32>(list + 8 * (k - 1));
}

/** Writes the k nearest of `count` targets for each row of a tile. */
export function neighbours(tile: usize, targets: usize, count: usize, k: usize, lists: usize): void {
  for (let at = lists; at < lists + 8 * k * <usize>TILE_ROWS; at += 8) store<f32>(at, f32.MAX_VALUE);
  for (let lane: usize = 0; lane < LINE; lane += 4) store<f32>(nearestLine + lane, f32.MAX_VALUE);
  for (let first: usize = 0; first < count; first += 4 * RUN_QUADS) {
    const run = min<usize>(4 * RUN_QUADS, count - first);
    aimAt(targets + (first / 4) * fields * VECTOR, (run + 3) / 4);
    euclidean(tile);
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      let bounds = v128.load(nearestLine + lane);
      for (let target: usize = 0; target < run; target++) {
        const line = distances + target * LINE;
        if (!v128.any_true(f32x4.lt(v128.load(line + lane), bounds))) continue;
        for (let at = lane; at < lane + VECTOR; at += 4) {
          const distance = load<f32>(line + at);
          if (distance < load<f32>(nearestLine + at))
            store<f32>(nearestLine + at, insert(lists + 2 * k * at, k, distance, first + target));
        }
        bounds = v128.load(nearestLine + lane);
      }
    }
  }
}

/** The rows from `from` to `to` of a sparse matrix times a dense one, whose rows take `stride` bytes in whole vectors. */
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
