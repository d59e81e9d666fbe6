import { addTo, splat } from '../math';
import { clusters, features, LINE, moments, spare, tallies, VECTOR, weights } from '../tile';

/** Fills three lines: each row's weight, the address of the moments of its cluster's quad, and the cluster's place there. */
function findWinners(sums: usize): void {
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let weight = splat(0);
    let winner = i32x4.splat(0);
    let cluster = i32x4.splat(0);
    for (let at = weights + lane; at < weights + clusters * LINE; at += LINE) {
      const own = v128.load(at);
      weight = v128.or(weight, own);
      winner = v128.or(winner, v128.and(cluster, f32x4.gt(own, splat(0))));
      cluster = i32x4.add(cluster, i32x4.splat(1));
    }
    const quad = i32x4.mul(i32x4.shr_u(winner, 2), i32x4.splat(<i32>((tallies + moments) * VECTOR)));
    v128.store(spare + lane, weight);
    v128.store(spare + LINE + lane, i32x4.add(quad, i32x4.splat(<i32>(sums + tallies * VECTOR))));
    v128.store(spare + 2 * LINE + lane, v128.and(winner, i32x4.splat(3)));
  }
}

/**
 * Σ w x where each row has weight in one cluster only, at a cost that does not grow with the clusters. So that a row adds
 * four features at once, each whole square of four features × four clusters is left transposed.
 */
export function winners(tile: usize, sums: usize): void {
  findWinners(sums);
  const whole = features & ~3;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const weight = v128.load(spare + lane);
    const lines = i32x4.add(v128.load(spare + LINE + lane), i32x4.shl(v128.load(spare + 2 * LINE + lane), 4));
    const first = <usize>i32x4.extract_lane(lines, 0);
    const second = <usize>i32x4.extract_lane(lines, 1);
    const third = <usize>i32x4.extract_lane(lines, 2);
    const fourth = <usize>i32x4.extract_lane(lines, 3);
    for (let at: usize = 0, column = tile + lane; at < whole * VECTOR; at += 4 * VECTOR, column += 4 * LINE) {
      const a = f32x4.mul(weight, v128.load(column));
      const b = f32x4.mul(weight, v128.load(column, LINE));
      const c = f32x4.mul(weight, v128.load(column, 2 * LINE));
      const d = f32x4.mul(weight, v128.load(column, 3 * LINE));
      const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      addTo(first + at, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
      addTo(second + at, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
      const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      addTo(third + at, v128.shuffle<f64>(highAb, highCd, 0, 2));
      addTo(fourth + at, v128.shuffle<f64>(highAb, highCd, 1, 3));
    }
  }
  for (let feature = whole; feature < features; feature++) {
    for (let row: usize = 0; row < LINE; row += 4) {
      const at = <usize>load<u32>(spare + LINE + row) + feature * VECTOR + 4 * <usize>load<u32>(spare + 2 * LINE + row);
      store<f32>(at, load<f32>(at) + load<f32>(spare + row) * load<f32>(tile + feature * LINE + row));
    }
  }
}
