/** The evidence that a valley of the density parts two groups of points that touch. */
import FlatQueue from 'flatqueue';
import { squaredDistance, sum } from '../../../math/arrays.js';
import type { Landscape } from './landscape.js';

/** A shortfall of points at the border by so many standard deviations makes a valley by itself. */
const SIGNIFICANT = 3;
/** A border parts two groups if its density is below that of both by this much, in logarithms. */
const DEEP = 1.2;
/** The larger group is read up to so many times the smaller one's number of points. */
const REACH = 3;
/** The width of the bands in which points are counted, as a share of the way from one group's middle to the other's. */
const BAND = 1 / 3;

export interface Group {
  members: number[];
}

/** A point, at a distance from the border. */
type Placed = [point: number, distance: number];

function lengthOf({ points: { values, features } }: Landscape, a: number, b: number): number {
  return Math.sqrt(squaredDistance(values, a, values, b, features));
}

/** Up to `most` points that are `inside`, the nearest to the border along the links first (Dijkstra 1959). */
function walkFrom(
  landscape: Landscape,
  border: readonly Placed[],
  inside: (point: number) => boolean,
  most: number,
): Placed[] {
  const queue = new FlatQueue<number>();
  const reached = new Map<number, number>();
  for (const [point, distance] of border) queue.push(point, distance);
  while (queue.length > 0 && reached.size < most) {
    const distance = queue.peekValue() as number;
    const point = queue.pop() as number;
    if (reached.has(point)) continue;
    reached.set(point, distance);
    for (const other of landscape.links[point])
      if (inside(other) && !reached.has(other)) queue.push(other, distance + lengthOf(landscape, point, other));
  }
  return [...reached];
}

/**
 * How significantly a band along the border holds fewer points than a band through either group's middle,
 * where 1 is just enough. A band spans the groups' whole width, so a neck counts too.
 * Distances follow the links, so a bend does not.
 */
function shortfall(landscape: Landscape, small: Group, large: Group, groupOf: (point: number) => Group): number {
  const own: Placed[] = [];
  const facing: Placed[] = [];
  for (const point of small.members) {
    for (const other of landscape.links[point]) {
      if (groupOf(other) !== large) continue;
      const half = lengthOf(landscape, point, other) / 2;
      own.push([point, half]);
      facing.push([other, half]);
    }
  }
  const most = REACH * small.members.length;
  const before = walkFrom(landscape, own, (point) => groupOf(point) === small, most).map(
    ([point, distance]): Placed => [point, -distance],
  );
  const after = walkFrom(landscape, facing, (point) => groupOf(point) === large, most);
  const [first, second] = [before, after].map((side) => side[side.length >> 1][1]);
  const all = [...before, ...after];
  const halfBand = (BAND * (second - first)) / 2;
  const massAt = (place: number): number =>
    all.reduce(
      (mass, [point, distance]) =>
        Math.abs(distance - place) < halfBand ? mass + landscape.points.weights[point] : mass,
      0,
    );
  // The root of a Poisson count has the variance ¼.
  const deviations = Math.SQRT2 * (Math.sqrt(Math.min(massAt(first), massAt(second))) - Math.sqrt(massAt(0)));
  // A long, thin curve has many places for a gap by chance, and the greatest of n deviations grows as √(2 ln n).
  // The halves of a ring touch in two places, of which the far one does not count.
  const spans = facing.map(([point]) => lengthOf(landscape, own[0][0], point));
  const width = 2 * spans.reduce((most, span) => (span < (second - first) / 2 ? Math.max(most, span) : most), spans[0]);
  const places = Math.max(1, (second - first) / width);
  return Math.max(0, deviations) / Math.sqrt(SIGNIFICANT ** 2 + 2 * Math.log(places));
}

/** The mean height above a level, of those members that are above it. */
function riseOver(level: number, { members }: Group, heights: Float64Array): number {
  const rises = members.map((point) => heights[point] - level).filter((rise) => rise > 0);
  return sum(rises) / Math.max(1, rises.length);
}

/** Above 1 if a valley parts the groups. `saddle` is the greatest height on their border. */
export function valleyEvidence(
  landscape: Landscape,
  pair: readonly Group[],
  saddle: number,
  groupOf: (point: number) => Group,
): number {
  const [small, large] = pair.toSorted((a, b) => a.members.length - b.members.length);
  const depth = Math.min(...pair.map((group) => riseOver(saddle, group, landscape.heights)));
  return (shortfall(landscape, small, large, groupOf) ** 4 + (depth / DEEP) ** 4) ** 0.25 / landscape.noise;
}
