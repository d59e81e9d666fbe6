// The layout of a k-d tree in memory. Its leaves are runs of `TILE_ROWS` places in an order of the rows. A node with
// the runs from a to b has its halves either side of (a + b) / 2. Node 1 is the root, and its halves are 2 and 3.

/** A node holds the feature that it is split by, and then the least and the greatest value of each feature. */
export function nodeAt(nodes: usize, node: usize, features: usize): usize {
  return nodes + node * (4 + 8 * features);
}

/** Copies the rows at `count` places into groups of `height`, feature by feature. The last row pads the last one. */
export function gatherRows(rows: usize, count: usize, features: usize, order: usize, height: usize, into: usize): void {
  for (let place: usize = 0; place < ((count + height - 1) / height) * height; place++) {
    const row = rows + 4 * features * load<usize>(order + 4 * min(place, count - 1));
    const first = into + 4 * ((place / height) * height * features + (place % height));
    for (let j: usize = 0; j < features; j++) store<f32>(first + 4 * height * j, load<f32>(row + 4 * j));
  }
}
