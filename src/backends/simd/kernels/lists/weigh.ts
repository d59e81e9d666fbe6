// From short lists to sums. A rule takes the places of a list for its clusters.
import { isPresent } from '../missing';
import { MEMBERSHIP } from '../parts';
import {
  costs,
  distances,
  LINE,
  membershipFactors,
  memberships,
  TILE_ROWS,
  VECTOR,
  weightFactors,
  weights,
} from '../tile';
import { PARTIAL } from './formulas';
import { Plan } from './plan';
import { pointBytes } from './rows';

/** Gives a row's column of the plane of distances what the rule sees under prices. */
function applyPrices(plan: Plan, list: usize, column: usize): void {
  const first = load<f32>(plan.distances + list);
  const firstPrice = load<f32>(plan.prices + 4 * load<u32>(plan.clusters + list));
  let least = first;
  for (let place: usize = 1; place < plan.nearest; place++)
    least = min(least, load<f32>(plan.distances + list + 4 * place));
  for (let place: usize = 0; place < plan.nearest; place++) {
    const at = list + 4 * place;
    const premium = load<f32>(plan.prices + 4 * load<u32>(plan.clusters + at)) - firstPrice;
    store<f32>(column + place * LINE, least + max<f32>(0, load<f32>(plan.distances + at) - first + premium));
  }
}

/** Applies the rule to the lists of a tile's rows, which begin at the row `first` of their batch. */
export function weigh(plan: Plan, tile: usize, first: usize, rows: usize): void {
  const listBytes = 4 * plan.length;
  for (let row: usize = 0; row < <usize>TILE_ROWS; row++) {
    const list = (first + min(row, rows - 1)) * listBytes;
    for (let place: usize = 0; place < plan.nearest; place++) {
      const at = list + 4 * place;
      const offset: f32 = plan.offsets ? load<f32>(plan.offsets + 4 * load<u32>(plan.clusters + at)) : 0;
      store<f32>(distances + place * LINE + 4 * row, load<f32>(plan.distances + at) + offset);
    }
    if (plan.prices) applyPrices(plan, list, distances + 4 * row);
  }
  call_indirect<void>(MEMBERSHIP);
  for (let row: usize = 0; row < rows; row++) {
    const list = (first + row) * listBytes;
    const rowWeight: f32 = plan.columns > plan.features ? load<f32>(tile + plan.features * LINE + 4 * row) : 1;
    const toMembership = load<f32>(membershipFactors + 4 * row);
    const toWeight = rowWeight * load<f32>(weightFactors + 4 * row);
    let largest: f32 = -1;
    let label: i32 = 0;
    let total: f32 = 0;
    let scatter: f32 = 0;
    let surcharge: f32 = 0;
    for (let place: usize = 0; place < plan.length; place++) {
      const at = list + 4 * place;
      const cell = place * LINE + 4 * row;
      const membership: f32 = place < plan.nearest ? toMembership * load<f32>(memberships + cell) : 0;
      const weight: f32 = place < plan.nearest ? toWeight * load<f32>(weights + cell) : 0;
      store<f32>(plan.memberships + at, membership);
      store<f32>(plan.weights + at, weight);
      if (membership > largest) label = load<i32>(plan.clusters + at);
      largest = max(largest, membership);
      total += membership;
      scatter += weight * load<f32>(plan.distances + at);
      if (plan.prices && place < plan.nearest)
        surcharge += weight * (load<f32>(distances + cell) - load<f32>(plan.distances + at));
    }
    const own = 4 * (first + row);
    store<i32>(plan.labels + own, label);
    store<f32>(plan.totals + own, total);
    store<f32>(plan.rowWeights + own, rowWeight);
    store<f32>(plan.costs + own, plan.hasCosts ? rowWeight * load<f32>(costs + 4 * row) - surcharge : scatter);
  }
}

/** The bytes of a cluster's tallies among the sums. */
const TALLY_BYTES: usize = 32;

function addToTally(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/**
 * Adds a batch's rows to the sums of the clusters in [`from`, `to`). Each cluster takes its rows in their order, so
 * the cut into ranges changes no bit.
 */
export function sumLists(plan: Plan, rows: usize, from: u32, to: u32): void {
  const stride = pointBytes(plan.features);
  const sumBytes = TALLY_BYTES + 2 * stride;
  const hasGaps = plan.formula === PARTIAL;
  for (let row: usize = 0; row < rows; row++) {
    const label = load<u32>(plan.labels + 4 * row);
    if (label - from < to - from) {
      addToTally(plan.sums + label * sumBytes + 16, load<f32>(plan.costs + 4 * row));
      addToTally(plan.sums + label * sumBytes + 24, load<f32>(plan.rowWeights + 4 * row));
    }
    const point = plan.points + row * stride;
    for (let at = 4 * row * plan.length, end = at + 4 * plan.nearest; at < end; at += 4) {
      const cluster = load<u32>(plan.clusters + at);
      const weight = <f64>load<f32>(plan.weights + at);
      if (cluster - from >= to - from || weight === 0) continue;
      const sums = plan.sums + cluster * sumBytes;
      addToTally(sums, weight);
      addToTally(sums + 8, weight * load<f32>(plan.distances + at));
      const factor = f64x2.splat(weight);
      for (let value = point, sum = sums + TALLY_BYTES; value < point + stride; value += VECTOR, sum += 2 * VECTOR) {
        let x = v128.load(value);
        if (hasGaps) x = v128.bitselect(x, v128.load(plan.centers + cluster * stride + (value - point)), isPresent(x));
        const low = f64x2.promote_low_f32x4(x);
        const high = f64x2.promote_low_f32x4(v128.shuffle<f32>(x, x, 2, 3, 0, 1));
        v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(factor, low)));
        v128.store(sum, f64x2.add(v128.load(sum, VECTOR), f64x2.mul(factor, high)), VECTOR);
      }
    }
  }
}
