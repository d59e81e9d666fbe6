import { splat } from '../math';
import {
  clusters,
  distances,
  features,
  fields,
  fieldsOf,
  LINE,
  prototypes,
  quads,
  spare,
  strip,
  VECTOR,
} from '../tile';
import {
  centerTables,
  findLengths,
  fromDifferences,
  fromOwnCenters,
  givenUp,
  lengthLine,
  multiply,
  noteRetaken,
  STRIP,
} from '../wide';
import { euclidean } from './euclidean';

/** The share of its terms below which a difference has lost six bits, and is not used. */
const CANCELLED: f32 = 1.0 / 64;

/** D = ‖x‖² + ‖v‖² − 2 x · v. A distance that has lost too many bits that way is taken again from the differences. */
export function euclideanWide(tile: usize): void {
  if (givenUp) {
    euclidean(tile);
    return;
  }
  findLengths(tile);
  for (let lane: usize = 0; lane < LINE; lane += STRIP) {
    for (let from = tile + lane, to = strip, end = strip + features * STRIP; to < end; from += LINE, to += STRIP) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, VECTOR), VECTOR);
    }
    multiply<f32>(strip, features, prototypes, fields * VECTOR, distances + lane);
  }
  let allSound = true;
  for (let cluster: usize = 0; cluster < 4 * quads; cluster++) allSound = expand(cluster) && allSound;
  let retaken: usize = 0;
  for (let lane: usize = 0; lane < LINE && !allSound; lane += VECTOR) retaken += retake(tile, lane);
  noteRetaken(retaken);
}

/** Turns a cluster's line of products into distances. Gives whether all of them are sound. */
function expand(cluster: usize): bool {
  const line = distances + cluster * LINE;
  const length = v128.load32_splat(centerTables() + 4 * cluster);
  const lengths = lengthLine();
  let allSound = i32x4.splat(-1);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const terms = f32x4.add(v128.load(lengths + lane), length);
    const distance = f32x4.sub(terms, f32x4.mul(v128.load(line + lane), splat(2)));
    v128.store(line + lane, distance);
    allSound = v128.and(allSound, isSound(distance, terms));
  }
  return i32x4.all_true(allSound);
}

/**
 * Takes the unsound distances of four rows from their differences.
 * In tight clusters each row has just one, that from its own center, and one reading of the features mends all four.
 * Gives the number of further vectors that had to be taken.
 */
function retake(tile: usize, lane: usize): usize {
  const length = v128.load(lengthLine() + lane);
  let own = i32x4.splat(0);
  let found = own;
  let retaken: usize = 0;
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const at = distances + cluster * LINE + lane;
    const unsound = v128.not(
      isSound(v128.load(at), f32x4.add(length, v128.load32_splat(centerTables() + 4 * cluster))),
    );
    if (v128.any_true(v128.and(unsound, found))) {
      v128.store(at, fromDifferences(tile + lane, fieldsOf(cluster)));
      retaken++;
    } else {
      own = v128.bitselect(i32x4.splat(<i32>cluster), own, unsound);
      found = v128.or(found, unsound);
    }
  }
  if (v128.any_true(found)) {
    v128.store(spare + lane, own);
    v128.store(strip, fromOwnCenters(tile, lane, centerTables() + quads * VECTOR));
    for (let row: usize = 0; row < VECTOR; row += 4)
      store<f32>(distances + <usize>load<u32>(spare + lane + row) * LINE + lane + row, load<f32>(strip + row));
  }
  // The padding of the last quad must not be negative either.
  for (let cluster = clusters; cluster < 4 * quads; cluster++)
    v128.store(distances + cluster * LINE + lane, v128.load(distances + (clusters - 1) * LINE + lane));
  return retaken;
}

/** Whether a distance from products is accurate enough. It is not where the terms overflow either. */
function isSound(distance: v128, terms: v128): v128 {
  return f32x4.gt(distance, f32x4.mul(terms, splat(CANCELLED)));
}
