/** The density of some points, and the graph of neighbours along which it is compared. */

import type { Sample } from '../../../data/points.js';
import type { Neighbours } from '../../../engine/graph.js';
import { sum } from '../../../math/arrays.js';
import { median } from '../../../math/vectors.js';

export interface Landscape {
  /** The points, which differ from each other, with weights of mean 1. */
  points: Sample;
  /** Each point's mutual nearest neighbours. */
  links: number[][];
  /** The logarithm of each point's density, up to a constant. */
  heights: Float64Array;
  /** How much counts of these points vary by chance, beside a random sample's. A regular pattern has less than 1. */
  noise: number;
}

const MOST_NEIGHBOURS = 10;
/** How often each height is averaged with its links'. Unlike a wider neighbourhood, this stays out of empty space. */
const SMOOTHING = 3;
/** The median of |ln V − ln V′| in a random sample. V is the volume in which a point has two neighbours. */
const RANDOM_ROUGHNESS = 0.62;
const LEAST_NOISE = 0.3;

/** How many nearest points `landscapeOf` needs for each, which includes the point itself. */
export function neighbourCount(rows: number): number {
  return Math.min(rows, 1 + Math.min(MOST_NEIGHBOURS, Math.ceil(Math.sqrt(rows))));
}

function mutualLinks({ indices, distances }: Neighbours, k: number): number[][] {
  const links = Array.from({ length: indices.length / k }, (): number[] => []);
  for (const [at, other] of indices.entries()) {
    const point = Math.floor(at / k);
    if (other === point || distances[at] > (1 + 1e-5) * distances[other * k + k - 1] || links[point].includes(other))
      continue;
    links[point].push(other);
    links[other].push(point);
  }
  return links;
}

/** Takes two points or more, and the `neighbourCount` nearest of each. */
export function landscapeOf(sample: Sample, neighbours: Neighbours): Landscape {
  const { rows, features } = sample;
  const { indices } = neighbours;
  const k = indices.length / rows;
  const meanWeight = sum(sample.weights) / rows;
  const weights = sample.weights.map((weight) => weight / meanWeight);
  const each = (value: (point: number) => number): Float64Array => weights.map((_, point) => value(point));
  const squared = (point: number, rank: number): number =>
    Math.max(1e-30, neighbours.distances[point * k + Math.min(rank, k - 1)]);
  const near = Math.ceil(0.8 * (k - 1));
  const overNear = (term: (rank: number) => number): number => {
    let total = 0;
    for (let rank = 1; rank <= near; rank++) total += term(rank);
    return total;
  };

  // The dimension that the points fill, by maximum likelihood (Levina and Bickel 2004).
  const growth = sum(each((point) => overNear((rank) => Math.log(squared(point, near) / squared(point, rank)) / 2)));
  const dimension = Math.min(features, Math.max(1, (rows * (near - 1)) / growth || 1));

  const links = mutualLinks(neighbours, k);
  let heights = each((point) => {
    const mass = weights[point] + overNear((rank) => weights[indices[point * k + rank]]);
    return Math.log(mass) - (dimension / 2) * Math.log(overNear((rank) => squared(point, rank)));
  });
  for (let time = 0; time < SMOOTHING; time++) {
    const rough = heights;
    heights = each(
      (point) => links[point].reduce((total, other) => total + rough[other], rough[point]) / (1 + links[point].length),
    );
  }

  const roughness = median(
    each((point) => {
      const other = indices[point * k + Math.ceil(0.6 * (k - 1))];
      return Math.abs((dimension / 2) * Math.log(squared(point, 2) / squared(other, 2)));
    }),
  );
  // Unequal weights make counts vary more (Kish 1965).
  const inequality = Math.sqrt(sum(weights.map((weight) => weight * weight)) / rows);
  const noise = inequality * Math.min(1, Math.max(LEAST_NOISE, roughness / RANDOM_ROUGHNESS));
  return { points: { ...sample, weights }, links, heights, noise };
}
