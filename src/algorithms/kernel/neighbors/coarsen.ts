/** Shrinks a graph by joining the nodes that are most strongly linked, so that its weak links all survive. */
import type { SparseMatrix } from '../../../engine/graph.js';

/** The share of the nodes, those with the strongest links, that may be joined in one round. */
const JOINED = 0.5;
/** The most nodes that become one in a round. */
const LARGEST_GROUP = 3;

/** Each node's sum of links, that with itself included. */
export function volumesOf({ starts, values }: SparseMatrix): Float64Array {
  return new Float64Array(starts.length - 1).map((_, node) => {
    let volume = 0;
    for (let at = starts[node]; at < starts[node + 1]; at++) volume += values[at];
    return volume;
  });
}

/** The graph among groups of nodes. Links between the same two groups are added up. */
export function contract({ starts, columns, values }: SparseMatrix, groups: Int32Array, count: number): SparseMatrix {
  // Each group's members, as a chain.
  const firsts = new Int32Array(count).fill(-1);
  const nexts = new Int32Array(groups.length);
  for (let node = 0; node < groups.length; node++) {
    nexts[node] = firsts[groups[node]];
    firsts[groups[node]] = node;
  }
  const small = {
    starts: new Int32Array(count + 1),
    columns: new Int32Array(columns.length),
    values: new Float64Array(columns.length),
  };
  const places = new Int32Array(count).fill(-1);
  let filled = 0;
  for (let group = 0; group < count; group++) {
    for (let node = firsts[group]; node >= 0; node = nexts[node]) {
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const other = groups[columns[at]];
        if (places[other] < small.starts[group]) places[other] = filled++;
        small.columns[places[other]] = other;
        small.values[places[other]] += values[at];
      }
    }
    small.starts[group + 1] = filled;
  }
  return { ...small, columns: small.columns.subarray(0, filled), values: small.values.subarray(0, filled) };
}

/** One round of joins, which leaves no fewer than `fewest` groups. */
function join(links: SparseMatrix, fewest: number): { groups: Int32Array; count: number } {
  const { starts, columns, values } = links;
  const volumes = volumesOf(links);
  const nodes = volumes.length;
  const partners = new Int32Array(nodes);
  const strengths = new Float64Array(nodes);
  for (let node = 0; node < nodes; node++) {
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      // A link counts by its share of the node's own, or else a far stray would draw in nodes from both sides of a gap.
      // It is rounded, so that the back ends' own rounding seldom decides between two links.
      const strength = Math.fround(values[at] / volumes[node]);
      if (columns[at] === node || strength <= strengths[node]) continue;
      partners[node] = columns[at];
      strengths[node] = strength;
    }
  }
  const order = partners.map((_, node) => node).sort((a, b) => strengths[b] - strengths[a] || a - b);
  const leaders = partners.map((_, node) => node);
  const sizes = new Int32Array(nodes).fill(1);
  let count = nodes;
  for (const node of order.subarray(0, Math.ceil(JOINED * nodes))) {
    const leader = leaders[partners[node]];
    if (count === fewest || strengths[node] === 0) break;
    if (leaders[node] !== node || sizes[node] > 1 || leader === node || sizes[leader] === LARGEST_GROUP) continue;
    leaders[node] = leader;
    sizes[leader]++;
    count--;
  }
  const numbers = new Int32Array(nodes);
  for (let node = 0, next = 0; node < nodes; node++) if (leaders[node] === node) numbers[node] = next++;
  return { groups: leaders.map((leader) => numbers[leader]), count };
}

/** A graph of `size` nodes, or one for each piece if that is more, and the coarse node of each original one. */
export async function coarsen(
  links: SparseMatrix,
  size: number,
  checkCancelled: () => Promise<void>,
): Promise<{ coarse: SparseMatrix; owners: Int32Array }> {
  let owners: Int32Array = new Int32Array(links.starts.length - 1).map((_, node) => node);
  let coarse = links;
  while (coarse.starts.length - 1 > size) {
    const { groups, count } = join(coarse, size);
    if (count === groups.length) break;
    coarse = contract(coarse, groups, count);
    owners = owners.map((owner) => groups[owner]);
    await checkCancelled();
  }
  return { coarse, owners };
}
