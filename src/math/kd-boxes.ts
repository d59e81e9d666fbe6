/** Builds the nested boxes of a k-d tree. The searches on the host and in WebAssembly both walk them. */

import type { Points } from './arrays.js';

/** How a tree is cut. Node 1 is the root, and the halves of node k are 2k and 2k + 1. */
export interface TreeShape {
  /** A number above that of every node. */
  nodes: number;
  /** Where a node that holds the places from `start` to `end` is cut in two, or null for a leaf. */
  middleOf(node: number, start: number, end: number): number | null;
}

export interface Boxes {
  /** The row at each place. The rows of a node have consecutive places. */
  order: Int32Array;
  /** The lower corner of each box, as nodes × features. `high` has the upper corners. */
  low: Float64Array;
  high: Float64Array;
  /** The feature along which each box is longest, and is cut. */
  axes: Int32Array;
}

export function buildBoxes(points: Points, { nodes, middleOf }: TreeShape): Boxes {
  const { rows, features } = points;
  const boxes: Boxes = {
    order: new Int32Array(rows).map((_, row) => row),
    low: new Float64Array(nodes * features).fill(Number.POSITIVE_INFINITY),
    high: new Float64Array(nodes * features).fill(Number.NEGATIVE_INFINITY),
    axes: new Int32Array(nodes),
  };
  const keys = new Float64Array(rows);
  const split = (node: number, start: number, end: number): void => {
    enclose(points, boxes, node, start, end);
    const middle = middleOf(node, start, end);
    if (middle === null) return;
    for (let place = start; place < end; place++)
      keys[place] = points.values[boxes.order[place] * features + boxes.axes[node]];
    partition(keys, boxes.order, start, middle, end);
    split(2 * node, start, middle);
    split(2 * node + 1, middle, end);
  };
  split(1, 0, rows);
  return boxes;
}

/** Fills a node's box from its rows, and notes its longest side. */
function enclose({ values, features }: Points, boxes: Boxes, node: number, start: number, end: number): void {
  const { order, low, high, axes } = boxes;
  const corner = node * features;
  for (let place = start; place < end; place++) {
    for (let j = 0, at = order[place] * features; j < features; j++, at++) {
      if (values[at] < low[corner + j]) low[corner + j] = values[at];
      if (values[at] > high[corner + j]) high[corner + j] = values[at];
    }
  }
  const side = (j: number): number => high[corner + j] - low[corner + j];
  for (let j = 1; j < features; j++) if (side(j) > side(axes[node])) axes[node] = j;
}

/**
 * Reorders keys and their rows, so that the places before `middle` hold the least keys (Hoare 1961). Among equal keys
 * the earlier row comes first, so the halves do not depend on the pivots.
 */
function partition(keys: Float64Array, order: Int32Array, start: number, middle: number, end: number): void {
  let first = start;
  let last = end - 1;
  // Pivots are drawn, since rows may come in any order.
  for (let draw = 1; first < last; ) {
    draw = (Math.imul(draw, 1664525) + 1013904223) >>> 0;
    const drawn = first + Math.floor((draw / 2 ** 32) * (last - first + 1));
    const pivot = keys[drawn];
    const pivotRow = order[drawn];
    let left = first;
    let right = last;
    while (left <= right) {
      while (keys[left] < pivot || (keys[left] === pivot && order[left] < pivotRow)) left++;
      while (keys[right] > pivot || (keys[right] === pivot && order[right] > pivotRow)) right--;
      if (left > right) break;
      const key = keys[left];
      const row = order[left];
      keys[left] = keys[right];
      order[left++] = order[right];
      keys[right] = key;
      order[right--] = row;
    }
    if (right < middle) first = left;
    if (middle < left) last = right;
  }
}
