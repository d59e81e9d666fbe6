/**
 * Groups of points that valleys of their density keep apart. Each point climbs to a peak.
 * Then the basins of the peaks merge, the least parted first, until a valley lies between any two that touch.
 */
import FlatQueue from 'flatqueue';
import type { Sample } from '../../../data/points.js';
import type { Neighbours } from '../../../engine/graph.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { type Landscape, landscapeOf } from './landscape.js';
import { type Group, valleyEvidence } from './valley.js';

/** The least mean rise of a basin above its saddle, in logarithms. A lower one is a ripple, and merges untested. */
const RIPPLE = 0.15;
/** A group of fewer points than this share of the root of their number is a stray, unless it is dense. */
const STRAY_SHARE = 0.6;

interface Basin extends Group {
  /** The greatest height on the border with each basin that this one touches. */
  saddles: Map<Basin, number>;
  /** How many basins it has taken in, or −1 once it is part of another. */
  version: number;
}

/** Each point's root, after a sweep from the top that merges ripples (Chazal, Guibas, Oudot and Skraba 2013). */
function climb({ links, heights, noise }: Landscape): Int32Array {
  const order = [...heights.keys()].sort((a, b) => heights[b] - heights[a] || a - b);
  const ranks = new Int32Array(order.length);
  for (const [rank, point] of order.entries()) ranks[point] = rank;
  // The sets are of ranks, so that a set's root is its peak.
  const sets = new DisjointSets(order.length);
  const sizes = new Float64Array(order.length).fill(1);
  const totals = Float64Array.from(order, (point) => heights[point]);
  for (const [rank, point] of order.entries()) {
    const higher = links[point].map((other) => ranks[other]).filter((other) => other < rank);
    for (const other of higher.sort((a, b) => a - b)) {
      const [top, lower] = [sets.rootOf(other), sets.rootOf(rank)].sort((a, b) => a - b);
      const rise = Math.min(totals[top] / sizes[top], totals[lower] / sizes[lower]) - heights[point];
      if (top === lower || rise >= RIPPLE * noise) continue;
      sets.join(top, lower);
      sizes[top] += sizes[lower];
      totals[top] += totals[lower];
    }
  }
  return ranks.map((rank) => sets.rootOf(rank));
}

function raiseSaddle(a: Basin, b: Basin, height: number): void {
  if (a === b || height <= (a.saddles.get(b) ?? Number.NEGATIVE_INFINITY)) return;
  a.saddles.set(b, height);
  b.saddles.set(a, height);
}

/** Each point's basin. */
function basinsOf(landscape: Landscape): Basin[] {
  const { links, heights } = landscape;
  const byRoot = new Map<number, Basin>();
  const basins = Array.from(climb(landscape), (root, point) => {
    const basin: Basin = byRoot.get(root) ?? { members: [], saddles: new Map(), version: 0 };
    byRoot.set(root, basin);
    basin.members.push(point);
    return basin;
  });
  for (const [point, others] of links.entries())
    for (const other of others) raiseSaddle(basins[point], basins[other], Math.min(heights[point], heights[other]));
  return basins;
}

function mergeBasins(landscape: Landscape, basins: Basin[]): void {
  const queue = new FlatQueue<{ pair: Basin[]; versions: number[] }>();
  const offer = (a: Basin, b: Basin): void => {
    const evidence = valleyEvidence(landscape, [a, b], a.saddles.get(b) as number, (point) => basins[point]);
    if (evidence <= 1) queue.push({ pair: [a, b], versions: [a.version, b.version] }, evidence);
  };
  for (const a of new Set(basins)) for (const b of a.saddles.keys()) if (a.members[0] < b.members[0]) offer(a, b);
  for (let next = queue.pop(); next; next = queue.pop()) {
    const { pair, versions } = next;
    if (pair.some(({ version }, at) => version !== versions[at])) continue;
    const [lost, kept] = pair.sort((a, b) => a.members.length - b.members.length);
    for (const point of lost.members) basins[point] = kept;
    kept.members = kept.members.concat(lost.members);
    for (const [other, height] of lost.saddles) {
      other.saddles.delete(lost);
      raiseSaddle(kept, other, height);
    }
    lost.version = -1;
    kept.version = kept.version + 1;
    for (const other of kept.saddles.keys()) offer(kept, other);
  }
}

/** The points of each group, the largest group first. Stray points are in none. */
export function densityGroups(points: Sample, neighbours: Neighbours): number[][] {
  const { rows } = points;
  if (rows === 1) return [[0]];
  const landscape = landscapeOf(points, neighbours);
  const { heights } = landscape;
  const basins = basinsOf(landscape);
  mergeBasins(landscape, basins);
  const k = neighbours.indices.length / rows;
  const usualHeight = heights.toSorted()[rows >> 1];
  const isCluster = (members: number[]): boolean =>
    members.length >= 0.7 * k &&
    (members.length >= STRAY_SHARE * Math.sqrt(rows) ||
      (members.length > 2 * k && members.some((point) => heights[point] > usualHeight)));
  const groups = [...new Set(basins)].map(({ members }) => members).sort((a, b) => b.length - a.length);
  return groups.filter((members, at) => at === 0 || isCluster(members));
}
