/** The simulated sets of the papers. */
import { createRandom, type Random } from '../../src/engine/random.js';

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

function gaussians(rows: number, mean: readonly number[], variances: readonly number[], random: Random): number[][] {
  return Array.from({ length: rows }, () => mean.map((center, j) => center + Math.sqrt(variances[j]) * normal(random)));
}

export const X550_CENTERS: number[][] = [
  [5, 6],
  [5, 12],
];

/**
 * Xie et al. (2008), experiment 4: two standard normal clusters of 200 rows, and 150 rows of noise on [0, 15] × [0, 11].
 * As there, a row's true class is the Bayes decision (equation 41), with −1 for noise.
 */
export function x550(seed: number): { rows: number[][]; truth: number[] } {
  const random = createRandom(seed);
  const noise = Array.from({ length: 150 }, () => [15 * random(), 11 * random()]);
  const rows = [...X550_CENTERS.flatMap((center) => gaussians(200, center, [1, 1], random)), ...noise];
  const truth = rows.map(([x, y]) => {
    const densities = X550_CENTERS.map(
      ([a, b]) => (200 / (2 * Math.PI)) * Math.exp(-((x - a) ** 2 + (y - b) ** 2) / 2),
    );
    const ofNoise = x >= 0 && x <= 15 && y >= 0 && y <= 11 ? 150 / (15 * 11) : 0;
    return Math.max(...densities) < ofNoise ? -1 : densities.indexOf(Math.max(...densities));
  });
  return { rows, truth };
}

export const SET_II_CENTERS: number[][] = [
  [1, 0],
  [3, 0],
  [5, 0],
];

/** Xie et al. (2008), experiment 1: three clusters side by side, with or without 2,000 rows of noise. */
export function setII(seed: number, noisy: boolean): number[][] {
  const random = createRandom(seed);
  const [left, middle, right] = SET_II_CENTERS;
  return [
    ...gaussians(500, left, [0.16, 0.64], random),
    ...gaussians(1000, middle, [0.36, 1.14], random),
    ...gaussians(500, right, [0.16, 0.64], random),
    ...Array.from({ length: noisy ? 2000 : 0 }, () => [6 * random(), 8 * random() - 4]),
  ];
}

/**
 * Chaudhuri (2015), section 5.1: 300 rows of six attributes for each class, in which μ, ν or π lies in [0.7, 1].
 * With `intervals`, each degree is the upper end of an interval up to a tenth narrower.
 */
export function intuitionisticClasses(seed: number, intervals: boolean): { rows: number[][]; truth: number[] } {
  const random = createRandom(seed);
  const truth = Array.from({ length: 900 }, (_, row) => row % 3);
  const attribute = (kind: number): number[] => {
    const high = 0.7 + 0.3 * random();
    const low = (1 - high) * random();
    const pair = [
      [high, low],
      [low, high],
      [low, 1 - high - low],
    ][kind];
    return intervals ? pair.flatMap((degree) => [degree * (1 - 0.1 * random()), degree]) : pair;
  };
  return { rows: truth.map((kind) => Array.from({ length: 6 }, () => attribute(kind)).flat()), truth };
}
