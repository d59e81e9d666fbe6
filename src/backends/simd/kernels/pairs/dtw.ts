// Dynamic time warping of one series against eight. Each lane has a band of its own, since the lengths may differ.
import { FLOAT, LINE, VECTOR } from './lines';

const LANES: usize = 8;

/**
 * Writes a line for each j − i from −`below` to `above`. It has 0 in the lanes whose band holds that, and infinity
 * in the others.
 */
function fillPenalties(steps: i32, tile: usize, band: i32, below: i32, above: i32, penalties: usize): void {
  for (let half: usize = 0; half < LINE; half += VECTOR) {
    const excess = f32x4.sub(v128.load(tile + half), f32x4.splat(<f32>steps));
    const low = f32x4.sub(f32x4.pmin(excess, f32x4.splat(0)), f32x4.splat(<f32>band));
    const high = f32x4.add(f32x4.pmax(excess, f32x4.splat(0)), f32x4.splat(<f32>band));
    for (let lead = -below; lead <= above; lead++) {
      const own = f32x4.splat(<f32>lead);
      const isOutside = v128.or(f32x4.lt(own, low), f32x4.gt(own, high));
      v128.store(
        penalties + <usize>(lead + below) * LINE + half,
        v128.and(isOutside, f32x4.splat(f32.POSITIVE_INFINITY)),
      );
    }
  }
}

/** Leaves in `sums`, for each step of the targets, the least sum of a path that ends there and at the row's end. */
function findSums(row: usize, tile: usize, longest: i32, below: i32, above: i32, sums: usize, penalties: usize): void {
  const infinity = f32x4.splat(f32.POSITIVE_INFINITY);
  for (let at = sums; at < sums + <usize>longest * LINE; at += VECTOR) v128.store(at, infinity);
  const steps = <i32>load<f32>(row);
  for (let i = 0; i < steps; i++) {
    const from = max(0, i - below);
    const x = v128.load32_splat(row + <usize>(i + 1) * FLOAT);
    const end = sums + <usize>min(longest, i + above + 1) * LINE;
    let at = sums + <usize>from * LINE;
    let line = tile + <usize>(from + 1) * LINE;
    let penalty = penalties + <usize>(from - i + below) * LINE;
    const outside = i === 0 ? f32x4.splat(0) : infinity;
    let diagonalLow = from > 0 ? v128.load(at - LINE) : outside;
    let diagonalHigh = from > 0 ? v128.load(at - VECTOR) : outside;
    let low = infinity;
    let high = infinity;
    for (; at < end; at += LINE, line += LINE, penalty += LINE) {
      const upperLow = v128.load(at);
      const upperHigh = v128.load(at, VECTOR);
      const first = f32x4.sub(x, v128.load(line));
      const second = f32x4.sub(x, v128.load(line, VECTOR));
      const costLow = f32x4.add(f32x4.mul(first, first), v128.load(penalty));
      const costHigh = f32x4.add(f32x4.mul(second, second), v128.load(penalty, VECTOR));
      low = f32x4.add(costLow, f32x4.pmin(f32x4.pmin(upperLow, diagonalLow), low));
      high = f32x4.add(costHigh, f32x4.pmin(f32x4.pmin(upperHigh, diagonalHigh), high));
      v128.store(at, low);
      v128.store(at, high, VECTOR);
      diagonalLow = upperLow;
      diagonalHigh = upperHigh;
    }
  }
}

/** `scratch` has two lines for each step of a target, and one for each of a row. */
export function warp(
  first: usize,
  rows: usize,
  rowBytes: usize,
  tile: usize,
  out: usize,
  stride: usize,
  band: i32,
  scratch: usize,
): void {
  let shortest = i32.MAX_VALUE;
  let longest = 0;
  for (let lane: usize = 0; lane < LANES; lane++) {
    shortest = min(shortest, <i32>load<f32>(tile + lane * FLOAT));
    longest = max(longest, <i32>load<f32>(tile + lane * FLOAT));
  }
  const penalties = scratch + <usize>longest * LINE;
  let filledFor = 0;
  for (let index: usize = 0; index < rows; index++) {
    const row = first + index * rowBytes;
    const steps = <i32>load<f32>(row);
    const below = min(steps - 1, band + max(0, steps - shortest));
    const above = min(longest - 1, band + max(0, longest - steps));
    if (steps !== filledFor) fillPenalties(steps, tile, band, below, above, penalties);
    filledFor = steps;
    findSums(row, tile, longest, below, above, scratch, penalties);
    for (let lane: usize = 0; lane < LANES * FLOAT; lane += FLOAT) {
      const last = <usize>load<f32>(tile + lane) - 1;
      store<f32>(out + index * stride + lane, sqrt(load<f32>(scratch + last * LINE + lane)));
    }
  }
}
