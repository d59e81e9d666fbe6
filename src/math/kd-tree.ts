import { type Points, squaredDistance } from './arrays.js';
import { buildBoxes } from './kd-boxes.js';

const LEAF_ROWS = 12;

/** What a search is for. */
export interface TreeQuery {
  /** The squared distance from which on nothing in this node would be of use. */
  reach(node: number): number;
  visit(row: number, squared: number): void;
}

/** Points in nested boxes. Node 1 is the root, and the halves of node k are 2k and 2k + 1. */
export class KdTree {
  /** The lower corner of each box, as node × features. `high` has the upper ones. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** The rows, with near ones together. */
  readonly order: Int32Array;
  private readonly nodes: number;

  constructor(readonly points: Points) {
    const { rows, features, values } = points;
    const nodes = 2 * 2 ** Math.ceil(Math.log2(Math.max(1, rows / LEAF_ROWS)));
    const leaves: [node: number, start: number, end: number][] = [];
    const { order, low, high, axes } = buildBoxes(points, {
      nodes,
      middleOf(node, start, end) {
        if (2 * node < nodes) return (start + end) >> 1;
        leaves.push([node, start, end]);
        return null;
      },
    });
    // A search takes the first of equally near points, so their order in a leaf must not be left to the pivots.
    for (const [node, start, end] of nodes > 2 ? leaves : []) {
      const keyOf = (row: number): number => values[row * features + axes[node >> 1]];
      order.subarray(start, end).sort((a, b) => keyOf(a) - keyOf(b) || a - b);
    }
    this.nodes = nodes;
    this.order = order;
    this.low = low;
    this.high = high;
  }

  /** Offers the points to a search, the nearer boxes first. */
  search(query: Float64Array, { reach, visit }: TreeQuery): void {
    const { features, values, rows } = this.points;
    const descend = (node: number, start: number, end: number, distance: number): void => {
      if (distance >= reach(node)) return;
      if (2 * node >= this.nodes) {
        for (let at = start; at < end; at++)
          visit(this.order[at], squaredDistance(query, 0, values, this.order[at], features));
        return;
      }
      const middle = (start + end) >> 1;
      const left = this.distanceTo(query, 2 * node);
      const right = this.distanceTo(query, 2 * node + 1);
      if (left <= right) descend(2 * node, start, middle, left);
      descend(2 * node + 1, middle, end, right);
      if (left > right) descend(2 * node, start, middle, left);
    };
    descend(1, 0, rows, 0);
  }

  /** The nearest point that is not `isExcluded`, or −1. `excludesNode` names the nodes that have no other. */
  nearest(
    query: Float64Array,
    isExcluded?: (row: number) => boolean,
    excludesNode?: (node: number) => boolean,
  ): number {
    let found = -1;
    let least = Number.POSITIVE_INFINITY;
    this.search(query, {
      reach: (node) => (excludesNode?.(node) ? 0 : least),
      visit(row, squared) {
        if (squared < least && !isExcluded?.(row)) {
          found = row;
          least = squared;
        }
      },
    });
    return found;
  }

  /** The k nearest points, the nearest first. */
  neighbours(query: Float64Array, k: number): number[] {
    const rows: number[] = [];
    const distances: number[] = [];
    this.search(query, {
      reach: () => distances[k - 1] ?? Number.POSITIVE_INFINITY,
      visit(row, squared) {
        let at = rows.length;
        // Rounding, and so the data's units, must not order points that are equally far.
        for (; at > 0 && squared < (1 - 1e-6) * distances[at - 1]; at--) {
          if (at < k) {
            rows[at] = rows[at - 1];
            distances[at] = distances[at - 1];
          }
        }
        if (at < k) {
          rows[at] = row;
          distances[at] = squared;
        }
      },
    });
    return rows;
  }

  /** The points within a squared distance. */
  within(query: Float64Array, reach: number): number[] {
    const rows: number[] = [];
    this.search(query, { reach: () => reach, visit: (row, squared) => squared < reach && rows.push(row) });
    return rows;
  }

  /** The label that all points of each node share, or −1. */
  sharedLabels(labels: Int32Array): Int32Array {
    const shared = new Int32Array(this.nodes);
    const fill = (node: number, start: number, end: number): number => {
      const middle = (start + end) >> 1;
      const parts =
        2 * node < this.nodes
          ? [fill(2 * node, start, middle), fill(2 * node + 1, middle, end)]
          : this.order.subarray(start, end).map((row) => labels[row]);
      shared[node] = parts.every((label) => label === parts[0]) ? parts[0] : -1;
      return shared[node];
    };
    fill(1, 0, this.order.length);
    return shared;
  }

  private distanceTo(query: Float64Array, node: number): number {
    let squared = 0;
    for (let j = 0, at = node * query.length; j < query.length; j++, at++) {
      const difference = Math.max(0, this.low[at] - query[j], query[j] - this.high[at]);
      squared += difference * difference;
    }
    return squared;
  }
}
