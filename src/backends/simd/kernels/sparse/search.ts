// From sparse rows to their lists, and through the rule.
import { Plan } from '../lists/plan';
import { weigh } from '../lists/weigh';
import { splat } from '../math';
import { VECTOR } from '../tile';
import { Shard, Tables } from './layout';
import { addInRuns } from './products';

/** What is left of a sum in f64 when the same terms are taken away in another order, as a share of it. */
const ROUNDING: f64 = 1e-14;

/** The Euclidean distance of a near pair, in f64 and without the cancellation of the product. */
function exactDistance(shard: Shard, tables: Tables, from: usize, to: usize, cluster: usize): f32 {
  const whole = load<f64>(tables.exactTerms + 8 * cluster);
  let inside: f64 = 0;
  let outside = whole;
  for (let at = from; at < to; at += 4) {
    const center = <f64>load<f32>(tables.centers + load<usize>(shard.indices + at) * tables.lineBytes + 4 * cluster);
    const difference = <f64>load<f32>(shard.values + at) - center;
    inside += difference * difference;
    outside -= center * center;
  }
  return <f32>(inside + (outside > ROUNDING * whole ? outside : 0));
}

/** Fills a line with a row's distances. Those under `share` of their terms are taken again, or under `kl` are 0. */
function measure(shard: Shard, tables: Tables, row: usize, share: f32, line: usize, spare: usize): void {
  const from: usize = 4 * load<usize>(shard.starts + 4 * row);
  const to: usize = 4 * load<usize>(shard.starts + 4 * row, 4);
  const isKl = tables.logs !== 0;
  const bytes = tables.lineBytes;
  memory.fill(line, 0, bytes);
  addInRuns(shard.indices, shard.values, from, to, isKl ? tables.logs : tables.centers, bytes, line, spare);
  const own = v128.load32_splat((isKl ? shard.entropies : shard.lengths) + 4 * row);
  const factor = splat(isKl ? 1 : 2);
  for (let lane: usize = 0; lane < bytes; lane += VECTOR) {
    const terms = f32x4.add(own, v128.load(tables.terms + lane));
    const distances = f32x4.sub(terms, f32x4.mul(factor, v128.load(line + lane)));
    const isNear = f32x4.lt(distances, f32x4.mul(splat(share), terms));
    v128.store(line + lane, v128.andnot(distances, isNear));
    for (let bits = isKl ? 0 : i32x4.bitmask(isNear); bits !== 0; bits &= bits - 1) {
      const cluster = lane / 4 + <usize>ctz(bits);
      store<f32>(line + 4 * cluster, exactDistance(shard, tables, from, to, cluster));
    }
  }
}

/** Writes the nearest clusters of a line into a list, the nearest first. A tie goes to the earlier one. */
function keepNearest(line: usize, clusters: usize, length: usize, numbers: usize, distances: usize): void {
  const last: usize = 4 * (length - 1);
  for (let at: usize = 0; at <= last; at += 4) store<f32>(distances + at, Infinity);
  let farthest: f32 = Infinity;
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const distance = load<f32>(line + 4 * cluster);
    if (!(distance < farthest)) continue;
    let at = last;
    for (; at > 0 && distance < load<f32>(distances + at - 4); at -= 4) {
      store<f32>(distances + at, load<f32>(distances + at - 4));
      store<u32>(numbers + at, load<u32>(numbers + at - 4));
    }
    store<f32>(distances + at, distance);
    store<u32>(numbers + at, cluster);
    farthest = load<f32>(distances + last);
  }
}

/** Fills the lists of up to a tile of a shard's rows, and applies the rule. `own` has room for two lines. */
export function searchRows(
  plan: Plan,
  shard: Shard,
  tables: Tables,
  first: usize,
  rows: usize,
  share: f32,
  own: usize,
): void {
  const clusters = tables.clusters;
  for (let row = first; row < first + rows; row++) {
    const list: usize = 4 * row * plan.length;
    measure(shard, tables, row, share, own, own + tables.lineBytes);
    if (plan.length < clusters) keepNearest(own, clusters, plan.length, plan.clusters + list, plan.distances + list);
    else {
      memory.copy(plan.distances + list, own, 4 * clusters);
      for (let cluster: usize = 0; cluster < clusters; cluster++)
        store<u32>(plan.clusters + list + 4 * cluster, cluster);
    }
  }
  // The rule takes the weights for the one column of a tile without features.
  weigh(plan, shard.weights + 4 * first, first, rows);
}
