import { splat } from '../math';
import { distances, features, fields, fieldsOf, LINE, prototypes, quads, VECTOR } from '../tile';
import { centerTables, findLengths, fromGaps, givenUp, lengthLine, multiply, noteRetaken } from '../wide';
import { euclidean } from './euclidean';

/** The share of its terms below which a difference has lost six bits, and is not used. */
const CANCELLED: f32 = 1.0 / 64;

/**
 * D = ‖x‖² + ‖v‖² − 2 x · v. A term takes one addition where `euclidean` takes two, and additions are what a processor runs
 * out of. A distance that cancels is taken again from its gaps, so a row on a center is still at 0.
 */
export function euclideanWide(tile: usize): void {
  if (givenUp) {
    euclidean(tile);
    return;
  }
  findLengths(tile);
  let retaken: usize = 0;
  for (let quad: usize = 0; quad < quads; quad++) {
    multiply<f32>(tile, features, prototypes + quad * fields * VECTOR, quad);
    for (let cluster: usize = 4 * quad; cluster < 4 * quad + 4; cluster++) retaken += expand(tile, cluster);
  }
  noteRetaken(retaken);
}

/** Turns a cluster's line of products into distances. Gives the number of vectors that it took again. */
function expand(tile: usize, cluster: usize): usize {
  const line = distances + cluster * LINE;
  const center = fieldsOf(cluster);
  const length = v128.load32_splat(centerTables() + 4 * cluster);
  const lengths = lengthLine();
  let allSound = i32x4.splat(-1);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const terms = f32x4.add(v128.load(lengths + lane), length);
    const distance = f32x4.sub(terms, f32x4.mul(v128.load(line + lane), splat(2)));
    v128.store(line + lane, distance);
    allSound = v128.and(allSound, isSound(distance, terms));
  }
  if (i32x4.all_true(allSound)) return 0;
  let retaken: usize = 0;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    if (i32x4.all_true(isSound(v128.load(line + lane), f32x4.add(v128.load(lengths + lane), length)))) continue;
    v128.store(line + lane, fromGaps(tile + lane, center));
    retaken++;
  }
  return retaken;
}

/** Whether a distance from products is accurate enough. It is not where the terms overflow either. */
function isSound(distance: v128, terms: v128): v128 {
  return f32x4.gt(distance, f32x4.mul(terms, splat(CANCELLED)));
}
