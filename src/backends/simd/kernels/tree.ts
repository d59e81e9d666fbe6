// A k-d tree over rows that lie one after the other. Its leaves are runs of `TILE_ROWS` places in an order of the rows.
// A node with the runs from a to b has its halves either side of (a + b) / 2. The halves of node k are 2k and 2k + 1, and the root is 1.
import { TILE_ROWS } from './tile';

/** A node holds the feature that it is split by, and then the least and the greatest value of each feature. */
export function nodeAt(nodes: usize, node: usize, features: usize): usize {
  return nodes + node * (4 + 8 * features);
}

function keyAt(column: usize, stride: usize, order: usize, place: isize): f32 {
  return load<f32>(column + stride * load<usize>(order + 4 * place));
}

/** Reorders the places from `from` to `to`, so that no key before `middle` is greater than one from there on (Hoare 1961). */
function partition(column: usize, stride: usize, order: usize, from: isize, middle: isize, to: isize): void {
  let first = from;
  let last = to - 1;
  // Pivots are drawn, since rows may come in any order.
  for (let draw: u32 = 1; first < last; ) {
    draw = draw * 1664525 + 1013904223;
    const pivot = keyAt(column, stride, order, first + <isize>((<u64>draw * <u64>(last - first + 1)) >> 32));
    let left = first;
    let right = last;
    while (left <= right) {
      while (keyAt(column, stride, order, left) < pivot) left++;
      while (keyAt(column, stride, order, right) > pivot) right--;
      if (left > right) break;
      const row = load<u32>(order + 4 * left);
      store<u32>(order + 4 * left++, load<u32>(order + 4 * right));
      store<u32>(order + 4 * right--, row);
    }
    if (right < middle) first = left;
    if (middle < left) last = right;
  }
}

/** Fills a node's box from the rows at some places, and notes its longest side. */
function enclose(rows: usize, features: usize, order: usize, from: usize, to: usize, node: usize): void {
  const end = node + 4 + 8 * features;
  for (let side = node + 4; side < end; side += 8) {
    store<f32>(side, f32.MAX_VALUE);
    store<f32>(side, -f32.MAX_VALUE, 4);
  }
  for (let place = from; place < to; place++) {
    let at = rows + 4 * features * load<usize>(order + 4 * place);
    for (let side = node + 4; side < end; side += 8) {
      store<f32>(side, min(load<f32>(side), load<f32>(at)));
      store<f32>(side, max(load<f32>(side, 4), load<f32>(at)), 4);
      at += 4;
    }
  }
  let longest: f32 = -1;
  store<usize>(node, 0);
  for (let j: usize = 0; j < features; j++) {
    const length = load<f32>(node + 8 * j, 8) - load<f32>(node + 8 * j, 4);
    if (length > longest) store<usize>(node, j);
    longest = max(longest, length);
  }
}

function split(
  rows: usize,
  count: usize,
  features: usize,
  order: usize,
  nodes: usize,
  node: usize,
  from: usize,
  to: usize,
): void {
  const own = nodeAt(nodes, node, features);
  const end = min<usize>(count, to * TILE_ROWS);
  enclose(rows, features, order, from * TILE_ROWS, end, own);
  if (to - from === 1) return;
  const middle = (from + to) / 2;
  partition(rows + 4 * load<usize>(own), 4 * features, order, from * TILE_ROWS, middle * TILE_ROWS, end);
  split(rows, count, features, order, nodes, 2 * node, from, middle);
  split(rows, count, features, order, nodes, 2 * node + 1, middle, to);
}

/** Writes the order of `count` rows, and the nodes. Their numbers are less than four times the runs. */
export function buildTree(rows: usize, count: usize, features: usize, order: usize, nodes: usize): void {
  for (let place: usize = 0; place < count; place++) store<usize>(order + 4 * place, place);
  split(rows, count, features, order, nodes, 1, 0, (count + TILE_ROWS - 1) / TILE_ROWS);
}

/** Copies the rows at `count` places into groups of `height`, each feature by feature. The last row fills up the last group. */
export function gatherRows(rows: usize, count: usize, features: usize, order: usize, height: usize, into: usize): void {
  for (let place: usize = 0; place < ((count + height - 1) / height) * height; place++) {
    const row = rows + 4 * features * load<usize>(order + 4 * min(place, count - 1));
    const first = into + 4 * ((place / height) * height * features + (place % height));
    for (let j: usize = 0; j < features; j++) store<f32>(first + 4 * height * j, load<f32>(row + 4 * j));
  }
}
