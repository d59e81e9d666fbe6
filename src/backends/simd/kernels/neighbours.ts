// The search for neighbours. A tile of queries descends a tree of the targets,
// whose runs take the place of the prototypes.
import { euclidean } from './distance/euclidean';
import { aimAt, distances, features, LINE, nearestLine, TILE_ROWS, VECTOR } from './tile';
import { nodeAt } from './tree';

// The targets: their number, their values in quads, and their tree.
let count: usize = 0;
let targets: usize = 0;
let order: usize = 0;
let nodes: usize = 0;
let k: usize = 0;

export function setTargets(rows: usize, quads: usize, treeOrder: usize, treeNodes: usize, wanted: usize): void {
  count = rows;
  targets = quads;
  order = treeOrder;
  nodes = treeNodes;
  k = wanted;
}

/**
 * Offers a target to a row's list of k, and gives the list's new bound. An entry is an index and a distance.
 * As one whole number it sorts by the distance, which is not negative, and then by the index.
 */
function insert(list: usize, distance: f32, target: u32): f32 {
  const entry = ((<u64>reinterpret<u32>(distance)) << 32) | target;
  const last = list + 8 * (k - 1);
  if (entry < load<u64>(last)) {
    let at = last;
    for (; at > list && entry < load<u64>(at - 8); at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, entry);
  }
  return load<f32>(last, 4);
}

/** Whether a node's box is within some row's bound. It sums as `euclidean` does, so rounding hides no target. */
function isInReach(tile: usize, node: usize): bool {
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let squared = f32x4.splat(0);
    for (let j: usize = 0; j < features; j++) {
      const x = v128.load(tile + j * LINE + lane);
      const nearest = f32x4.pmin(f32x4.pmax(x, v128.load32_splat(node + 8 * j, 4)), v128.load32_splat(node + 8 * j, 8));
      const difference = f32x4.sub(x, nearest);
      squared = f32x4.add(squared, f32x4.mul(difference, difference));
    }
    if (v128.any_true(f32x4.le(squared, v128.load(nearestLine + lane)))) return true;
  }
  return false;
}

/** Offers the targets of one run to each row of the tile. */
function compare(tile: usize, lists: usize, run: usize): void {
  const first = run * TILE_ROWS;
  const size = min<usize>(TILE_ROWS, count - first);
  aimAt(targets + 4 * first * features, (size + 3) / 4);
  euclidean(tile);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let bounds = v128.load(nearestLine + lane);
    for (let target: usize = 0; target < size; target++) {
      const line = distances + target * LINE;
      let near = i32x4.bitmask(f32x4.le(v128.load(line + lane), bounds));
      if (near === 0) continue;
      for (; near !== 0; near &= near - 1) {
        const at = lane + 4 * ctz(near);
        store<f32>(
          nearestLine + at,
          insert(lists + 2 * k * at, load<f32>(line + at), load<u32>(order + 4 * (first + target))),
        );
      }
      bounds = v128.load(nearestLine + lane);
    }
  }
}

function descend(tile: usize, lists: usize, node: usize, from: usize, to: usize): void {
  const own = nodeAt(nodes, node, features);
  if (!isInReach(tile, own)) return;
  if (to - from === 1) {
    compare(tile, lists, from);
    return;
  }
  // The half that the tile's middle row lies in comes first, which soon tightens the bounds.
  const j = load<usize>(own);
  const isLeft = load<f32>(tile + j * LINE + LINE / 2) <= load<f32>(nodeAt(nodes, 2 * node, features) + 8 * j, 8);
  const middle = (from + to) / 2;
  if (isLeft) descend(tile, lists, 2 * node, from, middle);
  descend(tile, lists, 2 * node + 1, middle, to);
  if (!isLeft) descend(tile, lists, 2 * node, from, middle);
}

/** Writes the k nearest targets for each row of a tile. */
export function neighbours(tile: usize, lists: usize): void {
  const none = (<u64>reinterpret<u32>(f32.MAX_VALUE)) << 32;
  for (let at = lists; at < lists + 8 * k * <usize>TILE_ROWS; at += 8) store<u64>(at, none);
  for (let lane: usize = 0; lane < LINE; lane += 4) store<f32>(nearestLine + lane, f32.MAX_VALUE);
  descend(tile, lists, 1, 0, (count + TILE_ROWS - 1) / TILE_ROWS);
}
